package figures

import (
	"cmp"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// Sweep draws the fitted slope of each named error or value against the swept parameter, with a curve for each scheme.
func Sweep(entries []*record.Study, names []string, fitOf func(*record.Study, string) record.Order) (figures []Figure) {
	entries = slices.SortedStableFunc(slices.Values(entries), func(a, b *record.Study) int {
		return cmp.Compare(a.Sweep.Value, b.Sweep.Value)
	})
	for _, name := range names {
		figures = append(figures, Figure{"order-" + name, sweepChart(entries, name, fitOf)})
	}
	return figures
}

// manyValues is the most points of a curve that each get a marker and a bar.
const manyValues = 30

// rangeLines has a bar at each point of the curve, or for many points a line along each end of the ranges.
func rangeLines(curve chart.Series, ranges [][2]float64) chart.Series {
	lines, gap := chart.Series{Stroke: chart.Fine, Kind: curve.Kind}, math.NaN()
	if len(ranges) <= manyValues {
		for i, ends := range ranges {
			lines.X, lines.Y = append(lines.X, curve.X[i], curve.X[i], gap), append(lines.Y, ends[0], ends[1], gap)
		}
		return lines
	}
	for end := range 2 {
		for _, ends := range ranges {
			lines.Y = append(lines.Y, ends[end])
		}
		lines.X, lines.Y = append(append(lines.X, curve.X...), gap), append(lines.Y, gap)
	}
	return lines
}

func sweepChart(entries []*record.Study, name string, fitOf func(*record.Study, string) record.Order) chart.Lines {
	sweep := entries[0].Sweep
	least, most := sweep.Value, entries[len(entries)-1].Sweep.Value
	c := chart.Lines{X: chart.Axis{Label: sweep.Parameter, Log: least > 0 && most >= 30*least}, Y: chart.Axis{Label: "order of " + name}}
	c.Title = sweep.Study + ": order of " + name + " against " + sweep.Parameter
	var curves []chart.Series
	var ranges [][][2]float64
	var doubts []string
	drawn := 0
	for _, study := range entries {
		kind := slices.IndexFunc(curves, func(s chart.Series) bool { return s.Label == study.Scheme })
		if kind < 0 {
			kind, curves = len(curves), append(curves, chart.Series{Label: study.Scheme, Kind: len(curves)})
			ranges = append(ranges, nil)
		}
		fit, x := fitOf(study, name), float64(study.Sweep.Value)
		curve := &curves[kind]
		if curve.X, curve.Y = append(curve.X, x), append(curve.Y, float64(fit.Order)); len(curve.X) > manyValues {
			curve.Stroke = chart.Curve
		}
		ends := [2]float64{math.NaN(), math.NaN()}
		if fit.Asymptotic != nil {
			ends = [2]float64(floats(fit.Asymptotic.Range[:]))
			c.Notes = []string{"Markers show the fitted slope, and thin lines the range of the true order."}
		}
		if ranges[kind] = append(ranges[kind], ends); !fit.Order.Exists() {
			continue
		}
		drawn++
		if doubt := words.Size(study.Sweep.Value) + qualifier(fit.Verdict); qualifier(fit.Verdict) != "" && !slices.Contains(doubts, doubt) {
			doubts = append(doubts, doubt)
		}
	}
	for kind, curve := range curves {
		c.Series = append(c.Series, rangeLines(curve, ranges[kind]))
	}
	if len(doubts) > 0 {
		c.Notes = append(c.Notes, "Doubtful at "+sweep.Parameter+" = "+words.Some(doubts)+".")
	}
	c.Series, c.Notes = append(c.Series, curves...), append(c.Notes, caveats(drawn, len(entries), entries...)...)
	return c
}

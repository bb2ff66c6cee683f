package figures

import (
	"cmp"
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

func sweepChart(entries []*record.Study, name string, fitOf func(*record.Study, string) record.Order) chart.Lines {
	sweep := entries[0].Sweep
	least, most := sweep.Value, entries[len(entries)-1].Sweep.Value
	c := chart.Lines{X: chart.Axis{Label: sweep.Parameter, Log: least > 0 && most >= 30*least}, Y: chart.Axis{Label: "order of " + name}}
	c.Title = sweep.Study + ": order of " + name + " against " + sweep.Parameter
	var curves []chart.Series
	var doubts []string
	drawn := 0
	for _, study := range entries {
		kind := slices.IndexFunc(curves, func(s chart.Series) bool { return s.Label == study.Scheme })
		if kind < 0 {
			kind, curves = len(curves), append(curves, chart.Series{Label: study.Scheme, Kind: len(curves)})
		}
		fit, x := fitOf(study, name), float64(study.Sweep.Value)
		curve := &curves[kind]
		if curve.X, curve.Y = append(curve.X, x), append(curve.Y, float64(fit.Order)); len(curve.X) > 30 {
			curve.Stroke = chart.Curve
		}
		if !fit.Order.Exists() {
			continue
		}
		drawn++
		if fit.Asymptotic != nil {
			c.Notes = []string{"The line is the fitted slope. A bar is the range of the true order, where the meshes tell it."}
			c.Series = append(c.Series, chart.Series{X: []float64{x, x}, Y: floats(fit.Asymptotic.Range[:]), Stroke: chart.Fine, Kind: kind})
		}
		if doubt := words.Size(study.Sweep.Value) + qualifier(fit.Verdict); qualifier(fit.Verdict) != "" && !slices.Contains(doubts, doubt) {
			doubts = append(doubts, doubt)
		}
	}
	if len(doubts) > 0 {
		c.Notes = append(c.Notes, "Doubtful at "+sweep.Parameter+" = "+words.Some(doubts)+".")
	}
	c.Series, c.Notes = append(c.Series, curves...), append(c.Notes, caveats(drawn, len(entries), entries...)...)
	return c
}

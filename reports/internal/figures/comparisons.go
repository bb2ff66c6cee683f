package figures

import (
	"cmp"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// Comparisons draws each error of the entries that share a name: against h if there are several,
// and against processor time where that was measured.
func Comparisons(entries []*record.Study, target record.Number) []Figure {
	var figures []Figure
	var seen []string
	for _, study := range entries {
		for _, column := range study.Errors {
			if slices.Contains(seen, column.Name) {
				continue
			}
			seen = append(seen, column.Name)
			byMesh := overlay(entries, column.Name, meshAxis, func(s *record.Study) []record.Number { return s.H })
			byMesh.Title = study.Name + ": " + errorNamed(column.Name) + " by scheme"
			if len(entries) > 1 && len(byMesh.Series) > 0 {
				figures = append(figures, Figure{"schemes-" + column.Name, byMesh})
			}
			byWork := overlay(entries, column.Name, chart.Axis{Label: "processor seconds", Log: true}, processorSeconds)
			byWork.Title = study.Name + ": work and precision, " + column.Name
			if len(byWork.Series) == 0 {
				continue
			}
			if positive(target) {
				byWork.Series = append(byWork.Series, level(byWork.Series, target, "target, "+words.Size(target)))
			}
			figures = append(figures, Figure{"work-" + column.Name, byWork})
		}
	}
	return figures
}

func processorSeconds(study *record.Study) []record.Number {
	var seconds []record.Number
	for _, mesh := range study.Meshes {
		seconds = append(seconds, mesh.ProcessorSeconds)
	}
	return seconds
}

func overlay(entries []*record.Study, name string, axis chart.Axis, across func(*record.Study) []record.Number) chart.Lines {
	c := chart.Lines{X: axis, Y: errorAxis(name)}
	drawn, rows := 0, 0
	for kind, study := range entries {
		errors, _ := study.Errors.Get(name)
		points := logPoints(across(study), errors)
		points.Kind, points.Label = kind, cmp.Or(study.Scheme, study.Name)
		// Against time the slope is not the order, so only the chart against h quotes it.
		if fit, found := study.Orders.Get(name); found && axis == meshAxis {
			points.Label += ", order " + words.Order(fit.Order) + qualifier(fit.Verdict)
		}
		if drawn, rows = drawn+len(points.X), rows+len(errors); len(points.X) > 0 {
			c.Series = append(c.Series, points)
		}
	}
	c.Notes = caveats(drawn, rows, entries...)
	return c
}

// qualifier names a verdict under which an order should not be taken at its word.
func qualifier(verdict string) string {
	if verdict == "converging" || verdict == "monotone" || verdict == "" {
		return ""
	}
	return " (" + verdict + ")"
}

// Sweep draws the order of each named error or value against the swept parameter, with a curve for each scheme.
func Sweep(entries []*record.Study, names []string, fitOf func(*record.Study, string) record.Order) []Figure {
	sweep := entries[0].Sweep
	entries = slices.SortedStableFunc(slices.Values(entries), func(a, b *record.Study) int {
		return cmp.Compare(a.Sweep.Value, b.Sweep.Value)
	})
	least, most := entries[0].Sweep.Value, entries[len(entries)-1].Sweep.Value
	var figures []Figure
	for _, name := range names {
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
			curves[kind].X, curves[kind].Y = append(curves[kind].X, x), append(curves[kind].Y, float64(fit.Order))
			if !fit.Order.Exists() {
				continue
			}
			drawn++
			if words.Interval(fit.Interval) != words.Missing {
				c.Notes = []string{"Bars are 95% intervals."}
				c.Series = append(c.Series, chart.Series{X: []float64{x, x}, Y: floats(fit.Interval[:]), Stroke: chart.Fine, Kind: kind})
			}
			if doubt := words.Size(study.Sweep.Value) + qualifier(fit.Verdict); qualifier(fit.Verdict) != "" && !slices.Contains(doubts, doubt) {
				doubts = append(doubts, doubt)
			}
		}
		if len(doubts) > 0 {
			c.Notes = append(c.Notes, "Doubtful at "+sweep.Parameter+" = "+strings.Join(doubts, ", ")+".")
		}
		c.Series, c.Notes = append(c.Series, curves...), append(c.Notes, caveats(drawn, len(entries), entries...)...)
		figures = append(figures, Figure{"order-" + name, c})
	}
	return figures
}

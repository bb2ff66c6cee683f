package figures

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// ErrorMaps draws where the error of each of another program's fields lies. The label names the study.
func ErrorMaps(study *record.Study, label string) (figures []Figure) {
	for _, m := range study.ErrorMaps {
		figures = append(figures, Figure{"where-" + m.Field, errorMap(m, words.SizeSymbol(study), label)})
	}
	return figures
}

func errorMap(m record.ErrorMap, sizeSymbol, label string) chart.Chart {
	note := "Measured with " + sizeSymbol + " = " + words.Size(m.H) + "."
	if m.Largest > 0 {
		note += " The largest is " + words.Error(m.Largest) + ", at " + words.Place(m.At) + "."
	}
	heading := chart.Heading{Title: label + ": where the error of " + m.Field + " lies", Notes: []string{note}}
	if len(m.Across) > 0 {
		heading.Notes = append(heading.Notes, "Each point shows the largest error along "+words.List(m.Across)+".")
	}
	quantity, differences := m.Field+" − reference", floats(m.Relative)
	for i := range differences {
		differences[i] *= float64(m.Largest)
	}
	gaps := slices.ContainsFunc(differences, math.IsNaN)
	if len(m.Axes) == 1 {
		if gaps {
			heading.Notes = append(heading.Notes, "In the gaps nothing was measured.")
		}
		line := chart.Series{X: m.Axes[0].Nodes, Y: differences, Stroke: chart.Curve}
		return chart.Lines{Heading: heading, X: chart.Axis{Label: m.Axes[0].Name}, Y: chart.Axis{Label: quantity}, Series: []chart.Series{line}}
	}
	if gaps {
		heading.Notes = append(heading.Notes, "Grey points were not measured.")
	}
	c := chart.Maps{Heading: heading, X: nodes(m.Axes[0]), Y: nodes(m.Axes[1]), Quantity: quantity, Ramp: chart.Deviation, Panels: make([]chart.Panel, 1)}
	if m.Largest > 0 && (m.Largest < 1e-30 || m.Largest > 1e30) {
		// A heat map holds 32-bit floats.
		c.Quantity, differences = "("+quantity+") / "+words.Error(m.Largest), floats(m.Relative)
	}
	for _, difference := range differences {
		c.Panels[0].Values = append(c.Panels[0].Values, float32(difference))
	}
	if m.Largest > 0 && len(m.At) >= 2 {
		c.Overlay = []chart.Series{{Label: "largest", X: []float64{float64(m.At[0].Value)}, Y: []float64{float64(m.At[1].Value)}, Stroke: chart.End}}
	}
	return c
}

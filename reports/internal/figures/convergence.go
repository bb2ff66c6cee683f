// Package figures chooses the charts that show a study's results.
package figures

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// Figure is a chart and the name that its file should resemble.
type Figure struct {
	Name  string
	Chart chart.Chart
}

var meshAxis = chart.Axis{Label: "mesh size h", Log: true}

func errorNamed(name string) string {
	if strings.Contains(strings.ToLower(name), "err") {
		return name
	}
	return "error " + name
}

func errorAxis(name string) chart.Axis { return chart.Axis{Label: errorNamed(name), Log: true} }

func floats[T ~float32 | ~float64](numbers []T) []float64 {
	converted := make([]float64, len(numbers))
	for i, n := range numbers {
		converted[i] = float64(n)
	}
	return converted
}

func positive(n record.Number) bool { return n > 0 && n.Exists() }

// Convergence draws each error and each value of a study against h. The label names the study.
func Convergence(study *record.Study, label string) []Figure {
	if len(study.H) == 0 {
		return nil
	}
	var figures []Figure
	for _, column := range study.Errors {
		figures = append(figures, Figure{"error-" + column.Name, errorChart(study, column, label)})
	}
	for _, column := range study.Values {
		figures = append(figures, Figure{"value-" + column.Name, valueChart(study, column, label)})
	}
	return figures
}

// logPoints returns the rows that logarithmic axes can show.
func logPoints(x, y []record.Number) chart.Series {
	var points chart.Series
	for i := range min(len(x), len(y)) {
		if positive(x[i]) && positive(y[i]) {
			points.X, points.Y = append(points.X, float64(x[i])), append(points.Y, float64(y[i]))
		}
	}
	return points
}

// caveats says what a picture of these studies would otherwise hide.
func caveats(drawn, rows int, studies ...*record.Study) []string {
	var notes []string
	if drawn < rows {
		notes = append(notes, fmt.Sprintf("Not drawn: %d of %d points, for lack of a number that these axes can show.", rows-drawn, rows))
	}
	if slices.ContainsFunc(studies, func(s *record.Study) bool { return s.Failure != "" }) {
		notes = append(notes, "The run did not finish.")
	}
	return notes
}

func errorChart(study *record.Study, column record.Entry[[]record.Number], label string) chart.Chart {
	points := logPoints(study.H, column.Value)
	points.Label, points.Stroke = "measured", chart.Points
	c := chart.Lines{X: meshAxis, Y: errorAxis(column.Name), Series: []chart.Series{points}}
	c.Title = label + ": " + errorNamed(column.Name)
	if fit, found := study.Orders.Get(column.Name); found {
		c.Notes = []string{describeFit(fit)}
		if len(points.X) > 1 && fit.Order.Exists() && positive(fit.Constant) {
			c.Series = append(c.Series, fittedLine(points, fit), slopeGuide(points, fit))
		}
	}
	c.Notes = append(c.Notes, caveats(len(points.X), len(study.H), study)...)
	if !slices.ContainsFunc(column.Value, func(n record.Number) bool { return n != 0 }) {
		c.Notes = append(c.Notes, "Every error is zero.")
	}
	return c
}

func describeFit(fit record.Order) string {
	parts := []string{"Verdict: " + fit.Verdict}
	if interval := words.Interval(fit.Interval); interval != words.Missing {
		parts = append(parts, "95% interval "+interval)
	}
	if words.TailDiffers(fit) {
		parts = append(parts, "tail order "+words.Order(fit.Tail))
	}
	if fit.Corrected.Exists() {
		parts = append(parts, "corrected order "+words.Order(fit.Corrected))
	}
	return strings.Join(parts, "; ") + "."
}

// powerLine is exp(logConstant)·h^order across the points' h. Logarithms keep a steep line from overflowing.
func powerLine(points chart.Series, logConstant, order float64) chart.Series {
	line := chart.Series{X: []float64{slices.Min(points.X), slices.Max(points.X)}}
	for _, h := range line.X {
		line.Y = append(line.Y, math.Exp(logConstant+order*math.Log(h)))
	}
	return line
}

func fittedLine(points chart.Series, fit record.Order) chart.Series {
	line := powerLine(points, math.Log(float64(fit.Constant)), float64(fit.Order))
	line.Label, line.Stroke = "fit, order "+words.Order(fit.Order), chart.Fine
	return line
}

// slopeGuide has the round slope nearest to the order, and passes just under every point.
func slopeGuide(points chart.Series, fit record.Order) chart.Series {
	order := float64(fit.Order)
	slope := max(1, math.Round(order))
	switch {
	case order > 0.15 && order < 0.35:
		slope = 0.25
	case order >= 0.35 && order < 0.72:
		slope = 0.5
	}
	lowest := math.Inf(1)
	for i, h := range points.X {
		lowest = min(lowest, math.Log(points.Y[i])-slope*math.Log(h))
	}
	rise := slope * (math.Log(slices.Max(points.X)) - math.Log(slices.Min(points.X)))
	line := powerLine(points, lowest-0.12*rise, slope)
	line.Label, line.Stroke = fmt.Sprintf("slope %g", slope), chart.Dashed
	return line
}

func valueChart(study *record.Study, column record.Entry[[]record.Number], label string) chart.Chart {
	c := chart.Lines{X: meshAxis, Y: chart.Axis{Label: column.Name}}
	c.Title = label + ": " + column.Name
	rows := min(len(study.H), len(column.Value))
	c.Series = []chart.Series{{Label: "computed", X: floats(study.H[:rows]), Y: floats(column.Value[:rows])}}
	drawn := 0
	for i, h := range study.H[:rows] {
		if positive(h) && column.Value[i].Exists() {
			drawn++
		}
	}
	if limit, found := study.Richardson.Get(column.Name); found {
		note := "Verdict: " + limit.Verdict
		if limit.Order.Exists() {
			note += "; order " + words.Order(limit.Order) + "; GCI " + words.Percent(limit.GCI)
		}
		c.Notes = []string{note + "."}
		if limit.Extrapolated.Exists() {
			c.Series = append(c.Series, level(c.Series, limit.Extrapolated, "extrapolated, "+words.Value(limit.Extrapolated)))
		}
	}
	c.Notes = append(c.Notes, caveats(drawn, len(study.H), study)...)
	return c
}

// level is a horizontal line across the series, on a logarithmic horizontal axis.
func level(series []chart.Series, height record.Number, label string) chart.Series {
	left, right := math.Inf(1), 0.0
	for _, s := range series {
		for _, x := range s.X {
			if positive(record.Number(x)) {
				left, right = min(left, x), max(right, x)
			}
		}
	}
	if left == right {
		left, right = left/2, right*2
	}
	return chart.Series{Label: label, X: []float64{left, right}, Y: []float64{float64(height), float64(height)}, Stroke: chart.Dotted}
}

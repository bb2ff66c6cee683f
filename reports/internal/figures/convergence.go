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

func sizeAxis(study *record.Study) chart.Axis {
	if study.RefinesDt {
		return chart.Axis{Label: "time step Δt", Log: true}
	}
	return chart.Axis{Label: "mesh size h", Log: true}
}

// inverseAxis is the one against which the logarithm of an exponential law is straight.
func inverseAxis(study *record.Study) chart.Axis {
	return chart.Axis{Label: "1/" + words.SizeSymbol(study)}
}

func inverseSizes(study *record.Study) (inverses []record.Number) {
	for _, h := range study.H {
		inverses = append(inverses, 1/h)
	}
	return inverses
}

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
		if fit, _ := study.Orders.Get(column.Name); fit.Exponential != nil {
			figures = append(figures, Figure{"exponential-" + column.Name, exponentialChart(study, column, *fit.Exponential, label)})
		}
		figures = append(figures, Figure{"error-" + column.Name, errorChart(study, column, label)})
	}
	for _, column := range study.Values {
		figures = append(figures, Figure{"value-" + column.Name, valueChart(study, column, label)})
	}
	return figures
}

// plottable returns the rows with a positive x, and a y that its axis can show.
func plottable(x, y []record.Number, upright chart.Axis) chart.Series {
	var points chart.Series
	for i := range min(len(x), len(y)) {
		if positive(x[i]) && y[i].Exists() && (y[i] > 0 || !upright.Log) {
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
	points := plottable(study.H, column.Value, errorAxis(column.Name))
	points.Label, points.Stroke = "measured", chart.Points
	c := chart.Lines{X: sizeAxis(study), Y: errorAxis(column.Name), Series: []chart.Series{points}}
	c.Title = label + ": " + errorNamed(column.Name)
	if fit, found := study.Orders.Get(column.Name); found {
		c.Notes = []string{describeFit(fit)}
		if len(points.X) > 1 && fit.Order.Exists() && positive(fit.Constant) && fit.Exponential == nil {
			c.Series = append(c.Series, fittedLine(points, fit), slopeGuide(points, fit))
		}
	}
	c.Notes = append(c.Notes, caveats(len(points.X), len(study.H), study)...)
	if !slices.ContainsFunc(column.Value, func(n record.Number) bool { return n != 0 }) {
		c.Notes = append(c.Notes, "Every error is zero.")
	}
	return c
}

func exponentialChart(study *record.Study, column record.Entry[[]record.Number], law record.Exponential, label string) chart.Chart {
	c := chart.Lines{X: inverseAxis(study), Y: errorAxis(column.Name)}
	c.Title = label + ": " + errorNamed(column.Name) + " falls exponentially"
	points := plottable(inverseSizes(study), column.Value, c.Y)
	points.Label, points.Stroke = "measured", chart.Points
	line := chart.Series{Label: words.Law(study, law), Stroke: chart.Fine}
	for _, x := range points.X {
		// Beyond a floor the law would run on far below the points.
		if y := math.Exp(math.Log(float64(law.Constant)) - float64(law.Rate)*x); y > slices.Min(points.Y)/100 {
			line.X, line.Y = append(line.X, x), append(line.Y, y)
		}
	}
	c.Series, c.Notes = []chart.Series{points, line}, caveats(len(points.X), len(study.H), study)
	return c
}

func describeFit(fit record.Order) string {
	parts := []string{"Verdict: " + fit.Verdict}
	switch {
	case fit.Exponential != nil:
		return parts[0] + "; the error falls exponentially, faster than any power."
	case fit.Asymptotic != nil:
		parts = append(parts, "true order "+words.TrueOrder(fit))
	case fit.NoRange != "":
		parts = append(parts, "these meshes do not tell the true order")
	}
	if words.TailDiffers(fit) {
		parts = append(parts, "slope of the tail "+words.Order(fit.Tail))
	}
	if fit.Corrected.Exists() {
		parts = append(parts, "corrected for the reference "+words.Order(fit.Corrected))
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
	line.Label, line.Stroke = "fitted slope "+words.Order(fit.Order), chart.Fine
	return line
}

// slopeGuide has the round slope nearest to the order, and passes just under every point.
func slopeGuide(points chart.Series, fit record.Order) chart.Series {
	order := float64(fit.Order)
	if fit.Asymptotic != nil {
		order = float64(fit.Asymptotic.Estimate)
	}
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
	c := chart.Lines{X: sizeAxis(study), Y: chart.Axis{Label: column.Name}}
	c.Title = label + ": " + column.Name
	points := plottable(study.H, column.Value, c.Y)
	points.Label = "computed"
	c.Series = []chart.Series{points}
	if limit, found := study.Richardson.Get(column.Name); found {
		parts := []string{"Verdict: " + limit.Verdict}
		if limit.Order.Exists() {
			parts = append(parts, "order "+words.Order(limit.Order))
		}
		if limit.AssumedOrder != 0 {
			parts = append(parts, "assumed order "+words.Size(record.Number(limit.AssumedOrder)))
		}
		if limit.GCI.Exists() {
			parts = append(parts, "GCI "+words.Percent(limit.GCI))
		}
		c.Notes = []string{strings.Join(parts, "; ") + "."}
		if limit.Extrapolated.Exists() {
			c.Series = append(c.Series, level(c.Series, limit.Extrapolated, "extrapolated, "+words.Value(limit.Extrapolated)))
		}
		if limit.Range != nil {
			for _, end := range limit.Range {
				line := level(c.Series, end, "limit, "+words.Limit(limit.Range))
				line.Stroke, line.Kind = chart.Fine, 1
				c.Series = append(c.Series, line)
			}
		}
	}
	c.Notes = append(c.Notes, caveats(len(points.X), len(study.H), study)...)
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

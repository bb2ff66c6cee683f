package figures

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// A Curve is one error or value of one entry, to be drawn beside others.
type Curve struct {
	Study       *record.Study
	Name, Label string
	// Remark follows the slope in the legend.
	Remark string
}

// maxCurves is as many as one chart keeps apart.
const maxCurves = 12

// Curves has one curve for each of the entries that has the named error or value.
func Curves(entries []*record.Study, name string, label func(*record.Study) string) (curves []Curve) {
	for _, study := range entries {
		if _, found := slices.Concat(study.Errors, study.Values).Get(name); found {
			curves = append(curves, Curve{Study: study, Name: name, Label: label(study)})
		}
	}
	return curves
}

// Together draws curves, all of errors or all of values, against the mesh size.
// Errors that all fall exponentially are drawn against its inverse, where they are straight.
func Together(title string, curves []Curve) chart.Lines {
	first := curves[0]
	x, across := sizeAxis(first.Study), func(s *record.Study) []record.Number { return s.H }
	if slices.ContainsFunc(curves, func(c Curve) bool { return c.Study.RefinesDt != first.Study.RefinesDt }) {
		x.Label = "mesh size h or time step Δt"
	} else if !slices.ContainsFunc(curves, func(c Curve) bool { return c.fit().Exponential == nil }) {
		x, across = inverseAxis(first.Study), inverseSizes
	}
	c := overlay(curves, x, across, Curve.rate)
	c.Title = title
	return c
}

func (c Curve) fit() record.Order {
	fit, _ := c.Study.Orders.Get(c.Name)
	return fit
}

// rate is what the legend says of how fast the curve converges.
func (c Curve) rate() string {
	if limit, found := c.Study.Richardson.Get(c.Name); found && limit.Order.Exists() {
		return ": order " + words.Order(limit.Order) + qualifier(limit.Verdict)
	}
	switch fit, found := c.Study.Orders.Get(c.Name); {
	case fit.Exponential != nil:
		return ": exponential, rate " + words.Rate(fit.Exponential.Rate)
	case found && fit.Order.Exists():
		rate := ": slope " + words.Order(fit.Order) + qualifier(fit.Verdict) + c.Remark
		if fit.Asymptotic != nil {
			rate += "; true order " + words.TrueOrder(fit)
		}
		return rate
	}
	return ""
}

func overlay(curves []Curve, x chart.Axis, across func(*record.Study) []record.Number, rate func(Curve) string) chart.Lines {
	name := curves[0].Name
	c, commonLabel := chart.Lines{X: x, Y: errorAxis(name)}, "error"
	if _, isValue := curves[0].Study.Values.Get(name); isValue {
		c.Y, commonLabel = chart.Axis{Label: name}, "value"
	}
	if slices.ContainsFunc(curves, func(c Curve) bool { return c.Name != name }) {
		c.Y.Label = commonLabel
	}
	if len(curves) > maxCurves {
		c.Notes, curves = []string{fmt.Sprintf("The first %d of %d curves.", maxCurves, len(curves))}, curves[:maxCurves]
	}
	drawn, rows := 0, 0
	var entries []*record.Study
	for kind, curve := range curves {
		column, _ := slices.Concat(curve.Study.Errors, curve.Study.Values).Get(curve.Name)
		points := plottable(across(curve.Study), column, c.Y)
		points.Kind, points.Label = kind, curve.Label+rate(curve)
		if drawn, rows, entries = drawn+len(points.X), rows+len(column), append(entries, curve.Study); len(points.X) > 0 {
			c.Series = append(c.Series, points)
		}
	}
	c.Notes = append(c.Notes, caveats(drawn, rows, entries...)...)
	return c
}

// Schemes draws each error of the entries that share a name: against h if there are several,
// and against processor time where that was measured.
func Schemes(entries []*record.Study, names []string, target record.Number) (figures []Figure) {
	for _, name := range names {
		curves := Curves(entries, name, func(s *record.Study) string { return cmp.Or(s.Scheme, s.Name) })
		if len(curves) == 0 {
			continue
		}
		if _, isValue := curves[0].Study.Values.Get(name); isValue {
			continue
		}
		if byMesh := Together(entries[0].Name+": "+errorNamed(name)+" by scheme", curves); len(entries) > 1 && len(byMesh.Series) > 0 {
			figures = append(figures, Figure{"schemes-" + name, byMesh})
		}
		// Against time the slope is not the order, so this chart quotes none.
		byWork := overlay(curves, chart.Axis{Label: "processor seconds", Log: true}, processorSeconds, func(Curve) string { return "" })
		byWork.Title = entries[0].Name + ": work and precision, " + name
		if len(byWork.Series) == 0 {
			continue
		}
		if positive(target) {
			byWork.Series = append(byWork.Series, level(byWork.Series, target, "target, "+words.Size(target)))
		}
		figures = append(figures, Figure{"work-" + name, byWork})
	}
	return figures
}

// Series draws each named error or value of the series of one table.
func Series(entries []*record.Study, names []string) (figures []Figure) {
	for _, name := range names {
		if curves := Curves(entries, name, func(s *record.Study) string { return s.Series.Label }); len(curves) > 0 {
			figures = append(figures, Figure{"series-" + name, Together(entries[0].Series.Table+": "+name+" by series", curves)})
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

// qualifier names a verdict under which an order should not be taken at its word.
func qualifier(verdict string) string {
	if verdict == "converging" || verdict == "monotone" || verdict == "" {
		return ""
	}
	return " (" + verdict + ")"
}

package figures

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// A region is a set of nodes on which V is not what the equation alone would give.
type region struct {
	label   string
	pattern chart.Pattern
	holds   func(node int) bool
}

// exits lists the regions that are the same in every frame. Of two regions that share a node, the first shows.
func (v view) exits() []region {
	return []region{{"wall", chart.Solid, func(i int) bool { return v.walls[i] }},
		{"exit", chart.Dots, func(i int) bool { return v.isExit(i) && !v.walls[i] }}}
}

func (v view) regions(frame record.Frame) []region {
	bound := func(sign float32) func(int) bool {
		return func(i int) bool { return len(frame.Binding) > 0 && frame.Binding[i] == sign && !v.isExit(i) }
	}
	return append(v.exits(), region{"V = at_least", chart.Rising, bound(-1)}, region{"V = at_most", chart.Falling, bound(1)})
}

// mark puts on a panel the regions that have a node.
func mark(panel *chart.Panel, regions []region) {
	panel.Patterns = make([]chart.Pattern, len(panel.Values))
	for _, r := range regions {
		found := false
		for i := range panel.Patterns {
			if r.holds(i) {
				panel.Patterns[i], found = r.pattern, true
			}
		}
		if found {
			panel.Overlay = append(panel.Overlay, chart.Series{Label: r.label, Stroke: chart.Region, Pattern: r.pattern})
		}
	}
}

// stretches names the ranges of the one axis on which holds is true.
func (v view) stretches(holds func(int) bool) (ranges []string) {
	at := v.Axes[0].Nodes
	for i := 0; i < len(at); i++ {
		if first := i; holds(i) {
			for i+1 < len(at) && holds(i+1) {
				i++
			}
			ranges = append(ranges, "["+words.Rough(record.Number(at[first]))+", "+words.Rough(record.Number(at[i]))+"]")
		}
	}
	return ranges
}

// markCurves adds to a chart of V on one axis the bounds, and where they and the exits hold, in the last frame computed.
func (v view) markCurves(c *chart.Lines, frame record.Frame) {
	at, when := v.Axes[0].Nodes, ""
	if !v.Stationary {
		when = " at " + v.moment(frame)
	}
	var under []chart.Series
	for _, r := range v.regions(frame) {
		ranges := v.stretches(r.holds)
		if len(ranges) == 0 {
			continue
		}
		c.Notes = append(c.Notes, r.label+when+": "+v.Axes[0].Name+" in "+words.Some(ranges)+".")
		line := chart.Series{Label: r.label, X: at, Y: only(frame.Value, r.holds), Stroke: chart.Highlight}
		if r.pattern != chart.Dots {
			line.Label = "a bound holds" + when
		}
		if r.pattern != chart.Solid {
			under = append(under, line)
		}
	}
	low, high := valueRange(v.Frames)
	for _, bound := range []chart.Series{{Label: "at_least", Y: floats(frame.AtLeast), Stroke: chart.Dashed}, {Label: "at_most", Y: floats(frame.AtMost), Stroke: chart.Dotted}} {
		// A bound far from V would flatten it.
		near := func(i int) bool { return bound.Y[i] >= low-(high-low)/4 && bound.Y[i] <= high+(high-low)/4 }
		if len(bound.Y) > 0 {
			bound.X, bound.Y = at, only(bound.Y, near)
			c.Series = append(c.Series, bound)
		}
	}
	if inside := v.stretches(func(i int) bool { return frame.Value[i] <= 0 }); len(frame.Binding) > 0 && changesSign(frame.Value) {
		under = append(under, chart.Series{X: []float64{at[0], at[len(at)-1]}, Y: []float64{0, 0}, Stroke: chart.Fine, Kind: chart.Black})
		c.Notes = append(c.Notes, "V ≤ 0"+when+": "+v.Axes[0].Name+" in "+words.Some(inside)+".")
	}
	c.Series = append(under, c.Series...)
}

// overTime draws V and its regions in the plane of time and the one state.
func (v view) overTime(frames []record.Frame, heading chart.Heading) chart.Maps {
	heading.Notes = append(heading.Notes, "Each band shows V at the nearest of "+words.Count(len(frames), "saved time.", "saved times."))
	c := chart.Maps{Heading: heading, X: chart.Nodes{Label: "t"}, Y: nodes(v.Axes[0]), Quantity: "V", Unlike: true}
	var bands chart.Panel
	for _, frame := range frames {
		band := chart.Panel{Values: frame.Value}
		mark(&band, v.regions(frame))
		c.X.At, bands.Values = append(c.X.At, frame.Time), append(bands.Values, band.Values...)
		bands.Patterns, bands.Overlay = append(bands.Patterns, band.Patterns...), append(bands.Overlay, band.Overlay...)
	}
	c.Panels = []chart.Panel{bands}
	return c
}

// only has NaN for the values that are not kept.
func only[T float32 | float64](values []T, keep func(int) bool) []float64 {
	kept := floats(values)
	for i := range kept {
		if !keep(i) {
			kept[i] = math.NaN()
		}
	}
	return kept
}

func valueRange(frames []record.Frame) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, frame := range frames {
		for _, value := range frame.Value {
			if finite(value) {
				low, high = min(low, float64(value)), max(high, float64(value))
			}
		}
	}
	return low, high
}

// changesSign takes no account of values so near zero, beside the others, that they may be a scheme's undershoot.
func changesSign(field record.Field) bool {
	low, high := valueRange([]record.Frame{{Value: field}})
	return min(-low, high) > 1e-3*(high-low) && high > low
}

func (v view) contour(values []float32, level float64) chart.Series {
	return chart.Contour(nodes(v.Axes[0]), nodes(v.Axes[1]), values, level)
}

// contourLevels chooses and names the contours of a problem with exits or without time. Others have none.
func (v view) contourLevels(c *chart.Maps, fields [][]float32) (levels []float64) {
	if v.Stationary || len(v.Exit) > 0 {
		levels = chart.RoundLevels(fields...)
	}
	if len(levels) > 1 {
		c.Notes = append(c.Notes, "Contours of V are "+words.Rough(record.Number(levels[1]-levels[0]))+" apart.")
	}
	return levels
}

// markMaps is markPanel for the panel of each frame.
func (v view) markMaps(c *chart.Maps, frames []record.Frame) {
	var fields [][]float32
	for _, frame := range frames {
		fields = append(fields, frame.Value)
	}
	levels := v.contourLevels(c, fields)
	for i, frame := range frames {
		v.markPanel(&c.Panels[i], frame, levels)
	}
}

// markPanel adds to a map of V its regions, its contours and its zero level set.
func (v view) markPanel(panel *chart.Panel, frame record.Frame, levels []float64) {
	mark(panel, v.regions(frame))
	for _, level := range levels {
		line := v.contour(frame.Value, level)
		line.Stroke = chart.Isoline
		panel.Overlay = append(panel.Overlay, line)
	}
	if changesSign(frame.Value) {
		line := v.contour(frame.Value, 0)
		line.Label, line.Stroke = "V = 0", chart.Boundary
		panel.Overlay = append(panel.Overlay, line)
	}
}

// zeroLevel draws the zero level set at each time in one picture, or returns false if V has none.
func (v view) zeroLevel(frames []record.Frame, label string) (chart.Maps, bool) {
	last := v.lastComputed(frames)
	c := v.heatMaps([]record.Frame{last}, v.quantities()[0], v.heading(label, "the zero level set of V"))
	c.Ramp, c.Quantity, c.Panels[0].Title = chart.Deviation, v.valueAt(last), ""
	c.Notes = append(c.Notes, "V is negative in the blue region.")
	for kind, frame := range frames {
		if changesSign(frame.Value) {
			line := v.contour(frame.Value, 0)
			line.Label, line.Stroke, line.Kind = v.moment(frame), chart.Outline, kind
			c.Overlay = append(c.Overlay, line)
		}
	}
	return c, len(frames) > 1 && len(c.Overlay) > 0
}

// slicesChart draws V in the last frame computed at several values of the third state.
func (v view) slicesChart(label string) chart.Maps {
	var views []view
	var fields [][]float32
	for i := range v.Slices {
		views = append(views, newView(&v.Slices[i]))
		fields = append(fields, views[i].Frames[0].Value)
	}
	first := views[0]
	c := chart.Maps{X: nodes(first.Axes[0]), Y: nodes(first.Axes[1]), Quantity: v.valueAt(first.Frames[0])}
	first.Held = first.Held[1:]
	c.Heading = first.heading(label, "V across "+views[0].Held[0].Name)
	levels := v.contourLevels(&c, fields)
	for _, slice := range views {
		held, frame := slice.Held[0], slice.Frames[0]
		panel := chart.Panel{Title: held.Name + " = " + words.Brief(held.Value), Values: frame.Value}
		slice.markPanel(&panel, frame, levels)
		c.Panels = append(c.Panels, panel)
	}
	if slices.ContainsFunc(views, func(slice view) bool { return slice.notes != nil }) {
		c.Notes = append(c.Notes, "Values of V far from the rest are cut off.")
	}
	if slices.ContainsFunc(views, func(slice view) bool { return slice.hasGaps(slice.Frames[0]) }) {
		c.Notes = append(c.Notes, greyNote)
	}
	return c
}

package figures

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// quantity is V or one component of A.
type quantity struct {
	file, symbol, title string
	ramp                chart.Ramp
	// of returns its computed field in a frame, and the exact one if there is one.
	of func(record.Frame) (computed, exact []float32)
}

// quantities lists V, and then the controls.
func (v view) quantities() []quantity {
	all := []quantity{{"V", "V", "value V", chart.Ordered, func(f record.Frame) (_, _ []float32) { return f.Value, f.ExactValue }}}
	game := len(v.Maximisers) > 0 && len(v.Maximisers) < len(v.Controls)
	for i, name := range v.Controls {
		control := quantity{"A-" + name, name, "control " + name, chart.Signed,
			func(f record.Frame) (_, exact []float32) {
				if i < len(f.ExactControl) {
					exact = f.ExactControl[i]
				}
				return f.Control[i], exact
			}}
		switch {
		case len(v.Controls) == 1:
			control.file = "A"
		case game && slices.Contains(v.Maximisers, name):
			control.title += ", which maximises"
		case game:
			control.title += ", which minimises"
		}
		all = append(all, control)
	}
	return all
}

func drawable(s *record.Snapshots) bool {
	return s != nil && len(s.Axes) > 0 && len(s.Frames) > 0 && len(s.Frames[0].Value) > 0
}

func nodes(axis record.Axis) chart.Nodes { return chart.Nodes{Label: axis.Name, At: axis.Nodes} }

// moment is empty where there is no time.
func (v view) moment(frame record.Frame) string {
	if v.Stationary {
		return ""
	}
	spell := words.Brief
	if slices.ContainsFunc(v.Frames, func(f record.Frame) bool {
		return f.Time != frame.Time && spell(record.Number(f.Time)) == spell(record.Number(frame.Time))
	}) {
		spell = words.Value
	}
	return "t = " + spell(record.Number(frame.Time))
}

func (v view) valueAt(frame record.Frame) string {
	if v.Stationary {
		return "V"
	}
	return "V at " + v.moment(frame)
}

func (v view) lastComputed(frames []record.Frame) record.Frame {
	if v.Forward {
		return frames[len(frames)-1]
	}
	return frames[0]
}

// origin says which mesh and which slice a picture shows.
func (v view) origin() string {
	note := "Computed with h = " + words.Brief(v.H)
	if len(v.Held) > 0 {
		note += "; slice at " + words.Place(v.Held)
	}
	return note + "."
}

func (v view) heading(label, title string) chart.Heading {
	return chart.Heading{Title: label + ": " + title, Notes: []string{v.origin()}}
}

// Solution draws V and A at the frames that are marked for it, and the path. The label names the study.
func Solution(s *record.Snapshots, label string) []Figure {
	if !drawable(s) {
		return nil
	}
	v := newView(s)
	frames := slices.DeleteFunc(slices.Clone(v.Frames), func(f record.Frame) bool { return !f.Drawn })
	if len(frames) == 0 {
		frames = v.Frames[:1]
	}
	figures := v.valueFigures(frames, label)
	for _, q := range v.quantities()[1:] {
		if len(v.Axes) == 1 {
			figures = append(figures, Figure{q.file, v.curves(frames, q, v.heading(label, q.title))})
		} else {
			figures = append(figures, Figure{q.file, v.heatMaps(frames, q, v.heading(label, q.title))})
		}
	}
	if len(v.Axes) == 2 && len(v.Controls) > 0 && !slices.ContainsFunc(frames, func(f record.Frame) bool { return len(f.Velocity) < 2 }) {
		figures = append(figures, Figure{"arrows", v.arrows(frames, label)})
	}
	if HasPath(s) {
		figures = append(figures, Figure{"path", v.pathChart(label)})
		if len(v.Held) > 0 {
			figures = append(figures, Figure{"path-states", v.statesChart(label)})
		}
	}
	return figures
}

func (v view) valueFigures(frames []record.Frame, label string) []Figure {
	value := v.quantities()[0]
	heading := v.heading(label, value.title)
	heading.Notes = append(heading.Notes, v.notes...)
	if len(v.Axes) == 1 {
		c := v.curves(frames, value, heading)
		v.markCurves(&c, v.lastComputed(frames))
		figures := []Figure{{value.file, c}}
		if bounded := slices.DeleteFunc(slices.Clone(v.Frames), func(f record.Frame) bool { return len(f.Binding) == 0 }); len(bounded) > 1 {
			figures = append(figures, Figure{"bounds", v.overTime(bounded, v.heading(label, "where a bound holds"))})
		}
		return figures
	}
	c := v.heatMaps(frames, value, heading)
	v.markMaps(&c, frames)
	figures := []Figure{{value.file, c}}
	if zero, found := v.zeroLevel(frames, label); found {
		figures = append(figures, Figure{"zero-level", zero})
	}
	if len(v.Slices) > 0 {
		figures = append(figures, Figure{"slices", v.slicesChart(label)})
	}
	return figures
}

const greyNote = "Grey nodes have no finite value."

// lacksValue tells the nodes, other than exits and walls, at which V is not finite.
func (v view) lacksValue(frame record.Frame) func(int) bool {
	return func(i int) bool { return !finite(frame.Value[i]) && !v.isExit(i) && !v.walls[i] }
}

func (v view) hasGaps(frame record.Frame) bool {
	lacks := v.lacksValue(frame)
	for i := range frame.Value {
		if lacks(i) {
			return true
		}
	}
	return false
}

func (v view) curves(frames []record.Frame, q quantity, heading chart.Heading) chart.Lines {
	var under, over []chart.Series
	at := v.Axes[0].Nodes
	for kind, frame := range frames {
		computed, exact := q.of(frame)
		line := chart.Series{Label: v.moment(frame), X: at, Y: floats(computed), Stroke: chart.Curve, Kind: kind}
		if v.Stationary {
			line.Label = "computed"
		}
		if over = append(over, line); len(exact) > 0 {
			under = append(under, chart.Series{Label: "exact", X: at, Y: only(exact, func(i int) bool { return finite(computed[i]) }), Stroke: chart.Underlay})
		}
	}
	if gaps := v.stretches(v.lacksValue(v.lastComputed(frames))); len(gaps) > 0 {
		heading.Notes = append(heading.Notes, "No finite value: "+v.Axes[0].Name+" in "+words.Some(gaps)+".")
	}
	// The whole axis shows, also where there is no value.
	x := chart.Axis{Label: v.Axes[0].Name, Holds: [2]float64{at[0], at[len(at)-1]}}
	return chart.Lines{Heading: heading, X: x, Y: chart.Axis{Label: q.symbol}, Series: append(under, over...)}
}

func (v view) heatMaps(frames []record.Frame, q quantity, heading chart.Heading) chart.Maps {
	c := chart.Maps{Heading: heading, X: nodes(v.Axes[0]), Y: nodes(v.Axes[1]), Quantity: q.symbol, Ramp: q.ramp}
	var drawn []record.Frame
	for _, frame := range frames {
		computed, _ := q.of(frame)
		panel := chart.Panel{Title: v.moment(frame), Values: computed}
		mark(&panel, v.exits())
		c.Panels = append(c.Panels, panel)
		drawn = append(drawn, record.Frame{Value: computed})
	}
	if slices.ContainsFunc(frames, v.hasGaps) {
		c.Notes = append(c.Notes, greyNote)
	}
	if low, high := valueRange(drawn); low == high {
		c.Notes = append(c.Notes, "It is "+words.Size(record.Number(low))+" at every node drawn.")
	}
	return c
}

func (v view) arrows(frames []record.Frame, label string) chart.Chart {
	speed := quantity{symbol: "speed in this plane", ramp: chart.Pale, of: func(f record.Frame) (speeds, _ []float32) {
		for i, u := range f.Velocity[0] {
			speeds = append(speeds, float32(math.Hypot(float64(u), float64(f.Velocity[1][i]))))
		}
		return speeds, nil
	}}
	if len(v.Held) == 0 {
		speed.symbol = "speed |f|"
	}
	c := v.heatMaps(frames, speed, v.heading(label, "velocity f under the control A"))
	for i, frame := range frames {
		c.Panels[i].U, c.Panels[i].V = frame.Velocity[0], frame.Velocity[1]
	}
	return c
}

// Slider is V and A at every frame, or nil where there is no time to slide through.
func Slider(s *record.Snapshots) *chart.Slider {
	if !drawable(s) || len(s.Frames) < 2 {
		return nil
	}
	v := newView(s)
	var times []string
	for _, frame := range v.Frames {
		times = append(times, v.moment(frame))
	}
	var axes []chart.Nodes
	for _, axis := range v.Axes {
		axes = append(axes, nodes(axis))
	}
	note := v.origin() + " Each scale is the same at all times."
	if len(v.Frames[0].ExactValue) > 0 {
		note += " A broad grey line is the exact solution."
	}
	if len(v.Exit) > 0 && len(v.Axes) == 2 {
		note += " Grey marks the walls, and for a control every exit."
	}
	for _, more := range v.notes {
		note += " " + more
	}
	slider := chart.NewSlider(note, times, axes)
	for _, q := range v.quantities() {
		computed, exact := make([][]float32, len(v.Frames)), make([][]float32, len(v.Frames))
		for i, frame := range v.Frames {
			computed[i], exact[i] = q.of(frame)
		}
		slider.Add(q.symbol, q.ramp, computed, exact)
	}
	return slider
}

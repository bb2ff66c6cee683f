package figures

import (
	"math"
	"slices"
	"strings"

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

func quantities(s *record.Snapshots) []quantity {
	all := []quantity{{"V", "V", "value V", chart.Ordered, func(f record.Frame) (_, _ []float32) { return f.Value, f.ExactValue }}}
	for i, name := range s.Controls {
		control := quantity{"A-" + name, "A (" + name + ")", "control A, component " + name, chart.Signed,
			func(f record.Frame) (_, exact []float32) {
				if i < len(f.ExactControl) {
					exact = f.ExactControl[i]
				}
				return f.Control[i], exact
			}}
		if len(s.Controls) == 1 {
			control.file, control.symbol, control.title = "A", "A", "control A"
		}
		all = append(all, control)
	}
	return all
}

func drawable(s *record.Snapshots) bool {
	return s != nil && len(s.Axes) > 0 && len(s.Frames) > 0 && len(s.Frames[0].Value) > 0
}

func nodes(axis record.Axis) chart.Nodes { return chart.Nodes{Label: axis.Name, At: axis.Nodes} }

func moment(frame record.Frame) string { return "t = " + words.Size(record.Number(frame.Time)) }

// origin says which mesh and which slice a picture shows.
func origin(s *record.Snapshots) string {
	note := "Computed with h = " + words.Size(s.H)
	var held []string
	for _, state := range s.Held {
		held = append(held, state.Name+" = "+words.Size(state.Value))
	}
	if len(held) > 0 {
		note += "; slice at " + strings.Join(held, ", ")
	}
	return note + "."
}

// Solution draws V and A at the frames that are marked for it, and the path. The label names the study.
func Solution(s *record.Snapshots, label string) []Figure {
	if !drawable(s) {
		return nil
	}
	frames := slices.DeleteFunc(slices.Clone(s.Frames), func(f record.Frame) bool { return !f.Drawn })
	if len(frames) == 0 {
		frames = s.Frames[:1]
	}
	var figures []Figure
	for _, q := range quantities(s) {
		heading := chart.Heading{Title: label + ": " + q.title, Notes: []string{origin(s)}}
		if len(s.Axes) == 1 {
			figures = append(figures, Figure{q.file, curves(s, frames, q, heading)})
		} else {
			figures = append(figures, Figure{q.file, heatMaps(s, frames, q, heading)})
		}
	}
	if len(s.Axes) == 2 && len(s.Controls) > 0 && !slices.ContainsFunc(frames, func(f record.Frame) bool { return len(f.Velocity) < 2 }) {
		figures = append(figures, Figure{"arrows", arrows(s, frames, label)})
	}
	if HasPath(s) {
		figures = append(figures, Figure{"path", pathChart(s, label)})
	}
	return figures
}

func curves(s *record.Snapshots, frames []record.Frame, q quantity, heading chart.Heading) chart.Chart {
	var under, over []chart.Series
	for kind, frame := range frames {
		computed, exact := q.of(frame)
		over = append(over, chart.Series{Label: moment(frame), X: s.Axes[0].Nodes, Y: floats(computed), Stroke: chart.Curve, Kind: kind})
		if len(exact) > 0 {
			under = append(under, chart.Series{X: s.Axes[0].Nodes, Y: floats(exact), Stroke: chart.Underlay})
			under[0].Label = "exact"
		}
	}
	return chart.Lines{Heading: heading, X: chart.Axis{Label: s.Axes[0].Name}, Y: chart.Axis{Label: q.symbol}, Series: append(under, over...)}
}

func heatMaps(s *record.Snapshots, frames []record.Frame, q quantity, heading chart.Heading) chart.Maps {
	c := chart.Maps{Heading: heading, X: nodes(s.Axes[0]), Y: nodes(s.Axes[1]), Quantity: q.symbol, Ramp: q.ramp}
	for _, frame := range frames {
		computed, _ := q.of(frame)
		c.Panels = append(c.Panels, chart.Panel{Title: moment(frame), Values: computed})
	}
	anywhere := func(holds func(float32) bool) bool {
		return slices.ContainsFunc(c.Panels, func(p chart.Panel) bool { return slices.ContainsFunc(p.Values, holds) })
	}
	if anywhere(func(v float32) bool { return !record.Number(v).Exists() }) {
		c.Notes = append(c.Notes, "Grey nodes have no finite value.")
	} else if first := c.Panels[0].Values[0]; !anywhere(func(v float32) bool { return v != first }) {
		c.Notes = append(c.Notes, "It is "+words.Size(record.Number(first))+" at every node drawn.")
	}
	return c
}

func arrows(s *record.Snapshots, frames []record.Frame, label string) chart.Chart {
	speed := quantity{symbol: "speed in this plane", ramp: chart.Pale, of: func(f record.Frame) (speeds, _ []float32) {
		for i, u := range f.Velocity[0] {
			speeds = append(speeds, float32(math.Hypot(float64(u), float64(f.Velocity[1][i]))))
		}
		return speeds, nil
	}}
	if len(s.Held) == 0 {
		speed.symbol = "speed |f|"
	}
	c := heatMaps(s, frames, speed, chart.Heading{Title: label + ": velocity f(x, A, t) under the control A", Notes: []string{origin(s)}})
	for i, frame := range frames {
		c.Panels[i].U, c.Panels[i].V = frame.Velocity[0], frame.Velocity[1]
	}
	return c
}

// Film is V and A at every frame, or nil where there is no time to slide through.
func Film(s *record.Snapshots) *chart.Film {
	if !drawable(s) || len(s.Frames) < 2 {
		return nil
	}
	var times []string
	for _, frame := range s.Frames {
		times = append(times, moment(frame))
	}
	var axes []chart.Nodes
	for _, axis := range s.Axes {
		axes = append(axes, nodes(axis))
	}
	note := origin(s) + " Each scale is the same at all times."
	if len(s.Frames[0].ExactValue) > 0 {
		note += " A broad grey line is the exact solution."
	}
	film := chart.NewFilm(note, times, axes)
	for _, q := range quantities(s) {
		computed, exact := make([][]float32, len(s.Frames)), make([][]float32, len(s.Frames))
		for i, frame := range s.Frames {
			computed[i], exact[i] = q.of(frame)
		}
		film.Add(q.symbol, q.ramp, computed, exact)
	}
	return film
}

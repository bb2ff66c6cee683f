package figures

import (
	"cmp"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// HasPath reports whether the snapshots, which may be nil, have a path with a start.
func HasPath(s *record.Snapshots) bool {
	return s != nil && s.Path != nil && len(s.Path.States) > 0 && len(s.Path.Times) == len(s.Path.States)
}

// route is the path in the plane of two states, or of time and one state.
// A step across more than half of an axis is a jump over a periodic seam, and breaks the line.
func route(s *record.Snapshots) chart.Series {
	line := chart.Series{Label: "path", Stroke: chart.Route}
	for i, state := range s.Path.States {
		for k, axis := range s.Axes {
			span := axis.Nodes[len(axis.Nodes)-1] - axis.Nodes[0]
			if i > 0 && span > 0 && math.Abs(state[k]-s.Path.States[i-1][k]) > span/2 {
				line.X, line.Y = append(line.X, math.NaN()), append(line.Y, math.NaN())
			}
		}
		across := s.Path.Times[i]
		if len(s.Axes) == 2 {
			across = state[0]
		}
		line.X, line.Y = append(line.X, across), append(line.Y, state[len(s.Axes)-1])
	}
	return line
}

func (v view) pathChart(label string) chart.Chart {
	heading := chart.Heading{Title: label + ": path under the computed control", Notes: []string{words.PathCost(&v.Snapshots, words.Brief), v.origin()}}
	heading.Notes = append(heading.Notes, v.notes...)
	line, times := route(&v.Snapshots), v.Path.Times
	overlay := []chart.Series{line, {Label: "start", X: line.X[:1], Y: line.Y[:1], Stroke: chart.Start}}
	if end := len(line.X) - 1; v.Path.Exited {
		overlay = append(overlay, chart.Series{Label: "stop", X: line.X[end:], Y: line.Y[end:], Stroke: chart.End})
	}
	if len(v.Axes) == 2 {
		return v.pathOverStart(heading, overlay)
	}
	first, last := v.Frames[0].Time, v.Frames[len(v.Frames)-1].Time
	if len(v.Frames) < 2 || first > times[0]+(last-first)/10 || last < times[len(times)-1]-(last-first)/10 {
		// The frames do not span the path's times, so there is no V to put under it.
		return chart.Lines{Heading: heading, X: chart.Axis{Label: "t"}, Y: chart.Axis{Label: v.Axes[0].Name}, Series: overlay}
	}
	c := v.overTime(v.Frames, heading)
	c.Overlay = overlay
	return c
}

// pathOverStart draws the path over V at the saved time nearest to its start.
func (v view) pathOverStart(heading chart.Heading, overlay []chart.Series) chart.Chart {
	frame := slices.MinFunc(v.Frames, func(a, b record.Frame) int {
		return cmp.Compare(math.Abs(a.Time-v.Path.Times[0]), math.Abs(b.Time-v.Path.Times[0]))
	})
	if len(v.Held) > 0 {
		heading.Notes = append(heading.Notes, "The path is projected onto the slice.")
	}
	c := chart.Maps{Heading: heading, X: nodes(v.Axes[0]), Y: nodes(v.Axes[1]), Quantity: v.valueAt(frame), Overlay: overlay}
	if c.Panels = []chart.Panel{{Values: frame.Value}}; v.hasGaps(frame) {
		c.Notes = append(c.Notes, greyNote)
	}
	v.markMaps(&c, []record.Frame{frame})
	return c
}

// statesChart draws every state of the path against time, since a slice shows only two.
func (v view) statesChart(label string) chart.Chart {
	c := chart.Lines{X: chart.Axis{Label: "t"}, Y: chart.Axis{Label: "state"}}
	c.Title = label + ": the states along the path"
	names := []string{v.Axes[0].Name, v.Axes[1].Name}
	for _, held := range v.Held {
		names = append(names, held.Name)
	}
	states := v.Path.States
	for k, name := range names[:min(len(names), len(states[0]))] {
		along := func(a, b []float64) int { return cmp.Compare(a[k], b[k]) }
		span := slices.MaxFunc(states, along)[k] - slices.MinFunc(states, along)[k]
		line := chart.Series{Label: name, Stroke: chart.Curve, Kind: k}
		for i, state := range states {
			// Among many steps, only one over a periodic seam covers half of the whole way.
			if i > 0 && len(states) > 10 && math.Abs(state[k]-states[i-1][k]) > span/2 {
				line.X, line.Y = append(line.X, math.NaN()), append(line.Y, math.NaN())
			}
			line.X, line.Y = append(line.X, v.Path.Times[i]), append(line.Y, state[k])
		}
		c.Series = append(c.Series, line)
	}
	return c
}

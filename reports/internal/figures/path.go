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

func pathChart(s *record.Snapshots, label string) chart.Chart {
	heading := chart.Heading{Title: label + ": path under the computed control", Notes: []string{words.PathCost(s.Path), origin(s)}}
	line := route(s)
	overlay := []chart.Series{line, {Label: "start", X: line.X[:1], Y: line.Y[:1], Stroke: chart.Start}}
	if len(s.Axes) == 2 {
		return pathOverStart(s, heading, overlay)
	}
	first, last := s.Frames[0].Time, s.Frames[len(s.Frames)-1].Time
	if len(s.Frames) < 2 || first > s.Path.Times[0]+(last-first)/10 || last < s.Path.Times[len(s.Path.Times)-1]-(last-first)/10 {
		// The frames do not span the path's times, so there is no V to put under it.
		return chart.Lines{Heading: heading, X: chart.Axis{Label: "t"}, Y: chart.Axis{Label: s.Axes[0].Name}, Series: overlay}
	}
	heading.Notes = append(heading.Notes, "Each band shows V at the nearest of "+words.Count(len(s.Frames), "saved time.", "saved times."))
	c := chart.Maps{Heading: heading, X: chart.Nodes{Label: "t"}, Y: nodes(s.Axes[0]), Quantity: "V", Overlay: overlay, Unlike: true}
	var values []float32
	for _, frame := range s.Frames {
		c.X.At, values = append(c.X.At, frame.Time), append(values, frame.Value...)
	}
	c.Panels = []chart.Panel{{Values: values}}
	return c
}

// pathOverStart draws the path over V at the saved time nearest to its start.
func pathOverStart(s *record.Snapshots, heading chart.Heading, overlay []chart.Series) chart.Chart {
	frame := slices.MinFunc(s.Frames, func(a, b record.Frame) int {
		return cmp.Compare(math.Abs(a.Time-s.Path.Times[0]), math.Abs(b.Time-s.Path.Times[0]))
	})
	if len(s.Held) > 0 {
		heading.Notes = append(heading.Notes, "The path is projected onto the slice.")
	}
	return chart.Maps{
		Heading: heading, X: nodes(s.Axes[0]), Y: nodes(s.Axes[1]), Quantity: "V at " + moment(frame),
		Panels: []chart.Panel{{Values: frame.Value}}, Overlay: overlay,
	}
}

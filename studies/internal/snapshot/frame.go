package snapshot

import (
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/packed"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// The most nodes that are drawn on an axis: of a curve, of a map at many times, and of the one map of a stationary problem.
const curveNodes, mapNodes, stationaryMapNodes = 801, 101, 401

// layOut chooses the nodes to draw, and returns snapshots with no frame.
func (r *Recorder) layOut() *record.Snapshots {
	g, p := r.solver.Grid(), r.problem
	states, controls := p.Names()
	if !r.control {
		controls = nil
	}
	s := &record.Snapshots{Format: record.Format, H: record.Number(g.H), Controls: controls, Stationary: p.Stationary(), Forward: p.Initial != nil}
	for j, control := range p.Controls {
		if control.Maximise && r.control {
			s.Maximisers = append(s.Maximisers, controls[j])
		}
	}
	most := mapNodes
	if len(states) == 1 {
		most = curveNodes
	} else if s.Stationary {
		most = stationaryMapNodes
	}
	for k, name := range states {
		if k >= 2 {
			middle := g.Cells[k] / 2
			r.thinned = append(r.thinned, []int{middle})
			s.Held = append(s.Held, record.Entry[record.Number]{Name: name, Value: record.Number(g.Coordinate(k, middle))})
			continue
		}
		axis, nodes := record.Axis{Name: name}, g.Spread(k, most)
		for _, i := range nodes {
			axis.Nodes = append(axis.Nodes, g.Coordinate(k, i))
		}
		r.thinned, s.Axes = append(r.thinned, nodes), append(s.Axes, axis)
	}
	for _, holds := range evaluate(s, p.Exit, nil, 0) {
		s.Exit = append(s.Exit, map[bool]float32{true: 1}[holds != 0])
	}
	return s
}

// evaluate gives a function, unless it is nil, on the nodes that are drawn. Each control has a number for each of them.
func evaluate(s *record.Snapshots, f solver.Function, control [][]float64, t float64) (values []float64) {
	if f == nil {
		return nil
	}
	x, a := make([]float64, len(s.Axes)), make([]float64, len(control))
	for _, held := range s.Held {
		x = append(x, float64(held.Value))
	}
	at := func() {
		for j := range a {
			a[j] = control[j][len(values)]
		}
		values = append(values, f.At(x, a, t))
	}
	for _, x[0] = range s.Axes[0].Nodes {
		if len(s.Axes) == 1 {
			at()
			continue
		}
		for _, x[1] = range s.Axes[1].Nodes {
			at()
		}
	}
	return values
}

func (r *Recorder) frame(ctx context.Context) (record.Frame, error) {
	s, level := r.Snapshots, r.solver.Level()
	frame := record.Frame{Drawn: slices.Contains(r.drawn, level)}
	if !s.Stationary {
		frame.Time = r.solver.Grid().Time(level)
	}
	value, control, err := r.read(ctx, &r.computed, solver.Selection{Nodes: r.thinned, Control: r.control})
	if err != nil {
		return frame, err
	}
	frame.Value, frame.Control = rounded(value), roundedAll(control)
	r.addBounds(&frame, value)
	if len(s.Axes) == 2 && frame.Drawn && len(control) > 0 {
		for _, state := range r.problem.States[:2] {
			frame.Velocity = append(frame.Velocity, rounded(evaluate(s, state.Dynamics, control, frame.Time)))
		}
	}
	if len(s.Axes) == 1 && r.problem.Exact.Value != nil {
		// The exact solution is only a backdrop here. Where it is not finite, an error that needs it says so.
		if value, control, err = r.read(ctx, &r.exact, solver.Selection{Nodes: r.thinned, Control: r.control, Exact: true}); err == nil {
			frame.ExactValue, frame.ExactControl = rounded(value), roundedAll(control)
		}
	}
	return frame, ctx.Err()
}

// addBounds marks where V equals a bound, except in the given data, which often are the bound itself.
func (r *Recorder) addBounds(frame *record.Frame, value []float64) {
	s := r.Snapshots
	lower, upper := evaluate(s, r.problem.AtLeast, nil, frame.Time), evaluate(s, r.problem.AtMost, nil, frame.Time)
	if len(s.Axes) == 1 {
		frame.AtLeast, frame.AtMost = rounded(lower), rounded(upper)
	}
	if lower == nil && upper == nil || r.solver.Level() == r.solver.Grid().Steps {
		return
	}
	// The solver evaluates a bound by other code, so the last digits may differ.
	equals := func(bound []float64, i int) bool {
		return bound != nil && !math.IsInf(bound[i], 0) && math.Abs(value[i]-bound[i]) <= 1e-10*math.Abs(bound[i])
	}
	frame.Binding = make(record.Field, len(value))
	for i := range value {
		if equals(lower, i) {
			frame.Binding[i] = -1
		} else if equals(upper, i) {
			frame.Binding[i] = 1
		}
	}
}

// rounded keeps what a picture can show, so that the field packs small.
func rounded(numbers []float64) (field record.Field) {
	field = slices.Grow(field, len(numbers))
	for _, number := range numbers {
		field = append(field, float32(number))
	}
	packed.Round(field)
	return field
}

func roundedAll(rows [][]float64) (fields []record.Field) {
	for _, row := range rows {
		fields = append(fields, rounded(row))
	}
	return fields
}

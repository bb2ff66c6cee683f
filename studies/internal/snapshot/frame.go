package snapshot

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/packed"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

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
	selection := solver.Selection{Nodes: r.nodesOf(s), Control: r.control}
	value, control, err := r.read(ctx, &r.computed, selection)
	if err != nil {
		return frame, err
	}
	frame.Value, frame.Control = rounded(value), roundedAll(control)
	r.dropAtDirichletEnds(frame.Control)
	r.addBounds(&frame, value)
	if len(s.Axes) == 2 && frame.Drawn && len(control) > 0 {
		for _, state := range r.problem.States[:2] {
			frame.Velocity = append(frame.Velocity, rounded(evaluate(s, state.Dynamics, control, frame.Time)))
		}
	}
	if len(s.Axes) == 1 && r.problem.Exact.Value != nil {
		// The exact solution is only a backdrop here. Where it is not finite, an error that needs it says so.
		selection.Exact = true
		if value, control, err = r.read(ctx, &r.exact, selection); err == nil {
			frame.ExactValue, frame.ExactControl = rounded(value), roundedAll(control)
			dropWhereFlat(frame.ExactControl, value)
		}
	}
	return frame, ctx.Err()
}

// dropAtDirichletEnds takes off a curve the controls that steer nothing, since V is given there.
func (r *Recorder) dropAtDirichletEnds(control []record.Field) {
	state := r.problem.States[0]
	for side, boundary := range []solver.Boundary{state.Boundary, cmp.Or(state.UpperBoundary, state.Boundary)} {
		for j := 0; j < len(control) && len(r.problem.States) == 1 && boundary == solver.Dirichlet; j++ {
			control[j][side*(len(control[j])-1)] = float32(math.NaN())
		}
	}
}

// dropWhereFlat takes off a curve the exact controls where V has no slope, since others may do as well there.
func dropWhereFlat(control []record.Field, value []float64) {
	for i := range value {
		for j := 0; j < len(control) && i > 0 && value[i-1] == value[i]; j++ {
			control[j][i-1], control[j][i] = float32(math.NaN()), float32(math.NaN())
		}
	}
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

// Package snapshot records a mesh on a few levels, for the figures.
package snapshot

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// MaxDrawn is the most times that get still figures.
const MaxDrawn = 9

const sliderFrames = 10

// Request says what to record.
type Request struct {
	// Times are those of the still figures. The default is a few from 0 to the horizon.
	Times []float64
	// Keep asks for the whole solution at those times.
	Keep bool
}

// Recorder records one mesh on a few levels as its solver passes them. The zero value records nothing.
type Recorder struct {
	Recording
	solver  *solver.Solver
	problem *solver.Problem
	keep    bool
	// levels run down from the horizon. chosen are those that were asked for, and drawn those for still figures.
	levels, chosen, drawn []int
	thinned               [][]int
	computed, exact       *solver.Probe
}

func descending(levels []int) []int {
	slices.Sort(levels)
	slices.Reverse(levels)
	return slices.Compact(levels)
}

// Levels are those nearest to the times, from the first that is computed to the last.
func (r Request) Levels(g solver.Grid) (levels []int) {
	for _, t := range r.Times {
		levels = append(levels, int(math.Round(t/g.Dt)))
	}
	if levels == nil {
		for _, tenths := range [][]int{{0, 2, 5, 8, 10}, {0, 5, 8, 10}}[min(len(g.Nodes), 2)-1] {
			levels = append(levels, (g.Steps*tenths+5)/10)
		}
	}
	return descending(levels)
}

// New returns a recorder for a solver that has not stepped yet.
func New(s *solver.Solver, problem *solver.Problem, request Request) *Recorder {
	g := s.Grid()
	r := &Recorder{solver: s, problem: problem, keep: request.Keep, chosen: request.Levels(g)}
	for i := range MaxDrawn {
		r.drawn = append(r.drawn, r.chosen[i*(len(r.chosen)-1)/(MaxDrawn-1)])
	}
	if r.levels = slices.Clone(r.drawn); r.keep {
		r.levels = slices.Clone(r.chosen)
	}
	for i := range sliderFrames + 1 {
		r.levels = append(r.levels, (g.Steps*i+sliderFrames/2)/sliderFrames)
	}
	r.levels = descending(r.levels)

	states, controls := r.problem.Names()
	snapshots := &record.Snapshots{Format: record.Format, H: record.Number(g.H), Controls: controls}
	for k, name := range states {
		if k >= 2 {
			middle := g.Cells[k] / 2
			r.thinned = append(r.thinned, []int{middle})
			snapshots.Held = append(snapshots.Held, record.Entry[record.Number]{Name: name, Value: record.Number(g.Coordinate(k, middle))})
			continue
		}
		axis, nodes := record.Axis{Name: name}, g.Spread(k, []int{801, 101}[min(len(states), 2)-1])
		for _, i := range nodes {
			axis.Nodes = append(axis.Nodes, g.Coordinate(k, i))
		}
		r.thinned, snapshots.Axes = append(r.thinned, nodes), append(snapshots.Axes, axis)
	}
	r.Recording = Recording{Snapshots: snapshots, Outflow: make([]string, len(states))}
	return r
}

// NextLevel is the next level to be recorded, or -1.
func (r *Recorder) NextLevel() int {
	if r.Taken == len(r.levels) {
		return -1
	}
	return r.levels[r.Taken]
}

// Record records the solver's level if it is due. If it fails, it has recorded nothing.
func (r *Recorder) Record(ctx context.Context) error {
	level := r.NextLevel()
	if level < 0 || level != r.solver.Level() {
		return nil
	}
	frame, err := r.frame(ctx)
	if err != nil {
		return err
	}
	outflow, err := r.solver.Outflow(ctx)
	if err != nil {
		return err
	}
	if r.keep && slices.Contains(r.chosen, level) {
		whole := Level{Time: frame.Time}
		if whole.V, whole.A, err = r.read(ctx, new(*solver.Probe), solver.Selection{Control: true}); err != nil {
			return err
		}
		r.Whole = slices.Insert(r.Whole, 0, whole)
	}
	for k, warning := range outflow {
		r.Outflow[k] = cmp.Or(r.Outflow[k], warning)
	}
	r.Snapshots.Frames = slices.Insert(r.Snapshots.Frames, 0, frame)
	r.Taken++
	return nil
}

// read makes the probe on first use.
func (r *Recorder) read(ctx context.Context, probe **solver.Probe, selection solver.Selection) (value []float64, control [][]float64, err error) {
	if *probe == nil {
		if *probe, err = r.solver.Probe(selection); err != nil {
			return nil, nil, err
		}
	}
	return (*probe).Fields(ctx)
}

func (r *Recorder) frame(ctx context.Context) (record.Frame, error) {
	level := r.solver.Level()
	frame := record.Frame{Time: r.solver.Grid().Time(level), Drawn: slices.Contains(r.drawn, level)}
	value, control, err := r.read(ctx, &r.computed, solver.Selection{Nodes: r.thinned, Control: true})
	if err != nil {
		return frame, err
	}
	frame.Value, frame.Control = narrow(value), narrowAll(control)
	if len(r.thinned) > 1 && frame.Drawn {
		frame.Velocity = r.velocity(control, frame.Time)
	}
	if len(r.thinned) == 1 && r.problem.Exact.Value != nil {
		// The exact solution is only a backdrop here. Where it is not finite, an error that needs it says so.
		if value, control, err = r.read(ctx, &r.exact, solver.Selection{Nodes: r.thinned, Control: true, Exact: true}); err == nil {
			frame.ExactValue, frame.ExactControl = narrow(value), narrowAll(control)
		}
	}
	return frame, ctx.Err()
}

func (r *Recorder) velocity(control [][]float64, t float64) []record.Field {
	snapshots := r.Snapshots
	velocity, x, a := make([]record.Field, 2), make([]float64, 2), make([]float64, len(control))
	for _, held := range snapshots.Held {
		x = append(x, float64(held.Value))
	}
	for _, x[0] = range snapshots.Axes[0].Nodes {
		for _, x[1] = range snapshots.Axes[1].Nodes {
			for j := range a {
				a[j] = control[j][len(velocity[0])]
			}
			for k := range velocity {
				velocity[k] = append(velocity[k], float32(r.problem.States[k].Dynamics.At(x, a, t)))
			}
		}
	}
	return velocity
}

func narrow(numbers []float64) record.Field {
	field := make(record.Field, len(numbers))
	for i, number := range numbers {
		field[i] = float32(number)
	}
	return field
}

func narrowAll(rows [][]float64) (fields []record.Field) {
	for _, row := range rows {
		fields = append(fields, narrow(row))
	}
	return fields
}

// Package snapshot records a mesh on a few levels, for the figures.
package snapshot

import (
	"context"
	"math"
	"slices"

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
	// Held is where the figures hold the states after the second. The default is their middle nodes.
	Held []float64
}

// Through returns the request for the slice on which a state lies.
func (r Request) Through(state []float64) Request {
	if len(state) > 2 {
		r.Held = state[2:]
	}
	return r
}

// Recorder records one mesh on a few levels as its solver passes them. The zero value records nothing.
type Recorder struct {
	Recording
	solver  *solver.Solver
	problem *solver.Problem
	// control tells that the scheme gives A.
	keep, control bool
	// levels run down from the given data. chosen are those that were asked for, and drawn those for still figures.
	levels, chosen, drawn []int
	computed, exact       *solver.Probe
}

func descending(levels []int) []int {
	slices.Sort(levels)
	slices.Reverse(levels)
	return slices.Compact(levels)
}

// Levels are those nearest to the times, from the first that is computed to the last.
func (r Request) Levels(g solver.Grid) (levels []int) {
	if g.Dt == 0 {
		return []int{0} // a stationary problem
	}
	for _, t := range r.Times {
		levels = append(levels, int(math.Round(math.Abs(t-g.Time(0))/g.Dt)))
	}
	if levels == nil {
		for _, tenths := range [][]int{{0, 2, 5, 8, 10}, {0, 5, 8, 10}}[min(len(g.Nodes), 2)-1] {
			levels = append(levels, (g.Steps*tenths+5)/10)
		}
	}
	return descending(levels)
}

// New returns a recorder for a solver that has not stepped yet.
func New(s *solver.Solver, request Request) *Recorder {
	g, problem := s.Grid(), new(s.Problem())
	r := &Recorder{solver: s, problem: problem, keep: request.Keep, control: s.Estimate().Control, chosen: request.Levels(g)}
	for i := range MaxDrawn {
		r.drawn = append(r.drawn, r.chosen[i*(len(r.chosen)-1)/(MaxDrawn-1)])
	}
	if r.levels = slices.Clone(r.drawn); r.keep {
		r.levels = slices.Clone(r.chosen)
	}
	for i := 0; i <= sliderFrames && !problem.Stationary(); i++ {
		r.levels = append(r.levels, (g.Steps*i+sliderFrames/2)/sliderFrames)
	}
	r.levels = descending(r.levels)

	r.Recording = Recording{Snapshots: r.layOutFrames(request.Held)}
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
	if level == 0 && len(r.Snapshots.Held) > 0 {
		if r.Snapshots.Slices, err = r.slicesAt(ctx, frame.Time); err != nil {
			return err
		}
	}
	if r.keep && slices.Contains(r.chosen, level) {
		whole := Level{Time: frame.Time}
		if whole.V, whole.A, err = r.read(ctx, new(*solver.Probe), solver.Selection{Control: r.control}); err != nil {
			return err
		}
		r.Whole = inOrderOfTime(r.Whole, whole, r.Snapshots.Forward)
	}
	r.Snapshots.Frames = inOrderOfTime(r.Snapshots.Frames, frame, r.Snapshots.Forward)
	r.Taken++
	return nil
}

func inOrderOfTime[T any](list []T, latestComputed T, forward bool) []T {
	if forward {
		return append(list, latestComputed)
	}
	return slices.Insert(list, 0, latestComputed)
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

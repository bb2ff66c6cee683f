package refsol

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/solver"
)

// Stream steps some meshes of one problem down to level 0 beside their reference, and adds up their errors.
//
// Where a mesh is not [Nested] in the reference, V is interpolated multilinearly in space and time. The other
// quantities come from the reference's nearest node, on the first level that it computes at or past that time.
type Stream struct {
	reference   *solver.Solver
	comparisons []*comparison
}

var errAnotherProblem = errors.New("the reference solves another problem; make it and the meshes from one Problem")

// NewStream is [Measure.NewStream] with every node of every level counting.
func NewStream(errors []Error, reference *solver.Solver, meshes ...*solver.Solver) (*Stream, error) {
	return Measure{}.NewStream(errors, reference, meshes...)
}

// NewStream takes new solvers. With a nil reference, the meshes are measured against their problem's exact solution.
// For successive differences, make a stream for each mesh with the next finer one as its reference.
// A reference that solves another problem is refused.
func (m Measure) NewStream(errors []Error, reference *solver.Solver, meshes ...*solver.Solver) (*Stream, error) {
	set, err := newErrorSet(errors)
	if err != nil {
		return nil, err
	}
	s := &Stream{reference: reference}
	for _, mesh := range meshes {
		if reference != nil && !sameEquation(mesh, reference) {
			return nil, errAnotherProblem
		}
		c, err := m.newComparison(mesh, reference, set)
		if err != nil {
			return nil, err
		}
		s.comparisons = append(s.comparisons, c)
	}
	return s, nil
}

func (s *Stream) needs() int {
	level := -1
	for _, c := range s.comparisons {
		level = max(level, c.needs())
	}
	return level
}

// Done tells whether every level has been measured.
func (s *Stream) Done() bool { return s.needs() < 0 }

// Step does a little work, in which no mesh goes down more than one level. If ctx ends it, the stream can
// still be saved or stepped on.
func (s *Stream) Step(ctx context.Context) error {
	return s.Advance(ctx, func(mesh int) int { return s.comparisons[mesh].mesh.Level() - 1 })
}

// Advance is Step, except that against an exact solution a mesh may go down many levels, but not past the one that stop gives for it.
// That is faster, and gives the same bits.
func (s *Stream) Advance(ctx context.Context, stop func(mesh int) (level int)) error {
	level := s.needs()
	if level >= 0 && s.reference != nil && s.reference.Level() > level {
		needed := 0
		for _, c := range s.comparisons {
			if !c.passes {
				needed = max(needed, c.needs())
			}
		}
		return s.reference.Step(ctx, needed)
	}
	for i, c := range s.comparisons {
		if level >= 0 && c.needs() == level {
			if err := c.advance(ctx, max(stop(i), 0)); err != nil {
				return err
			}
		}
	}
	return nil
}

// Result returns, once the stream is done, the errors of one mesh in the order asked for,
// and the time spent on solving and measuring that mesh.
func (s *Stream) Result(mesh int) (errors []float64, elapsed time.Duration) {
	c := s.comparisons[mesh]
	for _, place := range c.errors.places {
		errors = append(errors, c.errors.byPlace[place].Value(c.totals[place], c.region.volume()))
	}
	return errors, c.Elapsed
}

// Warnings returns, once the stream is done, what a reader of one mesh's errors should know.
func (s *Stream) Warnings(mesh int) []solver.Warning {
	c := s.comparisons[mesh]
	if c.Unmatched == 0 {
		return nil
	}
	return []solver.Warning{{
		Name:  warning.Infinite,
		Cause: fmt.Sprintf("the reference is infinite at %d node(s) where the mesh h = %.6g has a finite value, and the errors leave them out", c.Unmatched, c.grid.H),
		Cure:  "check the reference there, or measure only where it is finite",
	}}
}

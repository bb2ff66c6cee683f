package solver

import (
	"context"
	"errors"
	"fmt"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/advice"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// Solver holds V on one level of a grid, and steps it from the given data down to level 0.
type Solver struct {
	*model
	stepper stepper
	watch   *advice.Watch

	level int
	// value is V on the level. A step writes to spare, so one that is cut short changes nothing.
	value, spare []float64
	// passed, where probes keep levels of the last pass, is its length. spare then has the level before it.
	passed int
	cached bool
	// whole has the arrays that the stepper has read from this level, for probes that cannot read it by rows.
	whole wholeLevel
}

const maxNodes = 1 << 40

// New returns a solver on the level of the given data. Where the method has a CFL limit, New refuses a longer step
// with a [*StepError]; if the CFL number varies with time, a later Step may.
func New(problem Problem, mesh Mesh, settings Settings) (*Solver, error) {
	m, err := prepare(problem, mesh, settings)
	if err != nil {
		return nil, err
	}
	g, e := m.grid, m.equation
	if g.Size() > maxNodes {
		return nil, fmt.Errorf("the mesh has %g nodes, which no memory holds; use fewer cells", g.Size())
	}
	s := &Solver{model: m, level: g.Steps}
	if s.value, err = e.Given(g.layout, g.threads); err != nil {
		return nil, err
	}
	if s.stepper, err = m.engine.start(g); err != nil {
		return nil, err
	}
	s.spare, s.watch = kernel.NewRow(len(s.value)), advice.NewWatch(e, g.layout, s.value, m.engine.overshoot())
	return s, nil
}

// Problem returns the solver's problem, in which every [Formula] can be evaluated.
func (s *Solver) Problem() Problem { return s.problem }

// sameEquation tells whether two solvers have the same equation on the same domain, whatever their meshes and methods.
func sameEquation(a, b *Solver) bool { return a.equation.Equal(b.equation) }

// Estimate is what [Problem.Estimate] gives for the solver's mesh and settings.
func (s *Solver) Estimate() Estimate { return s.estimate() }

// Grid returns the solver's grid.
func (s *Solver) Grid() Grid { return s.grid }

// Level is the level that the solver holds.
func (s *Solver) Level() int { return s.level }

// Value is V at every node. It is only to be read, and holds until the next step.
// That of a stationary problem is infinite where it has no finite value.
func (s *Solver) Value() []float64 { return s.value }

// ValueAt interpolates V multilinearly. A state outside the domain is taken at the nearest point in it.
func (s *Solver) ValueAt(x []float64) float64 { return s.grid.layout.Interpolate(s.value, x) }

// StepTo steps down to a level. After an error the solver holds the last level that it finished.
func (s *Solver) StepTo(ctx context.Context, level int) error {
	for s.level > max(level, 0) {
		if err := s.Step(ctx, level); err != nil {
			return err
		}
	}
	return nil
}

// Step is one pass of StepTo: it goes as far towards the level as one sweep over memory does.
func (s *Solver) Step(ctx context.Context, level int) error {
	most := s.level - max(level, s.watch.Next(s.level), 0)
	if most <= 0 {
		return nil
	}
	if !s.equation.Stationary() {
		if err := s.watch.Edges(ctx, s.value, s.level); err != nil {
			return err
		}
	}
	s.passed = 0
	taken, err := s.stepper.Steps(ctx, s.spare, s.value, s.level, most)
	if step, ok := errors.AsType[*StepError](err); ok {
		step.grown = s.equation.Hamiltonian.Given() && s.level < s.grid.Steps
	}
	switch {
	case errors.Is(err, equation.ErrOverflow) && s.engine.overshoot() > 0:
		return fmt.Errorf("%w, or its formulas divide by 0: under %s, %w", ErrUnstable, s.name, err)
	case err != nil:
		return err
	case s.equation.Stationary():
		err = s.watch.Edges(ctx, s.spare, 0)
	default:
		if how := s.watch.Growth(s.spare, s.level-taken); how != "" {
			err = fmt.Errorf("%w: under %s, %s; take a shorter time step, or another scheme", ErrUnstable, s.name, how)
		}
	}
	if err != nil {
		return err
	}
	if s.accept(s.level - taken); s.cached && taken > 1 {
		s.passed = taken
	}
	return nil
}

// accept makes spare the solver's level.
func (s *Solver) accept(level int) {
	s.value, s.spare, s.level = s.spare, s.value, level
	s.whole.forget()
}

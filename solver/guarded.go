package solver

import (
	"context"
	"fmt"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// guarded makes a whole stepper of a plain one. It applies the problem's constraints, names what is not finite,
// and turns a panic into an error.
type guarded struct {
	own      Stepper
	name     string
	equation *equation.Equation
	layout   *grid.Grid
	// newControl and newSlopes are nil where the method cannot give those.
	newControl, newSlopes   func() (Reader, error)
	readControl, readSlopes Reader

	checks      *equation.Checks
	constraints *equation.Constraints
}

func (s *guarded) prepare(g Grid) (err error) {
	if s.checks, err = s.equation.NewChecks(g.layout, nil, false, false); err == nil {
		s.constraints, err = s.equation.NewConstraints(g.layout, g.threads)
	}
	return err
}

func (s *guarded) guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the scheme %s panicked: %v", s.name, cause)
		}
	}()
	if err := call(); err != nil {
		return fmt.Errorf("the scheme %s failed: %w", s.name, err)
	}
	return nil
}

func (s *guarded) Step(ctx context.Context, earlier, later []float64, level int) error {
	_, err := s.Steps(ctx, earlier, later, level, 1)
	return err
}

func (s *guarded) Steps(ctx context.Context, earlier, later []float64, level, most int) (int, error) {
	if err := s.checks.Level(later, s.layout.Time(level)); err != nil {
		return 0, err
	}
	taken := 1
	err := s.guard(func() (err error) {
		several, ok := s.own.(MultiStepper)
		if !ok || most == 1 || !s.constraints.None() {
			return s.own.Step(ctx, earlier, later, level)
		}
		if taken, err = several.Steps(ctx, earlier, later, level, most); err == nil && (taken < 1 || taken > most) {
			err = fmt.Errorf("its Steps took %d steps, and 1 to %d were asked for", taken, most)
		}
		return err
	})
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	if err != nil {
		return 0, err
	}
	t := s.layout.Time(level - taken)
	if err := s.constraints.Hold(earlier, t); err != nil {
		return 0, err
	}
	if bad := kernel.FirstNonFinite(earlier); bad >= 0 {
		return 0, s.equation.Cause("V", s.layout.Point(bad), s.layout.Time(level))
	}
	return taken, s.constraints.Bound(earlier, t)
}

func (s *guarded) read(what string, reader *Reader, start func() (Reader, error), call func(Reader) error) error {
	if start == nil {
		return fault("Method", 0, "the scheme %s gives no %s; measure V alone, or choose another scheme", s.name, what)
	}
	return s.guard(func() (err error) {
		if *reader == nil {
			if *reader, err = start(); err != nil {
				return err
			}
		}
		return call(*reader)
	})
}

func (s *guarded) control(ctx context.Context, out [][]float64, v []float64, level int) error {
	return s.read("A", &s.readControl, s.newControl, func(read Reader) error { return read(ctx, out, v, level) })
}

func (s *guarded) slopes(ctx context.Context, out [][]float64, v []float64, level int) error {
	return s.read("D⁺V or D⁻V", &s.readSlopes, s.newSlopes, func(read Reader) error { return read(ctx, out, v, level) })
}

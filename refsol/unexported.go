package refsol

import (
	"context"

	"github.com/convstudy/convstudy/internal/unexported"
	"github.com/convstudy/convstudy/solver"
)

// These are the functions of the same names in package solver.
var (
	sameEquation = unexported.SameEquation.(func(a, b *solver.Solver) bool)
	stepReading  = unexported.StepReading.(func(ctx context.Context, computed, exact *solver.Probe, level int,
		visit func(worker, level, piece int, computed, exact *solver.Sample, factors []float64) bool) error)
)

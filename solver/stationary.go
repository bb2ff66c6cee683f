package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/lines"
	"github.com/convstudy/convstudy/solver/internal/stationary"
	"github.com/convstudy/convstudy/solver/internal/tiling"
)

// ErrNotConverged is matched by the error of a stationary problem whose iteration does not settle.
var ErrNotConverged = stationary.ErrNotConverged

func refuseStationary(method Method) error {
	return refuse(method, "steps in time, and the problem is stationary; use upwind, or give a finite horizon")
}

// stationaryUpwind is the upwind scheme with no time. Its one step goes from the given data to the V that a time step
// would leave unchanged.
type stationaryUpwind struct{ equation *equation.Equation }

func (stationaryUpwind) overshoot() float64 { return 0 }

func (s stationaryUpwind) estimate(g Grid) Estimate {
	e, effort := s.equation, 500.0
	if e.Diffuses() {
		effort *= 10
	}
	return Estimate{Memory: stationary.Memory(e, g.layout), Order: 1, Effort: effort, Control: len(e.Controls) > 0, Slopes: true,
		ProbeMemory: wholeLevels(e, g) + 8*(g.Size()+g.layout.Cached(e.Argmin(g.Dx).Coefficients...))}.minimisedAs(e)
}

func (s stationaryUpwind) start(g Grid) (stepper, error) {
	if g.Size() > stationary.MaxNodes {
		return nil, fmt.Errorf("the mesh has %g nodes, and that of a stationary problem may have %d; use fewer cells", g.Size(), stationary.MaxNodes)
	}
	if _, err := s.equation.NewChecks(g.layout, nil, false, false); err != nil {
		return nil, err
	}
	ghosts := s.equation.Ghosts(g.layout, 1)
	reading := newRowReading(s.equation, &lines.Scheme{Radius: 1, Differences: func() lines.Differences { return settledDifferences }}, ghosts, g.threads)
	return &stationaryStepper{s.equation, g.layout, reading}, ghosts.Fill(0, 0)
}

// settledDifferences are first differences without what the iteration leaves over, which would decide A where V is flat.
func settledDifferences(left, right []float64, v *grid.Line, _ float64) {
	for side, out := range [][]float64{left, right} {
		for i := range out {
			centre := v[1][i]
			if out[i] = v[2*side][i] - centre; math.Abs(out[i]) < 1e-12*math.Abs(centre) {
				out[i] = 0
			}
		}
	}
}

type stationaryStepper struct {
	equation *equation.Equation
	layout   *grid.Grid
	reading  *rowReading
}

func (s *stationaryStepper) Step(ctx context.Context, earlier, _ []float64, _ int) error {
	return stationary.Solve(ctx, s.equation, s.layout, earlier)
}

func (s *stationaryStepper) Steps(ctx context.Context, earlier, later []float64, level, _ int) (int, error) {
	return 1, s.Step(ctx, earlier, later, level)
}

// A stationarySource reads only its own nodes, unless some value is infinite.
type stationarySource struct {
	source
	rows, whole source
}

func (s *stationarySource) open(ctx context.Context, v []float64, level int, cache *tiling.LevelCache) error {
	if s.source = s.rows; kernel.FirstNonFinite(v) >= 0 {
		s.source = s.whole
	}
	return s.source.open(ctx, v, level, cache)
}

// control shows the minimiser a large number in place of an infinite one.
func (s *stationaryStepper) control(ctx context.Context, out [][]float64, v []float64, level int) error {
	large := stationary.Infinite * cmp.Or(equation.Widen(formula.Interval{}, v).Magnitude(), 1)
	v = slices.Clone(v)
	for i, value := range v {
		v[i] = min(max(value, -large), large)
	}
	return s.reading.control(ctx, out, v, level)
}

// slopes gives the difference on the other side, or 0, in place of one towards an infinite value.
func (s *stationaryStepper) slopes(ctx context.Context, out [][]float64, v []float64, level int) error {
	err := s.reading.slopes(ctx, out, v, level)
	axes := len(out) / 2
	for k := range axes {
		for i := range v {
			plus, minus := &out[k][i], &out[axes+k][i]
			switch hasPlus, hasMinus := equation.Finite(*plus), equation.Finite(*minus); {
			case !hasPlus && !hasMinus:
				*plus, *minus = 0, 0
			case !hasPlus:
				*plus = *minus
			case !hasMinus:
				*minus = *plus
			}
		}
	}
	return err
}

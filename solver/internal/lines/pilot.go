package lines

import (
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// The most nodes of a level that is laid out only to see its slopes, and the size of a trial solve.
const (
	mostSurveyed = 1 << 18
	pilotNodes   = 2500
	pilotCells   = 128
	pilotSteps   = 4096
)

// CFL is the scheme's CFL number on a grid, from some of its nodes and levels.
// That of a Hamiltonian formula depends on the slopes to come, which a coarse trial solve shows.
func (s *Scheme) CFL(e *equation.Equation, g *grid.Grid) float64 {
	cfl := e.SampledCFL(g, s.Central)
	if !e.Hamiltonian.Given() {
		return cfl
	}
	speeds := make([]float64, len(g.Axes)+1)
	widen := func(measured *equation.Speeds) {
		for i, speed := range measured.Most {
			speeds[i] = max(speeds[i], speed)
		}
	}
	fine := coarsened(e, g, math.Pow(mostSurveyed, 1/float64(len(g.Axes))), 1)
	if v, err := e.Given(fine, 1); err == nil {
		if first := e.NewSpeeds(fine, 1); first.Measure(v, e.First) == nil {
			widen(first)
		}
	}
	cells := min(pilotCells, math.Pow(pilotNodes, 1/float64(len(g.Axes))))
	for steps := 16; cells >= 2; {
		coarse := coarsened(e, g, cells, steps)
		trial := slices.Clone(speeds)
		if equation.CFL(speeds, coarse)+e.SampledCFL(coarse, true) < 0.7 {
			if pilot(e, coarse, widen) {
				break
			}
			copy(speeds, trial) // an unstable trial shows nothing
		}
		if steps *= 2; steps > pilotSteps {
			cells, steps = cells/2, pilotSteps/4
		}
	}
	return cfl + equation.CFL(speeds, g)
}

func coarsened(e *equation.Equation, g *grid.Grid, most float64, steps int) *grid.Grid {
	var cells []int
	for _, axis := range g.Axes {
		cells = append(cells, min(axis.Cells, max(2, int(most))))
	}
	return e.Grid(cells, steps)
}

// pilot solves by Lax–Friedrichs, shows each level's speeds, and reports whether it came to the end.
func pilot(e *equation.Equation, g *grid.Grid, show func(*equation.Speeds)) bool {
	stepper, err := (&Scheme{Radius: 1, Central: true, Limited: true, Stages: []Stage{{Weight: 1}}}).Start(e, g, 1)
	if err != nil {
		return false
	}
	later, err := e.Given(g, 1)
	earlier := slices.Clone(later)
	for level := g.Steps; level > 0 && err == nil; level-- {
		err = stepper.Step(context.Background(), earlier, later, level)
		earlier, later = later, earlier
		show(stepper.checks.Speeds)
	}
	return err == nil
}

package solver

import (
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/advice"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/lines"
)

// nonOscillatory is a scheme that chooses or weighs its stencils by their smoothness, and so barely overshoots.
func nonOscillatory(order float64, radius int, stages []lines.Stage, sided lines.Differences) differences {
	scheme := lines.Scheme{Radius: radius, Stages: stages, Limited: true, Differences: func() lines.Differences { return sided }}
	return differences{Scheme: scheme, order: order, effort: 7 * order, mayOvershoot: advice.LimitedOvershoot}
}

// eno2 and eno3 are the schemes of Osher and Shu.
func eno2(e *equation.Equation) (engine, error) {
	return nonOscillatory(2, 2, ssp2, func(left, right []float64, v *grid.Line, _ float64) {
		kernel.ENO2(left, right, v[0], v[1], v[2], v[3], v[4])
	}).solving(e, ENO2)
}

func eno3(e *equation.Equation) (engine, error) {
	return nonOscillatory(3, 3, ssp3, func(left, right []float64, v *grid.Line, _ float64) {
		kernel.ENO3(left, right, v[0], v[1], v[2], v[3], v[4], v[5], v[6])
	}).solving(e, ENO3)
}

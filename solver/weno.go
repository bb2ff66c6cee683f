package solver

import (
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// weno5 is the scheme of Jiang and Peng.
func weno5(e *equation.Equation) (engine, error) {
	return nonOscillatory(5, 3, ssp3, func(left, right []float64, v *grid.Line, _ float64) {
		kernel.WENO5(left, right, v[0], v[1], v[2], v[3], v[4], v[5], v[6])
	}).solving(e, WENO5)
}

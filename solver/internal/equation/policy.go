package equation

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

// A Policy is the upwind scheme at the best controls, where it is linear in V:
//
//	Σ rate·(V at a neighbour − V) + cost − discount·V
type Policy struct {
	// Coefficients are the functions of x whose rows the caller supplies.
	Coefficients []*formula.Expr
	// New serves one goroutine. Its result gives the rates to the left and the right neighbour on each axis,
	// then the cost, then the discount. A row that is the same at every node may have length 1.
	New func() func(row *hamiltonian.Row) [][]float64
}

// Policy takes the widths of the cells.
func (e *Equation) Policy(dx []float64) Policy {
	zero, cost := formula.Const(0), formula.Add(e.Running.OrZero(), e.Source())
	var outputs []*formula.Expr
	for k, s := range e.States {
		f, d := e.withoutRoundOff(s.Dynamics.OrZero()), e.withoutRoundOff(s.Diffusion.OrZero())
		spread := formula.Scale(1/(dx[k]*dx[k]), d)
		for _, side := range []float64{-1, 1} {
			outputs = append(outputs, formula.Add(formula.Max(formula.Scale(side/dx[k], f), zero), spread))
		}
		cost = formula.Add(cost, formula.Sub(f, f)) // Max may hide a NaN
	}
	parts := e.Parts
	parts.AnyTie = true
	argmin, rows := e.confinedArgmin(parts, hamiltonian.Analyse(parts), dx), compileRows(formula.Controls, append(outputs, cost, e.Discount.OrZero())...)
	return Policy{slices.Concat(argmin.Coefficients, rows.coefficients), func() func(*hamiltonian.Row) [][]float64 {
		choose, evaluate, a := argmin.New(), rows.evaluator(), hamiltonian.NewRows(len(e.Controls))
		return func(row *hamiltonian.Row) [][]float64 {
			for j := range a {
				a[j] = a[j][:len(row.Centre)]
			}
			own := row.Coefficients[len(argmin.Coefficients):]
			choose(a, row)
			return evaluate(len(row.Centre), a, own)
		}
	}}
}

// withoutRoundOff makes a motion 0 where it is only round-off, so that a state at rest is seen to rest.
func (e *Equation) withoutRoundOff(motion *formula.Expr) *formula.Expr {
	sizes := e.Sizes(motion)
	if len(sizes) == 0 {
		return motion
	}
	return formula.IfLess(formula.Abs(motion), formula.Const(4e-15*sizes[len(sizes)*3/4]), formula.Const(0), motion)
}

// Sizes samples the absolute value of a formula. It lists the samples that are finite and not 0, the smallest first.
func (e *Equation) Sizes(f *formula.Expr) (sizes []float64) {
	for _, p := range e.SomePoints(64) {
		if size := math.Abs(f.At(p.X, p.A, p.T)); size > 0 && Finite(size) {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	if n := len(sizes); n > 0 {
		// What is left of sin(π) is a 0 too. The very largest may be those of a wall or a pole.
		first, _ := slices.BinarySearch(sizes, 1e-14*sizes[n-1-n/8])
		return sizes[first:]
	}
	return nil
}

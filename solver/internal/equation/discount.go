package equation

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// discount is −λ·V.
func discount(e *Equation, step Step) []Term {
	if e.Discount.Zero() {
		return nil
	}
	return []Term{{Coefficients: []*formula.Expr{formula.Scale(step.Dt, e.Discount.Expr)}, OfValue: true, New: func(at *Rows) hamiltonian.Adder {
		lost := kernel.NewRow(formula.MaxRow)
		return func(out, acc []float64, row *hamiltonian.Row) {
			kernel.Mul(lost[:len(out)], at.Near.Centre, row.Coefficients[0])
			kernel.Sub(out, acc, lost[:len(out)])
		}
	}}}
}

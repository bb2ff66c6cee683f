package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// maximum is a block of maximisers. The most of H is minus the least of −H, which is H with the opposite cost and slopes.
type maximum struct {
	opposite *Hamiltonian
	axes     []int
}

func (p *Problem) maximum(b block) *maximum {
	minimising := *p
	minimising.Maximise, b.cost = 0, negative(b.cost)
	return &maximum{minimising.analyse(b), b.axes}
}

func (m *maximum) summary() summary { return m.opposite.summary() }

func (m *maximum) least() *formula.Expr {
	least := m.opposite.least()
	if least == nil {
		return nil
	}
	least = withDerivatives(func(i int) *formula.Expr {
		if i < firstBend {
			return negative(formula.Input(i))
		}
		return formula.Input(i)
	})(least)
	if m.opposite.constrained {
		return formula.IfLess(least, infinity, negative(least), infinity)
	}
	return negative(least)
}

// newOpposite returns a function that gives a row with −V on the block's axes, and the coefficients from first on.
func (m *maximum) newOpposite(first int) func(*Row) *Row {
	var opposite Row
	scratch := NewRows(1 + 2*len(m.axes))
	return func(row *Row) *Row {
		negate := func(i int, values []float64) []float64 {
			out := scratch[i][:len(row.Centre)]
			kernel.Sub(out, kernel.Zero, values)
			return out
		}
		opposite = *row
		opposite.Centre, opposite.Coefficients = negate(0, row.Centre), row.Coefficients[first:]
		for i, k := range m.axes {
			opposite.Left[k], opposite.Right[k] = negate(1+2*i, row.Left[k]), negate(2+2*i, row.Right[k])
		}
		return &opposite
	}
}

func (m *maximum) minimum(b *builder) func() pass {
	if least := m.least(); least != nil {
		b.add(least)
		return nil
	}
	minimum, first := m.opposite.minimum(1, b.dx), len(b.coefficients)
	b.coefficients, b.staged = append(b.coefficients, minimum.Coefficients...), true
	return addPass(-b.dt, func() func(*Row) []float64 {
		add, opposite, scratch := minimum.New(), m.newOpposite(first), NewRows(1)[0]
		return func(row *Row) []float64 {
			least := scratch[:len(row.Centre)]
			add(least, Zeros, opposite(row))
			for i := 0; m.opposite.constrained && i < len(least); i++ {
				if math.IsInf(least[i], 1) {
					least[i] = math.Inf(-1)
				}
			}
			return least
		}
	})
}

func (m *maximum) argmin(b *builder) func() Chooser {
	argmin, first := m.opposite.Argmin(b.dx), len(b.coefficients)
	b.coefficients = append(b.coefficients, argmin.Coefficients...)
	return func() Chooser {
		choose, opposite := argmin.New(), m.newOpposite(first)
		return func(a [][]float64, row *Row) { choose(a, opposite(row)) }
	}
}

package hamiltonian

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// bestOf is, at each node, the first option with the least H.
func bestOf(options []option) option {
	best := options[0]
	for _, o := range options[1:] {
		a := make(vector, len(o.a))
		for i := range a {
			a[i] = formula.IfLess(o.h, best.h, o.a[i], best.a[i])
		}
		best = option{a, formula.Min(best.h, o.h)}
	}
	return best
}

// firstBest chooses the first of the best options. With no rule for ties that is one formula for whole rows.
func (c *candidates) firstBest(b *builder) func() Chooser {
	newEvaluator := b.onRows(0, bestOf(c.options).a...)
	return func() Chooser {
		evaluate := newEvaluator()
		return func(a [][]float64, row *Row) {
			for i, component := range evaluate(row, nil) {
				kernel.Fill(a[c.list[i]][:len(row.Centre)], component)
			}
		}
	}
}

package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// firstBest chooses the first of the best options. With no rule for ties that is one formula for whole rows.
func (c *candidates) firstBest(b *builder) func() Chooser {
	best, least := slices.Clone(c.options[0].a), c.options[0].h
	for _, o := range c.options[1:] {
		for i := range best {
			best[i] = formula.IfLess(o.h, least, o.a[i], best[i])
		}
		least = formula.Min(least, o.h)
	}
	newEvaluator := b.onRows(0, best...)
	return func() Chooser {
		evaluate := newEvaluator()
		return func(a [][]float64, row *Row) {
			for i, component := range evaluate(row, nil) {
				kernel.Fill(a[c.list[i]][:len(row.Centre)], component)
			}
		}
	}
}

package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// candidates is a closed form: a list of controls, as formulas of x, t and the derivatives of V, among which is the best.
type candidates struct {
	*quadraticBlock
	options []option
	// shortest adds, for each piece of H, the control that wins if the whole piece ties.
	shortest []option
}

// An option is a control and H there. H is +Inf where the control is not allowed.
type option struct {
	a vector
	h *formula.Expr
}

// maxOptions keeps a closed form faster than a search, and its rows small.
const maxOptions = 1000

// closedForm returns nil if the block has none.
func (p *Problem) closedForm(b block) term {
	m, ok := p.quadraticBlock(b)
	if !ok {
		return nil
	}
	for _, find := range []func() *candidates{m.onWholeBall, m.onBoxes, m.onFlats} {
		if c := find(); c != nil && m.kinkedCost {
			return c
		} else if c != nil {
			return m.withKernels(c)
		}
	}
	return nil
}

// addOption appends a control to a list that does not have it.
func addOption(list []option, a vector, h func(vector) *formula.Expr) []option {
	if slices.ContainsFunc(list, func(o option) bool { return o.a.equal(a) }) {
		return list
	}
	return append(list, option{a, h(a)})
}

func (c *candidates) summary() summary {
	return summary{methods: []string{byClosedForm}, work: float64(len(c.options))}
}

func (c *candidates) least() (least *formula.Expr) {
	for _, o := range c.options {
		least = lower(least, o.h)
	}
	return least
}

func (c *candidates) branches() (list []*formula.Expr) {
	for _, o := range c.options {
		list = append(list, o.h)
	}
	return list
}

func (c *candidates) minimum(b *builder) func() pass {
	b.add(c.least())
	return nil
}

func (c *candidates) argmin(b *builder) func() Chooser {
	if c.AnyTie {
		return c.firstBest(b)
	}
	var outputs []*formula.Expr
	for _, o := range slices.Concat(c.options, c.shortest) {
		outputs = append(append(outputs, o.h), o.a...)
	}
	newEvaluator, newTies := b.onRows(0, outputs...), c.tieBreakers(b, c.block, c.controls)
	diameter := c.diameter(c.list)
	return func() Chooser {
		evaluate, ties := newEvaluator(), newTies()
		return func(a [][]float64, row *Row) {
			options, nodes := slices.Chunk(evaluate(row, nil), 1+len(c.list)), len(row.Centre)
			ties.start(nodes)
			for o := range options {
				for node := range nodes {
					if ties.improves(node, kernel.At(o[0], node)) {
						ties.best[node].read(o, node)
					}
				}
			}
			ties.write(a, ties.best)
			ties.measure(a, row)
			var offered candidate
			for o := range options {
				for node := range nodes {
					if kernel.At(o[0], node)-ties.best[node].h <= ties.slack[node]*diameter {
						offered.read(o, node)
						ties.offer(&offered, 1e-9)
					}
				}
			}
			ties.write(a, ties.chosen)
		}
	}
}

// read takes a node from the rows of H and of each control.
func (c *candidate) read(rows [][]float64, node int) {
	c.node, c.h = int32(node), kernel.At(rows[0], node)
	for i, row := range rows[1:] {
		c.a[i] = kernel.At(row, node)
	}
}

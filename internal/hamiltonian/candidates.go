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
	var finders []func() *candidates
	switch {
	case !ok:
		finders = append(finders, func() *candidates { return p.onCircle(b) })
	case m.cone != nil:
		finders = append(finders, m.onFlats)
	default:
		finders = append(finders, m.onWholeBall, m.onBoxes, m.onFlats)
	}
	for _, find := range finders {
		if c := find(); c != nil && (!ok || m.cone != nil || m.costKinks != nil) {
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

// bestAndSlack gives the best of some options, and the H for a unit of control within which another ties with it.
func (c *candidates) bestAndSlack(options []option) (option, *formula.Expr) {
	best, slack := bestOf(options), formula.Scale(Tie, c.steepestTerm(c.multipliedOut(), c.controls))
	for i, j := range c.list {
		slack = slack.Replace(formula.Control(j), best.a[i])
	}
	return best, slack
}

// argmin finds the best option on whole rows, and goes node by node only through the others that come close to it.
func (c *candidates) argmin(b *builder) func() Chooser {
	if c.AnyTie {
		return c.firstBest(b)
	}
	options := slices.Concat(c.options, c.shortest)
	best, slack := c.bestAndSlack(options)
	diameter := c.diameter(c.list)
	var outputs []*formula.Expr
	for _, a := range best.a {
		outputs = append(outputs, formula.Add(a, formula.Sub(best.h, best.h))) // where H is not finite, neither is the control
	}
	outputs = append(outputs, best.h, slack, formula.Add(best.h, formula.Scale(diameter, slack)))
	for _, o := range options {
		outputs = append(append(outputs, o.h), o.a...)
	}
	newEvaluator, n := b.onRows(0, outputs...), len(c.list)
	return func() Chooser {
		evaluate, chosen, scratch := newEvaluator(), make([][]float64, n), NewRows(2)
		return func(a [][]float64, row *Row) {
			results, nodes := evaluate(row, nil), len(row.Centre)
			best, least, slack, highest := results[:n], results[n], results[n+1], wholeRow(results[n+2], scratch[0][:nodes])
			for i, j := range c.list {
				chosen[i] = a[j][:nodes]
				kernel.Fill(chosen[i], best[i])
			}
			for o := range slices.Chunk(results[n+3:], 1+n) {
				for node, h := range wholeRow(o[0], scratch[1][:nodes]) {
					if h <= highest[node] && !equalAt(o[1:], chosen, node) {
						offerOption(chosen, o[1:], best, node, h-kernel.At(least, node), kernel.At(slack, node))
					}
				}
			}
		}
	}
}

// wholeRow writes out a row that is a single number.
func wholeRow(row, scratch []float64) []float64 {
	if len(row) > 1 {
		return row[:len(scratch)]
	}
	kernel.Fill(scratch, row)
	return scratch
}

func equalAt(a, b [][]float64, node int) bool {
	for i := range a {
		if kernel.At(a[i], node) != b[i][node] {
			return false
		}
	}
	return true
}

// offerOption chooses an option at a node if it ties with the best and comes before the one chosen so far.
func offerOption(chosen, offered, best [][]float64, node int, excess, slack float64) {
	var held, a, b point
	for i := range chosen {
		held[i], a[i], b[i] = chosen[i][node], kernel.At(offered[i], node), kernel.At(best[i], node)
	}
	if a.ties(&b, excess, slack) && a.before(&held, 1e-9) {
		for i := range chosen {
			chosen[i][node] = a[i]
		}
	}
}

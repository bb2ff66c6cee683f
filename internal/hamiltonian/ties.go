package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// Tie is the share of the largest term of H within which two controls are equally good.
const Tie = 1e-9

// changedTerms lists the terms of H, over a block, that depend on some of the controls.
func (p *Problem) changedTerms(b block, controls formula.Uses) []*formula.Expr {
	terms := summands(b.cost, controls)
	for _, k := range b.axes {
		if f := p.Dynamics[k]; f.Uses&controls != 0 {
			terms = append(terms, upwind(k, f))
		}
	}
	return terms
}

// steepestTerm is the largest change of a term of H for a unit of one of the controls, which have ranges.
//
// It takes each slope a little to either side of the control and keeps the gentler, so that it sees
// the curvature at the bottom of a well, and is not misled by a wall that stands on one side.
func (p *Problem) steepestTerm(b block, controls formula.Uses) *formula.Expr {
	const aside = 1e-3 // of the range
	var rates []*formula.Expr
	for _, j := range indices(controls) {
		a, width := formula.Control(j), p.Box.Controls[j].Hi-p.Box.Controls[j].Lo
		for _, term := range p.changedTerms(b, a.Uses) {
			slope := formula.Abs(term.Derivative(a))
			at := func(step float64) *formula.Expr {
				return slope.Replace(a, p.within(j, formula.Add(a, formula.Const(step*width))))
			}
			// A term that is flat still has its round-off.
			rates = append(rates, formula.Min(at(-aside), at(aside)), formula.Scale(aside/max(width, tiny), term))
		}
	}
	return largest(rates)
}

// ties tells that a control in a range, whose H is higher than the best one's by excess, is as good.
func (a *point) ties(best *point, excess, slack float64) bool {
	gap := a.minus(best)
	return excess <= slack*gap.length()
}

// A candidate is a control that may be the best at a node.
type candidate struct {
	node int32
	a    point
	h    float64
	// curvature is that of H at the bottom of a smooth well, and otherwise 0.
	curvature float64
}

// A tieBreaker chooses among the candidates that a search has found on a row. It serves one goroutine.
type tieBreaker struct {
	list         []int
	diameter     float64
	steepest     evaluator
	best, chosen []candidate
	// slack is, for each node, the H for a unit of control within which a candidate ties with the best.
	slack []float64
}

// tieBreakers serve the given controls of a block. Its other controls reply to them.
func (p *Problem) tieBreakers(bd *builder, b block, controls formula.Uses) func() *tieBreaker {
	newSteepest := bd.onRows(b.controls, p.steepestTerm(b, controls))
	return func() *tieBreaker {
		return &tieBreaker{list: indices(controls), diameter: p.diameter(indices(controls)), steepest: newSteepest()}
	}
}

// start forgets the last row.
func (t *tieBreaker) start(nodes int) {
	t.best, t.chosen, t.slack = resize(t.best, nodes), resize(t.chosen, nodes), resize(t.slack, nodes)
	for i := range t.best {
		t.best[i] = candidate{h: math.Inf(1)}
	}
}

// improves tells that h is the least so far at a node, or is NaN, which must show.
func (t *tieBreaker) improves(node int, h float64) bool { return h < t.best[node].h || math.IsNaN(h) }

// measure finds the slack, once a holds the best candidates and the replies to them.
func (t *tieBreaker) measure(a [][]float64, row *Row) {
	steepest := t.steepest(row, a)[0]
	for i := range t.slack {
		if t.slack[i] = Tie * kernel.At(steepest, i); t.slack[i]-t.slack[i] != 0 {
			t.slack[i] = 0
		}
	}
	copy(t.chosen, t.best)
}

// offer chooses a candidate if it ties with the best and comes before the one chosen so far.
// Controls that differ by less than the given fraction are the same.
func (t *tieBreaker) offer(c *candidate, fraction float64) {
	best := &t.best[c.node]
	if c.h-best.h > t.slack[c.node]*t.diameter || c.a == t.chosen[c.node].a {
		return
	}
	if c.a.ties(&best.a, c.h-best.h, t.slack[c.node]) && c.a.before(&t.chosen[c.node].a, fraction) {
		t.chosen[c.node] = *c
	}
}

// write copies a candidate for each node to a. Where H is not finite, neither is the control.
func (t *tieBreaker) write(a [][]float64, from []candidate) {
	for i, j := range t.list {
		for node := range from {
			a[j][node] = from[node].a[i] + 0*t.best[node].h
		}
	}
}

package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// weightedBall is a ball whose controls nothing else links, with the cost Σ r·a² for unequal r ≥ 0.
//
// With λ·|a|² added to H, each control can be chosen alone. If for some λ ≥ 0 those choices lie on the rim, or for λ = 0
// within it, no control in the ball is better. Newton's method finds that λ at most nodes, and the rest try every candidate.
type weightedBall struct{ *candidates }

// newtonSteps settles nearly all the nodes that any number of them would.
const newtonSteps = 4

func (m *quadraticBlock) withMultiplier(general *candidates) term {
	for i, row := range m.cost.curvature {
		if !row.equal(unit(len(row), i).scaled(row[i])) || m.bounds(row[i]).Lo < 0 {
			return general
		}
	}
	if len(general.options) < 9 || m.constrains(m.block) || slices.ContainsFunc(m.kinks, kink.oblique) {
		return general
	}
	return weightedBall{general}
}

func (t weightedBall) minimum(b *builder) func() pass {
	newEvaluator := b.onRows(0, t.provedLeast())
	return b.withShortcut(t.candidates, t.block, func() func(*Row) []float64 {
		evaluate := newEvaluator()
		return func(row *Row) []float64 { return evaluate(row, nil)[0] }
	})
}

// provedLeast is the minimum, or NaN where no λ was found.
func (t weightedBall) provedLeast() *formula.Expr {
	radiusSquared, small := t.balls[0].radiusSquared, formula.Const(tiny)
	perRadius := formula.Div(one, formula.Max(root(radiusSquared), small))
	// The first λ would be right with no kinks and equal weights.
	var pieces [][]piece
	var slopes, weighted vector
	for i := range t.list {
		pieces = append(pieces, t.pieces(i, 2))
		slopes = append(slopes, formula.Scale(0.25, formula.Add(pieces[i][0].slope, pieces[i][len(pieces[i])-1].slope)))
		weighted = append(weighted, formula.Mul(slopes[i], t.cost.curvature[i][i]))
	}
	meanWeight := formula.Div(weighted.dot(slopes), formula.Max(slopes.dot(slopes), small))
	multiplier := formula.Max(formula.Sub(formula.Mul(length(slopes), perRadius), meanWeight), small)
	for left := newtonSteps; ; left-- {
		a, h, shrinking := t.choicesAt(multiplier, pieces)
		squares := a.dot(a)
		if excess := formula.Sub(squares, radiusSquared); left == 0 {
			miss := formula.IfLess(small, multiplier, formula.Abs(excess), excess)
			return formula.IfLess(miss, formula.Scale(1e-11, radiusSquared), formula.Sub(h, formula.Mul(multiplier, radiusSquared)), notANumber)
		}
		excess := formula.Sub(formula.Mul(length(a), perRadius), one)
		multiplier = formula.Max(formula.Add(multiplier, formula.Div(formula.Mul(excess, squares), formula.Max(shrinking, small))), small)
	}
}

// choicesAt gives the minimiser and the minimum of H + λ·|a|², and how fast |a|²/2 falls as λ grows.
func (t weightedBall) choicesAt(multiplier *formula.Expr, pieces [][]piece) (a vector, h, shrinking *formula.Expr) {
	h, shrinking = t.smooth.offset, zero
	for i := range t.list {
		r := formula.Add(t.cost.curvature[i][i], multiplier)
		perSlope := formula.Div(formula.Const(-0.5), r)
		var options []option
		for _, p := range pieces[i] {
			step, h := p.least(r, perSlope)
			options = append(options, option{vector{step, formula.Mul(p.slope, perSlope)}, h})
		}
		best := bestOf(options)
		// A control that is held at a kink does not move with λ.
		moving := formula.Apply(formula.OpSelect, formula.Apply(formula.OpEqual, best.a[0], best.a[1]), best.a[0], zero)
		a, h, shrinking = append(a, best.a[0]), formula.Add(h, best.h), formula.Add(shrinking, formula.Mul(square(moving), perSlope))
	}
	return a, h, formula.Scale(-2, shrinking)
}

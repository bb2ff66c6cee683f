package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// polar is a speed from 0 and a heading that can make a full turn, which together are a velocity in a disc.
type polar struct {
	// term is the disc's closed form.
	term
	disc           *quadraticBlock
	speed, heading int
	search         *numerical
}

// argmin leaves to the search the nodes where velocities other than 0 tie, since the rule measures those as a speed and a heading.
func (t polar) argmin(b *builder) func() Chooser {
	disc := t.disc.onFlats() // these show every tie
	options := slices.Concat(disc.options, disc.shortest)
	best, slack := disc.bestAndSlack(options)
	diameter, speed := disc.diameter(disc.list), length(best.a)
	highest, furthest := formula.Add(best.h, formula.Scale(diameter, slack)), zero
	for _, o := range options {
		gap := o.a.plus(formula.Const(-1), best.a)
		furthest = formula.Max(furthest, formula.IfLess(highest, o.h, zero, gap.dot(gap)))
	}
	unlessStill := func(e *formula.Expr, still float64) *formula.Expr {
		return formula.IfLess(formula.Mul(slack, speed), formula.Sub(disc.at(zeros(2)), best.h), e, formula.Const(still))
	}
	heading := turnedInto(t.search.Box.Controls[t.heading], formula.Apply(formula.OpAtan2, best.a[1], best.a[0]))
	speed, heading = unlessStill(formula.IfLess(furthest, formula.Const(1e-18*diameter*diameter), t.search.within(t.speed, speed), notANumber), 0),
		unlessStill(heading, t.search.shortest(t.heading))
	newEvaluator := b.onRows(0, speed, heading)
	return b.withChoices(t.search, t.search.block, func() func([][]float64, *Row) []float64 {
		evaluate := newEvaluator()
		return func(a [][]float64, row *Row) []float64 {
			outputs := evaluate(row, nil)
			kernel.Fill(a[t.speed], outputs[0])
			kernel.Fill(a[t.heading], outputs[1])
			return a[t.speed]
		}
	})
}

// inDisc returns the closed form of a block of a speed and a heading, or nil.
func (p *Problem) inDisc(b block) term {
	list := indices(b.controls)
	if len(list) != 2 || b.balls != nil {
		return nil
	}
	for i, j := range list {
		speed, top := formula.Control(list[1-i]), p.Box.Controls[list[1-i]]
		if limits := p.Box.Controls[j]; top.Lo != 0 || limits.Hi-limits.Lo < 2*math.Pi {
			continue
		}
		components, velocity, ok := p.inComponents(b, formula.Control(j), top.Hi, func(e, x, y *formula.Expr) *formula.Expr { return inVelocity(e, speed, x, y) })
		if !ok {
			continue
		}
		velocity.balls = []ball{{velocity.controls, formula.Const(top.Hi * top.Hi)}}
		if disc, ok := components.quadraticBlock(velocity); ok && disc.onFlats() != nil {
			return polar{components.closedForm(velocity), disc, list[1-i], j, p.search(b, nil)}
		}
	}
	return nil
}

// inVelocity takes a formula in which x and y are the cosine and sine of the heading, and returns one in which they are those times the speed.
// It returns nil for a term that would depend on the heading when the speed is 0.
func inVelocity(e, speed, x, y *formula.Expr) *formula.Expr {
	terms, ok := expand(e, speed.Uses|x.Uses|y.Uses)
	times := func(component *formula.Expr) monomial {
		m := only(speed.Index(), itself)
		m[component.Index()] = itself
		return m
	}
	squares := formula.Add(square(x), square(y))
	weights := vector{
		terms.take(monomial{}), terms.take(times(x)), terms.take(times(y)), terms.take(only(speed.Index(), squareOf)),
		formula.Add(terms.take(only(speed.Index(), itself)), terms.take(only(speed.Index(), absOf))),
	}
	if !ok || len(terms) > 0 {
		return nil
	}
	return weights.dot(vector{one, x, y, squares, formula.Apply(formula.OpHypot, x, y)})
}

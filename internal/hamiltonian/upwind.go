package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// Terms state H as a formula of these derivatives of V: D⁻V, D⁺V and (D⁺V − D⁻V)/Δx on axis k.
func minus(k int) *formula.Expr { return formula.Input(2 * k) }
func plus(k int) *formula.Expr  { return formula.Input(2*k + 1) }
func bend(k int) *formula.Expr  { return formula.Input(firstBend + k) }

const firstBend = 2 * formula.MaxStates

// tiny stands in for 0 where that would be a divisor. Its square and that of its inverse are still normal numbers.
const tiny = 1e-100

var (
	zero       = formula.Const(0)
	one        = formula.Const(1)
	infinity   = formula.Const(math.Inf(1))
	notANumber = formula.Const(math.NaN())
	anything   = formula.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
)

func square(e *formula.Expr) *formula.Expr   { return formula.Mul(e, e) }
func negative(e *formula.Expr) *formula.Expr { return formula.Scale(-1, e) }
func root(e *formula.Expr) *formula.Expr     { return formula.Apply(formula.OpSqrt, formula.Max(e, zero)) }

func awayFromZero(e *formula.Expr) *formula.Expr {
	return formula.IfLess(formula.Abs(e), formula.Const(tiny), formula.Const(tiny), e)
}

// reach turns a slope into the point where a parabola of curvature 2r is flat. Where r is 0, that lies past either end.
func reach(r *formula.Expr) *formula.Expr {
	return formula.Div(formula.Const(-0.5), formula.Max(r, formula.Const(1e-300)))
}

func upwind(k int, f *formula.Expr) *formula.Expr {
	return formula.Mul(f, formula.IfLess(zero, f, plus(k), minus(k)))
}

// bounds holds every value of a formula, which may depend on V.
func (p *Problem) bounds(e *formula.Expr) formula.Interval {
	if e.Uses&formula.Inputs != 0 {
		return anything
	}
	return e.Bounds(p.Box)
}

// within holds a formula to the range of control j.
func (p *Problem) within(j int, a *formula.Expr) *formula.Expr {
	return formula.Clamp(a, formula.Const(p.Box.Controls[j].Lo), formula.Const(p.Box.Controls[j].Hi))
}

// diameter is at least that of the box of some controls.
func (p *Problem) diameter(list []int) (diameter float64) {
	for _, j := range list {
		diameter = math.Hypot(diameter, 2*p.Box.Controls[j].Magnitude())
	}
	return diameter
}

// admitted is h, or +Inf where the motion f leaves a constrained end of axis k by more than round-off.
// There its gradient is that of the constraint, which leads a search back.
func (p *Problem) admitted(k int, f, h *formula.Expr) *formula.Expr {
	if p.Inward[k] == 0 {
		return h
	}
	size := formula.Const(p.bounds(p.Dynamics[k]).Magnitude())
	if math.IsInf(size.Value, 1) {
		size = largest(summands(f, formula.States|formula.Controls|formula.Clock))
	}
	outwards := formula.Scale(-float64(p.Inward[k]), f)
	return formula.IfLess(formula.Scale(1e-14, size), outwards, formula.Add(outwards, infinity), h)
}

// constrains tells that some axis of a block admits only inward motion.
func (p *Problem) constrains(b block) bool {
	return slices.ContainsFunc(b.axes, func(k int) bool { return p.Inward[k] != 0 })
}

// value is H over a block.
func (p *Problem) value(b block) *formula.Expr {
	h := b.cost
	for _, k := range b.axes {
		h = formula.Add(h, upwind(k, p.Dynamics[k]))
	}
	for _, k := range b.axes {
		h = p.admitted(k, p.Dynamics[k], h)
	}
	return h
}

// summands lists the terms of a sum that depend on some of the given variables, up to their signs.
func summands(e *formula.Expr, variables formula.Uses) []*formula.Expr {
	const most = 32 // shared parts could double the list at every step
	return formula.Memoised(func(e *formula.Expr, of func(*formula.Expr) []*formula.Expr) (list []*formula.Expr) {
		scale := func(sum *formula.Expr, by *formula.Expr) {
			for _, term := range of(sum) {
				list = append(list, formula.Apply(e.Op, term, by))
			}
		}
		switch {
		case e.Uses&variables == 0:
			return nil
		case e.Op == formula.OpAdd, e.Op == formula.OpSub:
			list = append(append(list, of(e.Args[0])...), of(e.Args[1])...)
		case (e.Op == formula.OpMul || e.Op == formula.OpDiv) && e.Args[1].Uses&variables == 0:
			scale(e.Args[0], e.Args[1])
		case e.Op == formula.OpMul && e.Args[0].Uses&variables == 0:
			scale(e.Args[1], e.Args[0])
		}
		if len(list) == 0 || len(list) > most {
			return []*formula.Expr{e}
		}
		return list
	})(e)
}

func largest(terms []*formula.Expr) *formula.Expr {
	size := zero
	for _, term := range terms {
		size = formula.Max(size, formula.Abs(term))
	}
	return size
}

// transform returns a function that rebuilds the parts of formulas that depend on some variables.
// change sees each such part after its arguments. Go functions stay as they are.
func transform(variables formula.Uses, change func(*formula.Expr) *formula.Expr) func(*formula.Expr) *formula.Expr {
	return formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) *formula.Expr) *formula.Expr {
		switch {
		case e.Uses&variables == 0 || e.Op == formula.OpCall:
			return e
		case e.Op == formula.OpVariable:
			return change(e)
		}
		args := make([]*formula.Expr, len(e.Args))
		for i, arg := range e.Args {
			args[i] = recur(arg)
		}
		rebuilt := formula.Apply(e.Op, args...)
		if rebuilt.Op != e.Op {
			return rebuilt // it has simplified to a part that has been seen
		}
		return change(rebuilt)
	})
}

// withDerivatives returns a function that replaces each derivative of V in a formula, given the number of its input.
func withDerivatives(replacement func(input int) *formula.Expr) func(*formula.Expr) *formula.Expr {
	return transform(formula.Inputs, func(e *formula.Expr) *formula.Expr {
		if e.Op == formula.OpVariable {
			return replacement(e.Index())
		}
		if a := e.Args[len(e.Args)-1]; e.Op == formula.OpMul && e.Args[0].Is(-1) && a.Op == formula.OpMul && a.Args[0].Op == formula.OpConst {
			return formula.Scale(-a.Args[0].Value, a.Args[1]) // as a maximiser's slopes are negated and then scaled
		}
		return e
	})
}

// visitParts calls visit once for each part of the formulas that depends on some of the variables.
func visitParts(variables formula.Uses, visit func(*formula.Expr), formulas ...*formula.Expr) {
	walk := formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) bool) bool {
		if e.Uses&variables != 0 {
			for _, arg := range e.Args {
				recur(arg)
			}
			visit(e)
		}
		return true
	})
	for _, e := range formulas {
		walk(e)
	}
}

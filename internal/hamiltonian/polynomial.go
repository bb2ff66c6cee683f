package hamiltonian

import (
	"bytes"
	"maps"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A monomial has, for each control a, twice the power of |a|, plus 1 if it is multiplied by the sign of a.
type monomial [formula.MaxControls]byte

// The factors that one control can give to a monomial.
const (
	signOf   = 1
	absOf    = 2
	itself   = 3
	squareOf = 4
)

const maxDegree = 2

func only(control int, factor byte) (m monomial) {
	m[control] = factor
	return m
}

func (m monomial) expr() *formula.Expr {
	e := formula.Const(1)
	for j, factor := range m {
		a := formula.Control(j)
		e = formula.Mul(e, [...]*formula.Expr{formula.Const(1), formula.Apply(formula.OpSign, a),
			formula.Abs(a), a, formula.Mul(a, a), formula.Mul(a, formula.Abs(a))}[factor])
	}
	return e
}

func (m monomial) times(n monomial) (product monomial, ok bool) {
	degree := 0
	for j := range m {
		if m[j] == signOf && n[j] == signOf {
			return product, false // that is 0 at 0
		}
		power := m[j]/2 + n[j]/2
		product[j], degree = 2*power+(m[j]^n[j])&1, degree+int(power)
	}
	return product, degree <= maxDegree
}

// A polynomial has coefficients that are free of the controls. Nil stands for what is not one.
type polynomial map[monomial]*formula.Expr

func (p polynomial) monomials() []monomial {
	return slices.SortedFunc(maps.Keys(p), func(m, n monomial) int { return bytes.Compare(m[:], n[:]) })
}

// take removes a term and returns its coefficient.
func (p polynomial) take(m monomial) *formula.Expr {
	coefficient := p[m]
	if delete(p, m); coefficient == nil {
		return formula.Const(0)
	}
	return coefficient
}

func (p polynomial) add(m monomial, coefficient *formula.Expr) {
	if total := formula.Add(p.take(m), coefficient); !total.Is(0) {
		p[m] = total
	}
}

// mix is u·p + v·q.
func mix(u float64, p polynomial, v float64, q polynomial) polynomial {
	if p == nil || q == nil {
		return nil
	}
	result := polynomial{}
	for m, coefficient := range p {
		result.add(m, formula.Scale(u, coefficient))
	}
	for m, coefficient := range q {
		result.add(m, formula.Scale(v, coefficient))
	}
	return result
}

func (p polynomial) times(q polynomial) polynomial {
	if p == nil || q == nil {
		return nil
	}
	result := polynomial{}
	for _, m := range p.monomials() {
		for _, n := range q.monomials() {
			product, ok := m.times(n)
			if !ok {
				return nil
			}
			result.add(product, formula.Mul(p[m], q[n]))
		}
	}
	return result
}

// apply takes the absolute value, root or sign of a polynomial of one term.
func (p polynomial) apply(op formula.Op) polynomial {
	if len(p) != 1 {
		return nil
	}
	m := p.monomials()[0]
	coefficient := formula.Apply(op, p[m])
	for j, factor := range m {
		switch {
		case factor == 0:
		case op == formula.OpAbs && factor != signOf:
			m[j] = factor &^ 1
		case op == formula.OpSqrt && factor == squareOf:
			m[j] = absOf
		case op == formula.OpSign && factor == itself:
			m[j] = signOf
		default:
			return nil
		}
	}
	return polynomial{m: coefficient}
}

// expand writes e as a polynomial, of degree two at most, in the controls and their absolute values.
func expand(e *formula.Expr, controls formula.Uses) (polynomial, bool) {
	p := formula.Memoised(func(e *formula.Expr, of func(*formula.Expr) polynomial) polynomial {
		if p, ok := distribute(e, controls, monomial{}, of); ok {
			maps.DeleteFunc(p, func(_ monomial, coefficient *formula.Expr) bool { return coefficient.Is(0) })
			return p
		}
		return expandNonlinear(e, of)
	})(e)
	return p, p != nil
}

var vast = formula.Interval{Lo: -1 / tiny, Hi: 1 / tiny}

var everywhere = formula.Box{
	States:   slices.Repeat([]formula.Interval{vast}, formula.MaxStates),
	Controls: slices.Repeat([]formula.Interval{vast}, formula.MaxControls),
	Time:     vast,
}

func expandNonlinear(e *formula.Expr, of func(*formula.Expr) polynomial) polynomial {
	square := func(e *formula.Expr) polynomial { return of(formula.Mul(e, e)) }
	switch e.Op {
	case formula.OpVariable:
		return polynomial{only(e.Index(), itself): formula.Const(1)}
	case formula.OpAbs, formula.OpSqrt, formula.OpSign:
		return of(e.Args[0]).apply(e.Op)
	case formula.OpMin, formula.OpMax:
		u, v, half := of(e.Args[0]), of(e.Args[1]), 0.5
		if e.Op == formula.OpMin {
			half = -0.5
		}
		return mix(0.5, mix(1, u, 1, v), half, mix(1, u, -1, v).apply(formula.OpAbs))
	case formula.OpSelect:
		return expandBranches(e.Args[0], of(e.Args[1]), of(e.Args[2]), of)
	case formula.OpMul:
		u, v := e.Args[0], e.Args[1]
		switch {
		case u.Key == v.Key && u.Op == formula.OpHypot:
			return mix(1, square(u.Args[0]), 1, square(u.Args[1]))
		case u.Key == v.Key && u.Op == formula.OpAbs:
			return square(u.Args[0])
		case u.Key == v.Key && u.Op == formula.OpSqrt && u.Args[0].Bounds(everywhere).Lo >= 0:
			return of(u.Args[0])
		}
		return of(u).times(of(v))
	}
	return nil
}

// expandBranches handles "a < 0 ? yes : no" and its like, where the branches meet at a = 0.
func expandBranches(test *formula.Expr, yes, no polynomial, of func(*formula.Expr) polynomial) polynomial {
	if test.Op != formula.OpLess && test.Op != formula.OpLessEqual {
		return nil
	}
	side, gap := mix(1, of(test.Args[1]), -1, of(test.Args[0])).apply(formula.OpSign), mix(1, yes, -1, no)
	for tested, sign := range side {
		if math.Abs(sign.Value) != 1 {
			return nil
		}
		for m := range gap {
			for j := range m {
				if tested[j] != 0 && m[j] < absOf {
					return nil
				}
			}
		}
	}
	return mix(0.5, mix(1, yes, 1, no), 0.5, side.times(gap))
}

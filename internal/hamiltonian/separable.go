package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// separable is one control a in [lo, hi] on one axis, with f = b + gain·a and the cost q + r·a² + c·a + l·|a|.
// It is the commonest closed form, and has kernels of its own.
type separable struct {
	*candidates
	control, axis       int
	lo, hi              float64
	b, gain, q, r, c, l *formula.Expr
	// convex is r ≥ 0 and l ≥ 0, and curved is r > 0. stoppable tells that some control stops the motion, at every node.
	convex, curved, stoppable bool
}

// withKernels returns the fastest term for a closed form.
func (m *quadraticBlock) withKernels(general *candidates) term {
	if m.balls != nil {
		if t := m.withBallKernels(general); t != nil {
			return t
		}
		return m.withMultiplier(general)
	}
	if len(m.list) > 1 || len(m.axes) != 1 || m.Inward[m.axes[0]] != 0 || m.block.cost.Uses&formula.Inputs != 0 {
		return general
	}
	j, f, g := m.list[0], m.motion[0], m.cost
	s := &separable{candidates: general, control: j, axis: m.axes[0], lo: m.Box.Controls[j].Lo, hi: m.Box.Controls[j].Hi,
		b: f.offset, gain: f.gain[0], q: g.offset, r: g.curvature[0][0], c: g.gain[0], l: g.toll[0]}
	s.convex = m.bounds(s.r).Lo >= 0 && m.bounds(s.l).Lo >= 0
	s.curved = m.bounds(s.r).Lo > 0
	stop := m.bounds(formula.Div(negative(s.b), s.gain))
	s.stoppable = s.lo <= stop.Lo && stop.Hi <= s.hi
	return s
}

// even tells that moving either way costs the same, by one weight that does not vary.
func (s *separable) even() bool {
	sum := s.r.Value + s.l.Value + s.gain.Value
	return s.convex && s.b.Is(0) && s.c.Is(0) && s.lo == -s.hi && (s.r.Is(0) || s.l.Is(0)) && s.r.Uses|s.l.Uses|s.gain.Uses == 0 && sum-sum == 0
}

// kink is the control that stops the motion, or comes nearest to that.
func (s *separable) kink() *formula.Expr {
	return formula.Clamp(formula.Div(formula.Scale(-1, s.b), awayFromZero(s.gain)), formula.Const(s.lo), formula.Const(s.hi))
}

// minimum changes the variable to the Courant number that the control adds to that at the kink.
func (s *separable) minimum(b *builder) func() pass {
	b.guard(s.b, s.gain, s.r, s.c, s.l)
	k, kink, perDx := s.axis, s.kink(), b.dt/b.dx[s.axis]
	gain := formula.Scale(perDx, awayFromZero(s.gain))
	b.base = formula.Add(b.base, formula.Scale(b.dt, s.q))
	r := formula.Div(formula.Scale(b.dt, s.r), formula.Mul(gain, gain))
	l := formula.Div(formula.Scale(b.dt, s.l), formula.Abs(gain))
	if s.even() {
		b.addEven(k, math.Abs(gain.Value)*s.hi, r.Value, l.Value)
		return nil
	}

	residue := zero
	if !s.stoppable {
		residue = formula.Add(s.b, formula.Mul(s.gain, kink))
	}
	if s.curved && s.l.Is(0) && s.c.Is(0) && s.lo == -s.hi {
		b.steered = append(b.steered, steeredAxis{k, b.coefficient(formula.Mul(formula.Scale(2, r), formula.Mul(gain, kink)))})
		b.coefficient(formula.Mul(formula.Scale(2, r), formula.Scale(s.hi, formula.Abs(gain))))
		b.coefficient(formula.Div(formula.Const(-0.5), r))
		return drift{k, residue, zero}.minimum(b)
	}

	b.base = formula.Add(b.base, formula.Scale(b.dt, formula.Mul(kink, formula.Add(formula.Mul(s.r, kink), s.c))))
	toLo, toHi := formula.Mul(gain, formula.Sub(formula.Const(s.lo), kink)), formula.Mul(gain, formula.Sub(formula.Const(s.hi), kink))
	first := b.coefficient(formula.Scale(perDx, residue))
	b.coefficient(formula.Div(formula.Scale(b.dt, formula.Add(formula.Mul(formula.Scale(2, s.r), kink), s.c)), gain))
	b.coefficient(r)
	b.coefficient(formula.Min(toLo, toHi))
	b.coefficient(formula.Max(toLo, toHi))
	if s.convex && s.l.Is(0) {
		b.coefficient(reach(r))
		return stateless[pass](func(out, acc, base []float64, row *Row) {
			c := row.Coefficients[first : first+6]
			kernel.Smooth(out, acc, base, row.Centre, row.Left[k], row.Right[k], c[0], c[1], c[2], c[3], c[4], c[5])
		})
	}
	b.coefficient(l)
	b.coefficient(formula.Scale(-1, formula.Mul(gain, kink)))
	add := kernel.Arbitrary
	if s.convex {
		add = kernel.Convex
	}
	return stateless[pass](func(out, acc, base []float64, row *Row) {
		c := row.Coefficients[first : first+7]
		add(out, acc, base, row.Centre, row.Left[k], row.Right[k], c[0], c[1], c[2], c[3], c[4], c[5], c[6])
	})
}

func (s *separable) argmin(b *builder) func() Chooser {
	k, first, perDx := s.axis, len(b.coefficients), 1/b.dx[s.axis]
	if s.even() {
		pull := math.Abs(s.gain.Value) * perDx
		choose, weight := kernel.ArgminQuadratic, min(0.5*pull/s.r.Value, math.MaxFloat64)
		if s.r.Is(0) {
			choose, weight = kernel.ArgminLinear, s.l.Value/pull
		}
		return stateless[Chooser](func(a [][]float64, row *Row) {
			down, up := row.Left[k], row.Right[k]
			if s.gain.Value < 0 {
				down, up = up, down
			}
			choose(a[s.control], row.Centre, down, up, weight, s.lo, s.hi)
		})
	}
	b.coefficients = append(b.coefficients, s.b, s.gain, s.r, s.c, s.l, s.kink())
	choose := kernel.ArgminArbitrary
	if s.convex {
		choose = kernel.ArgminConvex
	}
	return stateless[Chooser](func(a [][]float64, row *Row) {
		c := row.Coefficients[first : first+6]
		choose(a[s.control], row.Centre, row.Left[k], row.Right[k], perDx, c[0], c[1], c[2], c[3], c[4], c[5], s.lo, s.hi)
	})
}

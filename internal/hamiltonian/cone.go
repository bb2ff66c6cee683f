package hamiltonian

import (
	"cmp"

	"github.com/convstudy/convstudy/internal/formula"
)

// coneIn takes out of a cost the multiples of the length of several controls. The weight is nil if there are none.
func coneIn(cost *formula.Expr, controls formula.Uses) (rest, weight *formula.Expr) {
	type terms map[bool]*formula.Expr
	n := len(indices(controls))
	parts := formula.Memoised(func(e *formula.Expr, of func(*formula.Expr) terms) terms {
		if parts, ok := distribute(e, controls, false, of); ok {
			return parts
		}
		squared := square(e)
		if e.Op == formula.OpSqrt {
			squared = e.Args[0]
		} else if e.Op != formula.OpHypot {
			return terms{false: e}
		}
		g, ok := quadraticIn(squared, controls)
		if !ok || n < 2 || !g.offset.Is(0) || !g.gain.equal(zeros(n)) || !g.toll.equal(zeros(n)) || !g.curvature.isotropic() {
			return terms{false: e}
		}
		return terms{true: formula.Apply(formula.OpSqrt, g.curvature[0][0])}
	})(cost)
	if parts[true] == nil {
		return cost, nil
	}
	return cmp.Or(parts[false], zero), parts[true]
}

// stationaryOnCone lists the minima, on the part of a flat that lies in the ball or near the box, of H's linear parts plus the cone.
func (m *quadraticBlock) stationaryOnCone(f flat) (list []vector) {
	height, radius := f.origin.dot(f.origin), formula.Const(m.diameter(m.list))
	if m.balls != nil {
		radius = root(formula.Sub(m.balls[0].radiusSquared, height))
	}
	for _, slopes := range m.slopes(f, f.directions) {
		// The cone's slope along the flat comes to that of H only if that is below its weight.
		spare := formula.Sub(square(m.cone), slopes.dot(slopes))
		level := formula.Div(root(height), formula.Max(root(spare), formula.Const(tiny)))
		toRim := formula.Div(radius, length(slopes))
		perSlope, a := negative(formula.IfLess(spare, zero, toRim, formula.Min(level, toRim))), f.origin
		for i, u := range f.directions {
			a = a.plus(formula.Mul(slopes[i], perSlope), u)
		}
		list = append(list, a)
	}
	return list
}

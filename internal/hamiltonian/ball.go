package hamiltonian

import (
	"github.com/convstudy/convstudy/internal/formula"
)

// isotropic tells that a curvature is r times the identity.
func (m matrix) isotropic() bool {
	for i, row := range m {
		if !row.equal(unit(len(row), i).scaled(m[0][0])) {
			return false
		}
	}
	return true
}

// oneBall tells that a single ball holds all the controls.
func (m *quadraticBlock) oneBall() bool {
	return len(m.balls) == 1 && m.balls[0].controls == m.controls
}

// onWholeBall serves a ball that the box does not cut, with each control on an axis of its own as f = gain·a,
// and the cost q + r·|a|². The best control points down the steepest slope.
func (m *quadraticBlock) onWholeBall() *candidates {
	n, r := len(m.list), m.cost.curvature[0][0]
	round := m.cost.curvature.isotropic() && m.cost.gain.equal(zeros(n)) && m.cost.toll.equal(zeros(n))
	if m.costKinks != nil || !m.uncut() || len(m.axes) != n || !round || m.bounds(r).Lo < 0 {
		return nil
	}
	descents, squares := make(vector, n), zero
	for axis, k := range m.axes {
		f := m.motion[axis]
		i := f.gain.only()
		if i < 0 || descents[i] != nil || !f.offset.Is(0) {
			return nil
		}
		left, right := minus(k), negative(plus(k))
		descent := formula.Mul(formula.Abs(f.gain[i]), formula.Max(formula.Max(left, right), zero))
		squares = formula.Add(squares, square(descent))
		descents[i] = formula.IfLess(formula.Scale(2*Tie, descent), formula.Mul(f.gain[i], formula.Sub(right, left)), descent, negative(descent))
	}
	steepest, speed := formula.Apply(formula.OpSqrt, squares), root(m.balls[0].radiusSquared)
	if !r.Is(0) {
		speed = formula.Min(speed, formula.Mul(steepest, negative(reach(r))))
	}
	best := option{
		descents.scaled(formula.Div(speed, formula.Max(steepest, formula.Const(tiny)))),
		formula.Add(m.cost.offset, formula.Mul(speed, formula.Sub(formula.Mul(r, speed), steepest))),
	}
	return &candidates{quadraticBlock: m, options: []option{best}, shortest: []option{{zeros(n), m.cost.offset}}}
}

// stationaryInBall lists the local minima of H's quadratics on the part of a flat that lies in the ball.
// It fails if the cost is neither isotropic nor convex with principal axes that it can find.
func (m *quadraticBlock) stationaryInBall(f flat) (list []vector, ok bool) {
	if len(f.directions) == 0 {
		return []vector{f.origin}, true
	}
	radius := root(formula.Sub(m.balls[0].radiusSquared, f.origin.dot(f.origin)))
	r, directions := m.cost.curvature[0][0], f.directions
	stepsFor := func(slopes vector) vector { return m.stepsInRoundBowl(slopes, r, radius) }
	switch {
	case m.cost.curvature.isotropic():
	case len(directions) == 1:
		r = directions[0].dot(m.cost.curvature.times(directions[0]))
	default:
		var curvatures vector
		if directions, curvatures = m.principalAxes(directions); directions == nil {
			return nil, false
		}
		r, stepsFor = one, func(slopes vector) vector { return m.stepsInBowl(slopes, curvatures, radius) }
	}
	curvature := m.bounds(r)
	onlyEnds := curvature.Hi <= 0 && len(directions) == 1
	if curvature.Lo < 0 || onlyEnds {
		// On a line these are the ends. On more, they stand for a rim along which H does not change.
		list = []vector{f.origin.plus(negative(radius), directions[0]), f.origin.plus(radius, directions[0])}
	}
	if onlyEnds {
		return list, true
	}
	for _, slopes := range m.slopes(f, directions) {
		a := f.origin
		for i, step := range stepsFor(slopes) {
			a = a.plus(step, directions[i])
		}
		list = append(list, a)
	}
	return list, true
}

// ifInBall is h, or +Inf where a control is outside the ball by more than round-off.
func (m *quadraticBlock) ifInBall(a vector, h *formula.Expr) *formula.Expr {
	room := formula.Add(m.balls[0].radiusSquared, formula.Const((Rim-1)*m.diameter(m.list)*m.diameter(m.list)/4))
	if m.bounds(formula.Sub(room, a.dot(a))).Lo >= 0 {
		return h
	}
	return formula.IfLess(room, a.dot(a), infinity, h)
}

// uncut tells that one ball alone bounds the controls.
func (m *quadraticBlock) uncut() bool {
	for i := range m.list {
		if m.limits(i) != anything {
			return false
		}
	}
	return m.oneBall() && !m.constrains(m.block)
}

func length(u vector) *formula.Expr {
	return formula.Max(formula.Apply(formula.OpSqrt, u.dot(u)), formula.Const(tiny))
}

// stepsInRoundBowl minimises slopes·y + r·|y|² over |y| ≤ radius.
func (m *quadraticBlock) stepsInRoundBowl(slopes vector, r, radius *formula.Expr) vector {
	if len(slopes) == 1 {
		return vector{formula.Clamp(formula.Mul(slopes[0], reach(r)), negative(radius), radius)}
	}
	perSlope := formula.Div(negative(radius), length(slopes))
	if m.bounds(r).Hi > 0 {
		perSlope = formula.Max(perSlope, reach(r))
	}
	return slopes.scaled(perSlope)
}

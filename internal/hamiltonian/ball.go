package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// isotropic tells that the quadratic part of the cost is r·|a|².
func (m *quadraticBlock) isotropic() bool {
	for i, row := range m.cost.curvature {
		if !row.equal(unit(len(row), i).scaled(m.cost.curvature[0][0])) {
			return false
		}
	}
	return true
}

func (m *quadraticBlock) solvesBall() bool {
	return len(m.balls) == 1 && m.balls[0].controls == m.controls && m.isotropic()
}

// onWholeBall serves a ball that the box does not cut, with each control on an axis of its own as f = gain·a,
// and the cost q + r·|a|². The best control points down the steepest slope.
func (m *quadraticBlock) onWholeBall() *candidates {
	n, r := len(m.list), m.cost.curvature[0][0]
	if m.balls == nil || !m.solvesBall() || len(m.axes) != n || !m.cost.gain.equal(zeros(n)) || !m.cost.toll.equal(zeros(n)) || m.bounds(r).Lo < 0 {
		return nil
	}
	descents, squares := make(vector, n), zero
	for axis, k := range m.axes {
		f := m.motion[axis]
		i := f.gain.only()
		if i < 0 || descents[i] != nil || !f.offset.Is(0) || m.Inward[k] != 0 || !math.IsInf(m.limits(i).Lo, 0) || !math.IsInf(m.limits(i).Hi, 0) {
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
func (m *quadraticBlock) stationaryInBall(f flat) (list []vector) {
	if len(f.directions) == 0 {
		return []vector{f.origin}
	}
	r, radius := m.cost.curvature[0][0], root(formula.Sub(m.balls[0].radiusSquared, f.origin.dot(f.origin)))
	curvature := m.bounds(r)
	if curvature.Lo < 0 || curvature.Hi <= 0 && len(f.directions) == 1 {
		// On a line these are the ends. On more, they stand for a rim along which H does not change.
		list = []vector{f.origin.plus(negative(radius), f.directions[0]), f.origin.plus(radius, f.directions[0])}
	}
	if curvature.Hi <= 0 && len(f.directions) == 1 {
		return list
	}
	level := f
	level.origin = zeros(len(f.origin)) // an isotropic cost has no slope along the flat at its origin
	for _, slopes := range m.slopes(level, f.directions) {
		var steps vector
		if len(slopes) == 1 {
			steps = vector{formula.Clamp(formula.Mul(slopes[0], reach(r)), negative(radius), radius)}
		} else {
			perSlope := formula.Div(negative(radius), formula.Max(formula.Apply(formula.OpSqrt, slopes.dot(slopes)), formula.Const(tiny)))
			if curvature.Hi > 0 {
				perSlope = formula.Max(perSlope, reach(r))
			}
			steps = slopes.scaled(perSlope)
		}
		a := slices.Clone(f.origin)
		for i, u := range f.directions {
			a = a.plus(steps[i], u)
		}
		list = append(list, a)
	}
	return list
}

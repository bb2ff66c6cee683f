package hamiltonian

import (
	"math"
	"slices"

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
	if !m.oneBall() || len(m.axes) != n || !round || m.bounds(r).Lo < 0 {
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

// stepsInBowl minimises slopes·y + Σ curvature·y² over |y| ≤ radius. The minimiser is −slopes/2(curvature + λ),
// for the least λ ≥ 0 that puts it in the ball. Newton's method on 1/|y| rises to that λ from below.
func (m *quadraticBlock) stepsInBowl(slopes, curvatures vector, radius *formula.Expr) vector {
	pulls, perRadius := slopes.scaled(formula.Const(-0.5)), formula.Div(one, formula.Max(radius, formula.Const(1e-12*m.diameter())))
	multiplier, flattest, steepest := formula.Const(tiny), math.Inf(1), 0.0
	for i, r := range curvatures {
		multiplier = formula.Max(multiplier, formula.Sub(formula.Mul(formula.Abs(pulls[i]), perRadius), r))
		flattest, steepest = min(flattest, max(tiny, m.bounds(r).Lo)), max(steepest, m.bounds(r).Hi)
	}
	// The further apart the curvatures are, the later the method's fast convergence sets in.
	for left := min(20, 4+2.5*math.Log10(max(1, steepest/flattest))); ; left-- {
		var steps, shrinking vector
		for i, r := range curvatures {
			inverse := formula.Div(one, formula.Add(r, multiplier))
			steps = append(steps, formula.Mul(pulls[i], inverse))
			shrinking = append(shrinking, formula.Mul(steps[i], inverse))
		}
		if left <= 0 {
			return steps.scaled(formula.Min(one, formula.Div(radius, length(steps))))
		}
		excess := formula.Max(formula.Sub(formula.Mul(length(steps), perRadius), one), zero)
		multiplier = formula.Add(multiplier, formula.Div(formula.Mul(excess, steps.dot(steps)), formula.Max(steps.dot(shrinking), formula.Const(1e-300))))
	}
}

// principalAxes turns some directions so that the cost does not couple them, and gives its curvature along each.
// It returns nil unless the cost is convex, and one turn does that or the curvature is the same at every node.
func (m *quadraticBlock) principalAxes(directions []vector) (axes []vector, curvatures vector) {
	axes = slices.Clone(directions)
	between := func(i, j int) *formula.Expr { return axes[i].dot(m.cost.curvature.times(axes[j])) }
	diagonal := true
	for i, row := range m.cost.curvature {
		diagonal = diagonal && row.equal(unit(len(row), i).scaled(row[i])) && m.bounds(row[i]).Lo >= 0
	}
	if !diagonal && !m.strictlyConvex(m.cost.curvature) {
		return nil, nil
	}
	sweeps := 1
	if len(axes) > 2 {
		sweeps = 10
	}
	for range sweeps {
		for i := range axes {
			for j := range i {
				coupling := between(i, j)
				if coupling.Is(0) {
					continue
				}
				gap := formula.Sub(between(i, i), between(j, j))
				if sweeps > 1 && coupling.Uses|gap.Uses != 0 {
					return nil, nil
				}
				angle := formula.Scale(0.5, formula.Apply(formula.OpAtan, formula.Div(formula.Scale(2, coupling), awayFromZero(gap))))
				cos, sin := formula.Apply(formula.OpCos, angle), formula.Apply(formula.OpSin, angle)
				axes[i], axes[j] = axes[i].scaled(cos).plus(sin, axes[j]), axes[j].scaled(cos).plus(negative(sin), axes[i])
			}
		}
	}
	for i := range axes {
		curvatures = append(curvatures, formula.Max(between(i, i), zero))
	}
	return axes, curvatures
}

package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// stepsInBowl minimises slopes·y + Σ curvature·y² over |y| ≤ radius. The minimiser is −slopes/2(curvature + λ),
// for the least λ ≥ 0 that puts it in the ball. Newton's method on 1/|y| rises to that λ from below.
func (m *quadraticBlock) stepsInBowl(slopes, curvatures vector, radius *formula.Expr) vector {
	pulls, perRadius := slopes.scaled(formula.Const(-0.5)), formula.Div(one, formula.Max(radius, formula.Const(1e-12*m.diameter(m.list))))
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

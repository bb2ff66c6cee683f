package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// onCircle serves a heading that can make a full turn, where f and g are affine in its cosine and sine.
// The best one points down the slope of H for some side of each kink, or lies on a kink.
func (p *Problem) onCircle(b block) *candidates {
	list := indices(b.controls)
	limits := p.Box.Controls[list[0]]
	if len(list) > 1 || b.balls != nil || p.constrains(b) || limits.Hi-limits.Lo < 2*math.Pi {
		return nil
	}
	components, direction, ok := p.inComponents(b, formula.Control(list[0]), 1, func(e, _, _ *formula.Expr) *formula.Expr { return e })
	if !ok {
		return nil
	}
	m, ok := components.quadraticBlock(direction)
	if !ok || m.cone != nil || !m.cost.curvature.isZero() || len(m.kinks) > 6 {
		return nil
	}
	c := &candidates{quadraticBlock: &quadraticBlock{Problem: p, block: b, list: list}}
	towards := func(v vector) {
		size := length(v)
		isZero := func(instead, e *formula.Expr) *formula.Expr {
			return formula.IfLess(formula.Const(tiny), size, e, instead)
		}
		v = vector{isZero(one, v[0]), v[1]}.scaled(formula.Div(one, isZero(one, size)))
		c.options = addOption(c.options, vector{turnedInto(limits, formula.Apply(formula.OpAtan2, v[1], v[0]))}, func(vector) *formula.Expr { return m.at(v) })
	}
	plane := flat{origin: zeros(2), directions: []vector{unit(2, 0), unit(2, 1)}, across: m.kinks}
	for _, slopes := range m.slopes(plane, plane.directions) {
		towards(slopes.scaled(formula.Const(-1)))
	}
	for _, k := range m.kinks {
		if line, ok := plane.cut(k.affine, 2); ok {
			half := root(formula.Sub(one, line.origin.dot(line.origin)))
			towards(line.origin.plus(half, line.directions[0]))
			towards(line.origin.plus(negative(half), line.directions[0]))
		}
	}
	angle := p.shortest(list[0])
	c.shortest = []option{{vector{formula.Const(angle)}, m.at(vector{formula.Const(math.Cos(angle)), formula.Const(math.Sin(angle))})}}
	return c
}

// inComponents restates a block in two further controls, at most size long, which take the places of the cosine and sine of an angle.
// finish may then change each formula. It fails if finish returns nil, or if any of the block's controls is left.
func (p *Problem) inComponents(b block, angle *formula.Expr, size float64, finish func(e, x, y *formula.Expr) *formula.Expr) (*Problem, block, bool) {
	if len(p.Box.Controls)+2 > formula.MaxControls {
		return nil, b, false
	}
	x, y, ok := formula.Control(len(p.Box.Controls)), formula.Control(len(p.Box.Controls)+1), true
	substitute := transform(angle.Uses, func(e *formula.Expr) *formula.Expr {
		switch {
		case e.Op == formula.OpCos && e.Args[0].Key == angle.Key:
			return x
		case e.Op == formula.OpSin && e.Args[0].Key == angle.Key:
			return y
		}
		return e
	})
	restate := func(e *formula.Expr) *formula.Expr {
		e = finish(substitute(withAnglesApart(e, angle.Uses)), x, y)
		ok = ok && e != nil && e.Uses&b.controls == 0
		return e
	}
	components, limits := *p, formula.Interval{Lo: -size, Hi: size}
	components.Box.Controls, components.Dynamics = append(slices.Clip(p.Box.Controls), limits, limits), slices.Clone(p.Dynamics)
	for _, k := range b.axes {
		components.Dynamics[k] = restate(p.Dynamics[k])
	}
	restated := block{controls: x.Uses | y.Uses, axes: b.axes, cost: restate(b.cost)}
	return &components, restated, ok
}

// turnedInto moves an angle in [−π, π] into a range by as few full turns as it can. Give or take round-off, π is −π.
func turnedInto(limits formula.Interval, angle *formula.Expr) *formula.Expr {
	const roundOff = 1e-12
	angle = formula.IfLess(angle, formula.Const(math.Pi-roundOff), angle, formula.Const(-math.Pi))
	lo, hi := formula.Const(limits.Lo), formula.Const(limits.Hi)
	turns := func(gap *formula.Expr) *formula.Expr {
		return formula.Min(zero, formula.Apply(formula.OpFloor, formula.Add(formula.Scale(0.5/math.Pi, gap), formula.Const(roundOff))))
	}
	return formula.Clamp(formula.Add(angle, formula.Scale(2*math.Pi, formula.Sub(turns(formula.Sub(hi, angle)), turns(formula.Sub(angle, lo))))), lo, hi)
}

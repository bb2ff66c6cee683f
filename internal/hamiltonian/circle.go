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
	m := p.inComponents(b, formula.Control(list[0]))
	if m == nil || len(m.kinks) > 6 {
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
	for _, angle := range []float64{p.shortest(list[0]), max(limits.Lo, min(-math.Pi, limits.Hi))} {
		c.shortest = append(c.shortest, option{vector{formula.Const(angle)}, m.at(vector{formula.Const(math.Cos(angle)), formula.Const(math.Sin(angle))})})
	}
	return c
}

// inComponents restates a block with the cosine and sine of its angle as the controls. It returns nil unless it is linear in those between its kinks.
func (p *Problem) inComponents(b block, angle *formula.Expr) *quadraticBlock {
	if len(p.Box.Controls)+2 > formula.MaxControls {
		return nil
	}
	cos, sin := formula.Control(len(p.Box.Controls)), formula.Control(len(p.Box.Controls)+1)
	substitute, uses := transform(b.controls, func(e *formula.Expr) *formula.Expr {
		switch {
		case e.Op == formula.OpCos && e.Args[0].Key == angle.Key:
			return cos
		case e.Op == formula.OpSin && e.Args[0].Key == angle.Key:
			return sin
		}
		return e
	}), formula.Uses(0)
	restate := func(e *formula.Expr) *formula.Expr {
		e = substitute(withAnglesApart(e, b.controls))
		uses |= e.Uses
		return e
	}
	components := *p
	components.Box.Controls = append(slices.Clip(p.Box.Controls), formula.Interval{Lo: -1, Hi: 1}, formula.Interval{Lo: -1, Hi: 1})
	components.Dynamics = slices.Clone(p.Dynamics)
	for _, k := range b.axes {
		components.Dynamics[k] = restate(p.Dynamics[k])
	}
	m, ok := components.quadraticBlock(block{controls: cos.Uses | sin.Uses, axes: b.axes, cost: restate(b.cost)})
	if !ok || uses&b.controls != 0 || m.cone != nil || !m.cost.curvature.isZero() {
		return nil
	}
	return m
}

// turnedInto moves an angle in [−π, π] into a range by as few full turns as it can.
func turnedInto(limits formula.Interval, angle *formula.Expr) *formula.Expr {
	lo, hi := formula.Const(limits.Lo), formula.Const(limits.Hi)
	turns := func(gap *formula.Expr) *formula.Expr {
		return formula.Min(zero, formula.Apply(formula.OpFloor, formula.Scale(0.5/math.Pi, gap)))
	}
	return formula.Clamp(formula.Add(angle, formula.Scale(2*math.Pi, formula.Sub(turns(formula.Sub(hi, angle)), turns(formula.Sub(angle, lo))))), lo, hi)
}

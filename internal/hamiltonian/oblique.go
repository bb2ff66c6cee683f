package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// oblique tells that a kink involves several controls.
func (k kink) oblique() bool { return k.gain.only() < 0 }

func (k kink) value(a vector) *formula.Expr {
	z := k.at(a)
	return formula.Mul(z, k.slope(z))
}

// factored writes e as a number times a formula.
func factored(e *formula.Expr) (float64, *formula.Expr) {
	switch {
	case e.Op == formula.OpConst:
		return e.Value, one
	case e.Op == formula.OpMul, e.Op == formula.OpDiv:
		c, u := factored(e.Args[0])
		d, v := factored(e.Args[1])
		return formula.Apply(e.Op, formula.Const(c), formula.Const(d)).Value, formula.Apply(e.Op, u, v)
	case e.Op == formula.OpSub && e.Args[0].Is(0):
		c, u := factored(e.Args[1])
		return -c, u
	}
	return 1, e
}

// straightened moves a factor that all the gains share into the slopes, as in (a + b)·cos θ.
// The kink then has the same direction at every node, and shows whether it is parallel to another, or the same.
func (k kink) straightened() kink {
	first := k.gain[max(0, slices.IndexFunc(k.gain, func(gain *formula.Expr) bool { return !gain.Is(0) }))]
	scale, shared := factored(first)
	var direction vector
	for _, gain := range k.gain {
		c, rest := factored(gain)
		if ratio := c / scale; ratio-ratio != 0 || c != 0 && rest.Key != shared.Key {
			return k
		}
		direction = append(direction, formula.Const(c/scale+0)) // the sum turns −0 into 0
	}
	first = awayFromZero(first)
	return kink{affine{formula.Div(k.offset, first), direction}, formula.Mul(first, k.slope(negative(first))), formula.Mul(first, k.slope(first))}
}

// gradients lists the slopes that H can have in a box, given those without the oblique kinks.
func (m *quadraticBlock) gradients(smooth vector, oblique []kink, box []piece) []vector {
	list := []vector{smooth}
	for _, k := range oblique {
		lowest, highest := k.offset, k.offset
		for i, side := range box {
			u, v := formula.Mul(k.gain[i], side.from), formula.Mul(k.gain[i], side.to)
			lowest, highest = formula.Add(lowest, formula.Min(u, v)), formula.Add(highest, formula.Max(u, v))
		}
		sides := vector{k.below, k.above}
		if m.bounds(lowest).Lo >= 0 {
			sides = sides[1:]
		} else if m.bounds(highest).Hi <= 0 {
			sides = sides[:1]
		}
		var longer []vector
		for _, gradient := range list {
			for _, slope := range sides {
				longer = append(longer, gradient.plus(slope, k.gain))
			}
		}
		list = longer
	}
	return list
}

// alongKink lists the best control on each stretch of the line on which a kink of two controls lies. The cost is strictly convex.
func (m *quadraticBlock) alongKink(at int) (options []option) {
	plane := flat{origin: zeros(2)}
	for i, j := range m.list {
		plane.directions = append(plane.directions, unit(2, i).scaled(formula.Const(m.Box.Controls[j].Magnitude())))
	}
	line, ok := plane.cut(m.kinks[at].affine, 4)
	if !ok {
		return nil
	}
	origin, direction := line.origin, line.directions[0]

	var starts, ends vector
	for i, j := range m.list {
		perStep, limits := formula.Div(one, awayFromZero(direction[i])), m.Box.Controls[j]
		u, v := formula.Mul(formula.Sub(formula.Const(limits.Lo), origin[i]), perStep), formula.Mul(formula.Sub(formula.Const(limits.Hi), origin[i]), perStep)
		starts, ends = append(starts, formula.Min(u, v)), append(ends, formula.Max(u, v))
	}
	from, to := formula.Max(starts[0], starts[1]), formula.Min(ends[0], ends[1])
	bent := m.cost.curvature.times(direction)
	whole := piece{
		// Where the line misses the box its ends may be vast, and H must stay +Inf.
		from:   formula.Min(from, formula.Const(2)),
		to:     formula.Max(to, formula.Const(-2)),
		offset: formula.Add(m.curved(m.smooth, origin), formula.IfLess(to, from, infinity, zero)),
		slope:  formula.Add(m.smooth.gain.dot(direction), formula.Scale(2, bent.dot(origin))),
	}
	var across []kink
	for _, k := range slices.Delete(slices.Clone(m.kinks), at, at+1) {
		if rate := k.gain.dot(direction); rate.Is(0) || k.gain.equal(m.kinks[at].gain) {
			whole.offset = formula.Add(whole.offset, k.value(origin))
		} else {
			across = append(across, kink{affine{k.at(origin), vector{rate}}, k.below, k.above})
		}
	}
	r := bent.dot(direction)
	for i, p := range whole.cut(across, 0) {
		if i > 0 && p.from.Key == p.to.Key {
			continue // kinks meet there, and the piece before has that point
		}
		step, h := p.least(r, reach(r))
		a := origin.plus(step, direction)
		options = append(options, option{vector{m.within(m.list[0], a[0]), m.within(m.list[1], a[1])}, h})
	}
	return options
}

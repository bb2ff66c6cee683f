package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A flat is where some kinks and faces of the box meet: a point, a line, a plane and so on, up to the whole space.
// Its directions are at right angles to each other and to its origin, and have unit length.
type flat struct {
	origin     vector
	directions []vector
	// across is the kinks that are not among those that make it.
	across []kink
}

// onFlats serves any kinks and any curvature. The best control lies on some flat and off the other kinks,
// so H is one quadratic around it on that flat, and is stationary there or held by the ball.
func (m *quadraticBlock) onFlats() *candidates {
	if m.balls != nil && !m.oneBall() {
		return nil
	}
	// But for a ball or a cone, lengths are taken in units of each range, so that unlike units lose no digits.
	scales := slices.Repeat([]float64{1}, len(m.list))
	plain := m.flats(scales)
	flats := plain
	if m.balls == nil && m.cone == nil {
		for i, j := range m.list {
			scales[i] = m.Box.Controls[j].Magnitude()
		}
		flats = m.flats(scales)
	}
	if flats == nil || len(m.kinks) > 9 {
		return nil
	}
	c := &candidates{quadraticBlock: m}
	for _, f := range flats {
		list, ok := m.stationaryOn(f)
		if !ok {
			return nil
		}
		for _, a := range list {
			c.options = m.addOnFlat(c.options, f, a)
		}
		if len(c.options) > maxOptions {
			return nil
		}
	}
	for _, f := range plain {
		c.shortest = m.addOnFlat(c.shortest, f, f.origin)
	}
	return c
}

func (m *quadraticBlock) stationaryOn(f flat) (list []vector, ok bool) {
	if m.cone != nil {
		return m.stationaryOnCone(f), true
	}
	if m.balls != nil {
		return m.stationaryInBall(f)
	}
	return m.stationary(f), true
}

// limits is the range of the block's ith control, with infinite ends where the ball makes them idle.
func (m *quadraticBlock) limits(i int) formula.Interval {
	limits := m.Box.Controls[m.list[i]]
	if m.balls != nil {
		radius := math.Sqrt(m.bounds(m.balls[0].radiusSquared).Hi)
		if limits.Lo <= -radius {
			limits.Lo = math.Inf(-1)
		}
		if limits.Hi >= radius {
			limits.Hi = math.Inf(1)
		}
	}
	return limits
}

// addOnFlat moves a control into the box and lists it. One that had to be moved is allowed, and so does no harm.
func (m *quadraticBlock) addOnFlat(list []option, f flat, a vector) []option {
	a, outermost := slices.Clone(a), f.origin
	for i := range a {
		limits := m.limits(i)
		if !math.IsInf(limits.Lo, 0) {
			a[i] = formula.Max(a[i], formula.Const(limits.Lo))
		}
		if !math.IsInf(limits.Hi, 0) {
			a[i] = formula.Min(a[i], formula.Const(limits.Hi))
		}
		if limits.Lo > 0 || limits.Hi < 0 {
			outermost = a // the move may have been outwards
		}
	}
	if m.balls == nil {
		return addOption(list, a, m.at)
	}
	return append(list, option{a, m.ifInBall(outermost, m.at(a))})
}

// flats lists every flat, with lengths in the given units, or returns nil if they are too many.
func (m *quadraticBlock) flats(scales []float64) []flat {
	n := len(m.list)
	space, far := flat{origin: zeros(n), across: m.kinks}, 0.0
	var faces []affine
	for i, scale := range scales {
		space.directions = append(space.directions, unit(n, i).scaled(formula.Const(scale)))
		far += 2 * m.Box.Controls[m.list[i]].Magnitude() / scale
		for _, end := range []float64{m.limits(i).Lo, m.limits(i).Hi} {
			if !math.IsInf(end, 0) {
				faces = append(faces, affine{formula.Const(-end), unit(n, i)})
			}
		}
	}
	flats := []flat{space}
	for i := range len(faces) + len(m.kinks) {
		for _, f := range flats {
			var plane affine
			if i < len(faces) {
				plane = faces[i]
			} else {
				// Kinks are taken from the last, so this one still has its first place in the list.
				at := len(faces) + len(m.kinks) - 1 - i
				plane, f.across = m.kinks[at].affine, slices.Delete(slices.Clone(f.across), at, at+1)
			}
			if smaller, ok := f.cut(plane, far); ok {
				flats = append(flats, smaller)
			}
		}
		if len(flats) > maxOptions {
			return nil
		}
	}
	return flats
}

// cut is the part of a flat where a plane is 0. If that is further off than far, or is nowhere, any other flat stands for it.
func (f flat) cut(plane affine, far float64) (flat, bool) {
	smaller := flat{across: f.across}
	var normal vector
	var rise *formula.Expr
	for _, u := range f.directions {
		switch slope := plane.gain.dot(u); {
		case slope.Is(0):
			smaller.directions = append(smaller.directions, u)
		case normal == nil:
			normal, rise = u, slope
		default:
			// A rotation needs no choice of pivot, which could vanish at some x.
			both := root(formula.Add(square(rise), square(slope)))
			cos := formula.IfLess(formula.Const(tiny), both, formula.Div(rise, awayFromZero(both)), one)
			sin := formula.IfLess(formula.Const(tiny), both, formula.Div(slope, awayFromZero(both)), zero)
			smaller.directions = append(smaller.directions, u.scaled(cos).plus(negative(sin), normal))
			normal, rise = normal.scaled(cos).plus(sin, u), both
		}
	}
	if normal == nil {
		return smaller, false
	}
	step := formula.Div(negative(plane.at(f.origin)), awayFromZero(rise))
	smaller.origin = f.origin.plus(formula.Clamp(step, formula.Const(-far), formula.Const(far)), normal)
	return smaller, true
}

// slopes lists the slopes of H along some directions at the origin of a flat, for each choice of sides of the kinks across it.
func (m *quadraticBlock) slopes(f flat, directions []vector) []vector {
	along := func(gradient vector) (slopes vector) {
		for _, u := range directions {
			slopes = append(slopes, u.dot(gradient))
		}
		return slopes
	}
	gradient := m.smooth.gain
	if m.balls == nil || !m.cost.curvature.isotropic() { // otherwise the cost is level along the flat there
		gradient = gradient.plus(formula.Const(2), m.cost.curvature.times(f.origin))
	}
	list := []vector{along(gradient)}
	for _, k := range f.across {
		rates := along(k.gain)
		if rates.equal(zeros(len(rates))) {
			continue
		}
		for i, slopes := range slices.Clone(list) {
			list[i] = slopes.plus(k.below, rates)
			list = append(list, slopes.plus(k.above, rates))
		}
	}
	return list
}

// stationary lists the minima of H's quadratics on a flat. Where one has none, a smaller flat holds the best control.
func (m *quadraticBlock) stationary(f flat) (list []vector) {
	// Along conjugate directions, each step can be taken alone.
	var conjugate, bent []vector
	var inverses vector
	for _, u := range f.directions {
		for i, earlier := range conjugate {
			u = u.plus(negative(formula.Mul(u.dot(bent[i]), inverses[i])), earlier)
		}
		conjugate, bent = append(conjugate, u), append(bent, m.cost.curvature.times(u))
		curvature := u.dot(bent[len(bent)-1])
		if m.bounds(curvature).Hi <= 0 {
			return nil
		}
		inverses = append(inverses, formula.IfLess(formula.Const(tiny), curvature, formula.Div(one, awayFromZero(curvature)), zero))
	}
	for _, slopes := range m.slopes(f, conjugate) {
		a := f.origin
		for i, u := range conjugate {
			a = a.plus(slopes[i], u.scaled(formula.Scale(-0.5, inverses[i])))
		}
		list = append(list, a)
	}
	return list
}

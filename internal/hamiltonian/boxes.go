package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A piece is a stretch of one control between kinks. There they add offset to H, and slope is the control's coefficient.
type piece struct{ from, to, offset, slope *formula.Expr }

// onBoxes serves where the kinks that involve one control cut the box of controls into smaller boxes.
// Several controls need a strictly convex cost, whose minimum on each box is one formula.
// Two may have oblique kinks as well: the best control is then on one of those, or is that formula for some side of each.
func (m *quadraticBlock) onBoxes() *candidates {
	oblique := slices.DeleteFunc(slices.Clone(m.kinks), func(k kink) bool { return !k.oblique() })
	if m.balls != nil || len(m.list) > 1 && !m.strictlyConvex(m.cost.curvature) || len(oblique) > 0 && (len(m.list) != 2 || len(oblique) > 8 || m.constrains(m.block)) {
		return nil
	}
	boxes := [][]piece{nil}
	for i := range m.list {
		var longer [][]piece
		for _, last := range m.pieces(i, 1) {
			for _, box := range boxes {
				longer = append(longer, append(slices.Clip(box), last))
			}
		}
		boxes = longer
	}
	if len(boxes)<<len(oblique) > maxOptions {
		return nil
	}
	c, curvature := &candidates{quadraticBlock: m}, m.bounds(m.cost.curvature[0][0])
	for _, box := range boxes {
		linear, shortest := affine{offset: m.smooth.offset}, vector(nil)
		for _, side := range box {
			linear = affine{formula.Add(linear.offset, side.offset), append(linear.gain, side.slope)}
			shortest = append(shortest, formula.Clamp(zero, side.from, side.to))
		}
		if curvature.Hi > 0 {
			inBox := func(a vector) *formula.Expr { return m.withKinks(m.curved(linear, a), oblique, a) }
			for _, gradient := range m.gradients(linear.gain, oblique, box) {
				c.options = addOption(c.options, boxMinimiser(m.cost.curvature, gradient, box), inBox)
			}
		}
		if curvature.Hi <= 0 || curvature.Lo < 0 {
			c.options = addOption(addOption(c.options, vector{box[0].from}, m.at), vector{box[0].to}, m.at)
		}
		c.shortest = addOption(c.shortest, shortest, m.at)
	}
	for at, k := range m.kinks {
		if k.oblique() {
			c.options = append(c.options, m.alongKink(at)...)
		}
	}
	return c
}

// pieces cuts the range of the block's ith control at the kinks that involve no other.
// An end that a ball makes idle is moved out by the given factor.
func (m *quadraticBlock) pieces(i int, idle float64) []piece {
	ends, limits := m.Box.Controls[m.list[i]], m.limits(i)
	whole := piece{formula.Const(max(limits.Lo, min(ends.Lo, idle*ends.Lo))), formula.Const(min(limits.Hi, max(ends.Hi, idle*ends.Hi))), zero, m.smooth.gain[i]}
	return whole.cut(slices.DeleteFunc(slices.Clone(m.kinks), func(k kink) bool { return k.gain.only() != i }), i)
}

// cut divides a piece at some kinks, of which it reads the ith gain. Some parts may be single points.
func (p piece) cut(kinks []kink, i int) (list []piece) {
	edges := vector{p.from}
	for _, k := range kinks {
		at := formula.Clamp(formula.Div(negative(k.offset), awayFromZero(k.gain[i])), p.from, p.to)
		for e := 1; e < len(edges); e++ {
			edges[e], at = formula.Min(edges[e], at), formula.Max(edges[e], at)
		}
		edges = append(edges, at)
	}
	edges = append(edges, p.to)
	for e, from := range edges[:len(edges)-1] {
		part, middle := piece{from, edges[e+1], p.offset, p.slope}, formula.Scale(0.5, formula.Add(from, edges[e+1]))
		for _, k := range kinks {
			side := k.slope(formula.Add(k.offset, formula.Mul(k.gain[i], middle)))
			part.offset, part.slope = formula.Add(part.offset, formula.Mul(k.offset, side)), formula.Add(part.slope, formula.Mul(k.gain[i], side))
		}
		list = append(list, part)
	}
	return list
}

// least minimises a piece with r·a² added, given reach(r).
func (p piece) least(r, perSlope *formula.Expr) (a, h *formula.Expr) {
	a = formula.Clamp(formula.Mul(p.slope, perSlope), p.from, p.to)
	return a, formula.Add(p.offset, formula.Mul(a, formula.Add(p.slope, formula.Mul(r, a))))
}

// eliminate lets the last control take its best value with no bounds. It returns the curvature that is left
// for the others, and the share of the last control's slope that each of them loses.
func (m matrix) eliminate() (rest matrix, shares vector) {
	last := len(m) - 1
	shares = m[last][:last].scaled(formula.Div(one, m[last][last]))
	for i := range last {
		rest = append(rest, m[i][:last].plus(negative(m[i][last]), shares))
	}
	return rest, shares
}

func (m *quadraticBlock) strictlyConvex(curvature matrix) bool {
	for ; len(curvature) > 0; curvature, _ = curvature.eliminate() {
		last := len(curvature) - 1
		if !(m.bounds(curvature[last][last]).Lo > 1e-9*max(0, m.bounds(m.cost.curvature[last][last]).Lo)) {
			return false
		}
	}
	return true
}

// boxMinimiser minimises slopes·a + a·curvature·a over a box. The least over the other controls is convex
// in the last, so that one is found with no bounds and then clamped.
func boxMinimiser(curvature matrix, slopes vector, box []piece) vector {
	last := len(slopes) - 1
	if last < 0 {
		return nil
	}
	rest, shares := curvature.eliminate()
	others := boxMinimiser(rest, slopes[:last].plus(slopes[last], shares.scaled(formula.Const(-1))), box)
	coupling := curvature[last][:last].scaled(formula.Const(2))
	a := formula.Mul(formula.Add(slopes[last], coupling.dot(others)), reach(curvature[last][last]))
	a = formula.Clamp(a, box[last].from, box[last].to)
	return append(boxMinimiser(curvature[:last], slopes[:last].plus(a, coupling), box), a)
}

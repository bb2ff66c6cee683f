package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A piece is a stretch of one control between kinks. There they add offset to H, and slope is the control's coefficient.
type piece struct{ from, to, offset, slope *formula.Expr }

// onBoxes serves where each kink involves one control, so that the kinks cut the box of controls into smaller boxes.
// Several controls need a strictly convex cost, whose minimum on each box is one formula.
func (m *quadraticBlock) onBoxes() *candidates {
	oblique := slices.ContainsFunc(m.kinks, func(k kink) bool { return k.gain.only() < 0 })
	if m.balls != nil || oblique || len(m.list) > 1 && !m.strictlyConvex(m.cost.curvature) {
		return nil
	}
	boxes := [][]piece{nil}
	for i := range m.list {
		var longer [][]piece
		for _, last := range m.pieces(i) {
			for _, box := range boxes {
				longer = append(longer, append(slices.Clip(box), last))
			}
		}
		boxes = longer
	}
	if len(boxes) > maxOptions {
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
			inBox := func(a vector) *formula.Expr { return m.ifAdmitted(a, m.curved(linear, a)) }
			c.options = addOption(c.options, boxMinimiser(m.cost.curvature, linear.gain, box), inBox)
		}
		if curvature.Hi <= 0 || curvature.Lo < 0 {
			c.options = addOption(addOption(c.options, vector{box[0].from}, m.at), vector{box[0].to}, m.at)
		}
		c.shortest = addOption(c.shortest, shortest, m.at)
	}
	return c
}

// pieces cuts the range of the block's ith control at its kinks. Some pieces may be single points.
func (m *quadraticBlock) pieces(i int) (list []piece) {
	j := m.list[i]
	edges := vector{formula.Const(m.Box.Controls[j].Lo)}
	kinks := slices.DeleteFunc(slices.Clone(m.kinks), func(k kink) bool { return k.gain[i].Is(0) })
	for _, k := range kinks {
		at := m.within(j, formula.Div(negative(k.offset), awayFromZero(k.gain[i])))
		for e := 1; e < len(edges); e++ {
			edges[e], at = formula.Min(edges[e], at), formula.Max(edges[e], at)
		}
		edges = append(edges, at)
	}
	edges = append(edges, formula.Const(m.Box.Controls[j].Hi))
	for e, from := range edges[:len(edges)-1] {
		p, middle := piece{from, edges[e+1], zero, m.smooth.gain[i]}, formula.Scale(0.5, formula.Add(from, edges[e+1]))
		for _, k := range kinks {
			side := k.slope(formula.Add(k.offset, formula.Mul(k.gain[i], middle)))
			p.offset, p.slope = formula.Add(p.offset, formula.Mul(k.offset, side)), formula.Add(p.slope, formula.Mul(k.gain[i], side))
		}
		list = append(list, p)
	}
	return list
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

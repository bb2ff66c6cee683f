package table

import (
	"cmp"
	"math"
	"slices"
)

func (c *column) holdsSides() bool {
	return !slices.ContainsFunc(c.cells, func(at cell) bool { return at.sides == nil })
}

// readSides takes a column like 16^2, 32^2, 64^2 for the sides of a mesh, as it would 16x16.
func (c *column) readSides() {
	var sides []float64
	exponent := ""
	for _, at := range c.cells {
		if at.kind != number {
			return
		}
		parts := power.FindStringSubmatch(plainNumber(at.text))
		if parts == nil || parts[2] != "2" && parts[2] != "3" || parts[2] != cmp.Or(exponent, parts[2]) {
			return
		}
		sides, exponent = append(sides, parseFloat(parts[1])), parts[2]
	}
	for i, side := range sides {
		c.cells[i].value, c.cells[i].sides = side, []float64{side}
	}
}

// chooseSide counts meshes like 32x16 along the axis that is refined most. The others must be refined alike, or not at all.
func (c *column) chooseSide() error {
	first := c.cells[0].sides
	for _, at := range c.cells {
		if len(at.sides) != len(first) {
			return failAt(at.line, "%s in column %s is not written like %s; write every mesh with as many sides", quote(at.text), c, quote(c.cells[0].text))
		}
	}
	if first == nil {
		return nil
	}
	growth := func(at cell, axis int) float64 { return math.Log(at.sides[axis] / first[axis]) }
	spans := make([]float64, len(first))
	for _, at := range c.cells {
		for axis := range spans {
			spans[axis] = max(spans[axis], math.Abs(growth(at, axis)))
		}
	}
	most := slices.Index(spans, slices.Max(spans))
	for i, at := range c.cells {
		for axis, span := range spans {
			// Counts of nodes, as in 17x9 and 33x17, grow only nearly alike.
			if span > 0 && math.Abs(growth(at, axis)-growth(at, most)) > 0.15*math.Abs(growth(at, most)) {
				return failAt(at.line, "the axes of %s in column %s are refined by different ratios, so the mesh has no one size; add a column of h, or give --ratio R", quote(at.text), c)
			}
		}
		c.cells[i].value = at.sides[most]
	}
	return nil
}

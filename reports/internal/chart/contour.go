package chart

import (
	"math"
	"slices"
)

// gridEdge joins two neighbouring nodes, given by their places in a field.
type gridEdge [2]int

// Contour traces, by marching squares, the boundary of the region where a field on these nodes is at most level.
// It stops at a cell with a corner that is not finite. NaN parts one line from the next.
func Contour(x, y Nodes, values []float32, level float64) Series {
	var line Series
	add := func(edge gridEdge) {
		from, to, rows := edge[0], edge[1], len(y.At)
		share := (level - float64(values[from])) / (float64(values[to]) - float64(values[from]))
		line.X = append(line.X, x.At[from/rows]+share*(x.At[to/rows]-x.At[from/rows]))
		line.Y = append(line.Y, y.At[from%rows]+share*(y.At[to%rows]-y.At[from%rows]))
	}
	starts, next := crossings(len(x.At), len(y.At), values, level)
	entered := map[gridEdge]bool{}
	for _, to := range next {
		entered[to] = true
	}
	// Open lines come first, so that each is traced from its own end.
	open := slices.DeleteFunc(slices.Clone(starts), func(edge gridEdge) bool { return entered[edge] })
	for _, edge := range append(open, starts...) {
		to, found := next[edge]
		if !found {
			continue
		}
		for add(edge); found; to, found = next[edge] {
			delete(next, edge)
			edge = to
			add(edge)
		}
		line.X, line.Y = append(line.X, math.NaN()), append(line.Y, math.NaN())
	}
	return line
}

// crossings lists the edges by which the contour enters a cell, and gives for each the edge by which it leaves.
func crossings(columns, rows int, values []float32, level float64) (starts []gridEdge, next map[gridEdge]gridEdge) {
	next = map[gridEdge]gridEdge{}
	inside := func(node int) bool { return float64(values[node]) <= level }
	for i := range columns - 1 {
		for j := range rows - 1 {
			corner := [4]int{i*rows + j, (i+1)*rows + j, (i+1)*rows + j + 1, i*rows + j + 1}
			if slices.ContainsFunc(corner[:], func(node int) bool { return !(math.Abs(float64(values[node])) <= math.MaxFloat32) }) {
				continue
			}
			side := func(k int) gridEdge {
				return gridEdge{min(corner[k%4], corner[(k+1)%4]), max(corner[k%4], corner[(k+1)%4])}
			}
			for k := range 4 {
				if inside(corner[k]) || !inside(corner[(k+1)%4]) {
					continue
				}
				last := k + 1
				for inside(corner[(last+1)%4]) {
					last++
				}
				starts, next[side(k)] = append(starts, side(k)), side(last)
			}
		}
	}
	return starts, next
}

// RoundLevels returns evenly spaced round numbers for about a dozen contours of the fields, or none if they are constant.
func RoundLevels(fields ...[]float32) (levels []float64) {
	s := rangeOf(fields)
	if !(s.high > s.low) {
		return nil
	}
	for _, number := range roundNumbers(s.low, s.high, 16) {
		// A contour at the least or the greatest value would only trace the steps of a plateau's edge.
		if level := number.value(); s.low < level && level < s.high {
			levels = append(levels, level)
		}
	}
	return levels
}

// Package grid lays out the nodes and levels of a mesh, and reads V around them with the boundary rules applied.
package grid

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A Range is one axis of a domain, with the rules of its low and high end.
type Range struct {
	Min, Max float64
	Ends     [2]*Rule
}

// Cyclic tells whether the axis closes on itself.
func (r Range) Cyclic() bool { return r.Ends[0].Cyclic }

// End is the coordinate of the low end, 0, or the high end, 1.
func (r Range) End(side int) float64 { return [2]float64{r.Min, r.Max}[side] }

// An Axis is a range cut into cells.
type Axis struct {
	Range
	Cells, Nodes int
	Dx           float64
}

// Grid is a mesh over a domain. Arrays over its nodes have the last axis running fastest.
type Grid struct {
	Axes    []Axis
	Strides formula.Index
	// Levels count down from Steps, which holds the given data at the time First, to 0 at the time Last.
	Steps           int
	First, Last, Dt float64
}

// New cuts a domain into cells, and a span of time into steps. It allocates nothing large.
func New(domain []Range, cells []int, first, last float64, steps int) *Grid {
	g := &Grid{Steps: steps, First: first, Last: last, Dt: math.Abs(last-first) / float64(steps)}
	for k, r := range domain {
		axis := Axis{Range: r, Cells: cells[k], Nodes: cells[k] + 1, Dx: (r.Max - r.Min) / float64(cells[k])}
		if r.Ends[0].SharedEnds {
			axis.Nodes--
		}
		g.Axes = append(g.Axes, axis)
	}
	for k, size := min(len(g.Axes), formula.MaxStates)-1, 1; k >= 0; k-- {
		g.Strides[k], size = size, size*g.Axes[k].Nodes
	}
	return g
}

// Size is the number of nodes. It is a float64, since a mesh may have more than an int can count.
func (g *Grid) Size() float64 { return g.SizeAlong(formula.States) }

// SizeAlong is the number of nodes on the axes that uses names.
func (g *Grid) SizeAlong(uses formula.Uses) float64 {
	size := 1.0
	for k, axis := range g.Axes {
		if uses>>k&1 != 0 {
			size *= float64(axis.Nodes)
		}
	}
	return size
}

// Cached is how many numbers a program of these expressions keeps.
func (g *Grid) Cached(outputs ...*formula.Expr) (total float64) {
	for _, uses := range formula.CachedFields(outputs...) {
		total += g.SizeAlong(uses)
	}
	return total
}

// Dx lists the widths of the cells.
func (g *Grid) Dx() (dx []float64) {
	for _, axis := range g.Axes {
		dx = append(dx, axis.Dx)
	}
	return dx
}

// H is the widest cell.
func (g *Grid) H() float64 { return slices.Max(g.Dx()) }

// Has tells whether any end has such a rule.
func (g *Grid) Has(such func(*Rule) bool) bool {
	return slices.ContainsFunc(g.Axes, func(a Axis) bool { return such(a.Ends[0]) || such(a.Ends[1]) })
}

// Coordinate is the position of node i.
func (a *Axis) Coordinate(i int) float64 {
	if i == a.Cells {
		return a.Max // round-off must not carry a formula out of its domain
	}
	return a.Min + float64(float64(i)*a.Dx)
}

// Time is the time of a level.
func (g *Grid) Time(level int) float64 {
	switch {
	case level == g.Steps:
		return g.First
	case level == 0:
		return g.Last
	case g.Last > g.First:
		return float64(g.Steps-level) * g.Dt
	}
	return float64(level) * g.Dt
}

// Spread lists about the given number of nodes, or all if there are no more, both ends among them.
func (a *Axis) Spread(most int) (nodes []int) {
	last := a.Nodes - 1
	stride := max(1, (last+most-2)/max(1, most-1))
	for i := 0; i < last; i += stride {
		nodes = append(nodes, i)
	}
	return append(nodes, last)
}

// Lattice has the given nodes of each axis, or all where there is no list.
func (g *Grid) Lattice(nodes [][]int) formula.Lattice {
	lattice := make(formula.Lattice, len(g.Axes))
	for k, axis := range g.Axes {
		var list []int
		count := axis.Nodes
		if nodes != nil && nodes[k] != nil {
			list, count = nodes[k], len(nodes[k])
		}
		lattice[k] = formula.Axis{State: k, Nodes: kernel.NewRow(count + 64)[:count]} // formulas read whole blocks
		for n := range count {
			i := n
			if list != nil {
				i = list[n]
			}
			lattice[k].Nodes[n] = axis.Coordinate(i)
		}
	}
	return lattice
}

// Face is the lattice of some nodes of axis k and all nodes of the others. Axis k comes first, so that rows are long.
func (g *Grid) Face(k int, nodes ...int) formula.Lattice {
	lists := make([][]int, len(g.Axes))
	lists[k] = nodes
	lattice := g.Lattice(lists)
	return slices.Concat(lattice[k:k+1], lattice[:k], lattice[k+1:])
}

// OnFace is the place in an array of the ith node of a Face of the one given node of axis k.
func (g *Grid) OnFace(k, node, i int) int {
	stride := g.Strides[k]
	return (i/stride*g.Axes[k].Nodes+node)*stride + i%stride
}

// Point is the state at a place in an array.
func (g *Grid) Point(offset int) []float64 {
	x := make([]float64, len(g.Axes))
	for k, axis := range g.Axes {
		x[k] = axis.Coordinate(offset / g.Strides[k] % axis.Nodes)
	}
	return x
}

// Interpolate is multilinear. A state outside the domain is taken at the nearest point in it.
func (g *Grid) Interpolate(v, x []float64) float64 { return g.interpolate(v, x, 0) }

func (g *Grid) interpolate(v, x []float64, k int) float64 {
	if k == len(g.Axes) {
		return v[0]
	}
	axis := &g.Axes[k]
	position := min(max((x[k]-axis.Min)/axis.Dx, 0), float64(axis.Cells))
	if math.IsNaN(position) {
		return position
	}
	i := min(int(position), axis.Cells-1)
	below, above := g.interpolate(v[i*g.Strides[k]:], x, k+1), g.interpolate(v[(i+1)%axis.Nodes*g.Strides[k]:], x, k+1)
	share := position - float64(i)
	if gap := above - below; gap-gap == 0 {
		return below + share*gap
	}
	// An infinite neighbour counts only where it has weight.
	switch {
	case share < 1e-9:
		return below
	case share > 1-1e-9:
		return above
	}
	return below + above
}

// Room returns n numbers of a scratch row, which it makes on first use.
func Room(row *[]float64, n int) []float64 {
	if cap(*row) < n {
		*row = kernel.NewRow(max(n, formula.MaxRow))
	}
	return (*row)[:n]
}

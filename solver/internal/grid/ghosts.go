package grid

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// Ghosts give V past the ends of a grid, up to a radius. They keep the exact solution past the known ends in a slot
// for each time that a pass needs.
type Ghosts struct {
	*Grid
	Radius int

	faces     [formula.MaxStates][2]*face
	times     []float64
	notFinite func(value float64, x []float64, t float64) error
}

type face struct {
	lattice formula.Lattice
	program *formula.Program
	rows    *formula.Rows
	slots   [][]float64
}

// NewGhosts takes the exact solution, which may be nil if no end is known, and the error for where it is not finite.
func NewGhosts(g *Grid, radius int, exact *formula.Expr, notFinite func(value float64, x []float64, t float64) error) *Ghosts {
	ghosts := &Ghosts{Grid: g, Radius: radius, notFinite: notFinite}
	for k, axis := range g.Axes {
		for side, rule := range axis.Ends {
			if !rule.Known {
				continue
			}
			var nodes []int
			for i := range radius {
				nodes = append(nodes, [2]int{-1 - i, axis.Nodes + i}[side])
			}
			lattice := g.Face(k, nodes...)
			program := formula.Bind(lattice, 1, exact)
			ghosts.faces[k][side] = &face{lattice: lattice, program: program, rows: program.NewRows()}
		}
	}
	return ghosts
}

// Fill sets a slot to a time. The slots before it must have been filled once.
func (g *Ghosts) Fill(slot int, t float64) error {
	if slot == len(g.times) {
		g.times = append(g.times, math.NaN())
	}
	if g.times[slot] == t {
		return nil
	}
	g.times[slot] = math.NaN()
	for _, pair := range g.faces[:len(g.Axes)] {
		for _, f := range pair {
			if f == nil {
				continue
			}
			if slot == len(f.slots) {
				f.slots = append(f.slots, make([]float64, f.lattice.Size()))
			}
			values, instant := f.slots[slot], f.program.At(t)
			for piece := range f.lattice.Pieces() {
				node, offset, n := f.lattice.Piece(piece)
				kernel.Fill(values[offset:offset+n], f.rows.Evaluate(instant, &node, n)[0])
			}
			if bad := kernel.FirstNonFinite(values); bad >= 0 {
				return g.notFinite(values[bad], f.lattice.Point(f.lattice.Node(bad)), t)
			}
		}
	}
	g.times[slot] = t
	return nil
}

// Known returns the ghosts beside a row from its column 0 on or, for the last axis, its one ghost.
// inward and beyond are as Locate gives them.
func (g *Ghosts) Known(slot, k, inward, beyond int, node *formula.Index) []float64 {
	f, offset := g.faces[k][(1-inward)/2], beyond-1
	for _, axis := range f.lattice[1:] {
		if offset *= len(axis.Nodes); axis.State != len(f.lattice)-1 {
			offset += node[axis.State]
		}
	}
	return f.slots[slot][offset:]
}

// AlongRow is V at an index past an end of the last axis. The row has that axis's node 0 at origin.
func (g *Ghosts) AlongRow(row []float64, origin, index, slot int, node *formula.Index) float64 {
	last := len(g.Axes) - 1
	i, inward, beyond, rule := g.Axes[last].Locate(index)
	switch {
	case rule == nil:
		return row[origin+i]
	case rule.Known:
		return g.Known(slot, last, inward, beyond, node)[0]
	}
	return rule.Past(row[origin+i], row[origin+i+inward], beyond)
}

// Continued is V at any index, however far past any ends. exact is asked past the known ones.
func (g *Grid) Continued(v []float64, index formula.Index, exact func(x []float64) float64) float64 {
	offset := 0
	for k := range g.Axes {
		i, inward, beyond, rule := g.Axes[k].Locate(index[k])
		switch {
		case rule == nil:
			offset, index[k] = offset+i*g.Strides[k], i
		case rule.Known:
			x := make([]float64, len(g.Axes))
			for other := range x {
				x[other] = g.Axes[other].Coordinate(index[other])
			}
			return exact(x)
		default:
			inner := index
			index[k], inner[k] = i, i+inward
			return rule.Past(g.Continued(v, index, exact), g.Continued(v, inner, exact), beyond)
		}
	}
	return v[offset]
}

// Neighbours returns V at a node, and writes V beside it on each axis into place i of a row.
func (g *Grid) Neighbours(v []float64, index formula.Index, exact func(x []float64) float64, row *hamiltonian.Row, i int) float64 {
	offset := 0
	for k := range g.Axes {
		offset += index[k] * g.Strides[k]
	}
	for k := range g.Axes {
		if 0 < index[k] && index[k] < g.Axes[k].Nodes-1 {
			row.Left[k][i], row.Right[k][i] = v[offset-g.Strides[k]], v[offset+g.Strides[k]]
			continue
		}
		left, right := index, index
		left[k], right[k] = index[k]-1, index[k]+1
		row.Left[k][i], row.Right[k][i] = g.Continued(v, left, exact), g.Continued(v, right, exact)
	}
	return v[offset]
}

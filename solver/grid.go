package solver

import (
	"errors"

	"github.com/convstudy/convstudy/internal/formula"
)

// Mesh is how finely a problem is cut.
type Mesh struct {
	// Cells has a count for each state.
	Cells []int
	// Steps is the number of time steps. Level 0 is t = 0, and level Steps is the horizon.
	Steps int
}

// Grid is a mesh laid over a problem's domain. Arrays over its nodes have the last axis running fastest.
type Grid struct {
	Mesh
	// Nodes and Dx are the number of nodes and the width of a cell, for each state.
	Nodes []int
	Dx    []float64
	// H is the largest of Dx.
	H, Dt float64

	states  []State
	horizon float64
}

// Grid lays a mesh, which must have a count for each state, over the domain. It allocates nothing large.
func (p *Problem) Grid(mesh Mesh) Grid {
	g := Grid{Mesh: mesh, Dt: p.Horizon / float64(mesh.Steps), states: p.States, horizon: p.Horizon}
	for k, s := range p.States {
		nodes, dx := mesh.Cells[k]+1, (s.Max-s.Min)/float64(mesh.Cells[k])
		if s.Boundary == Periodic {
			nodes--
		}
		g.Nodes, g.Dx, g.H = append(g.Nodes, nodes), append(g.Dx, dx), max(g.H, dx)
	}
	return g
}

func (m Mesh) validate(states int) error {
	valid := len(m.Cells) == states && m.Steps > 0
	for _, cells := range m.Cells {
		valid = valid && cells > 0
	}
	if !valid {
		return errors.New("a mesh needs at least one step, and at least one cell for each state")
	}
	return nil
}

// Size is the number of nodes. It is a float64, since a mesh may have more than an int can count.
func (g Grid) Size() float64 {
	size := 1.0
	for _, nodes := range g.Nodes {
		size *= float64(nodes)
	}
	return size
}

// Coordinate is the position of node i on axis k.
func (g Grid) Coordinate(k, i int) float64 {
	if i == g.Cells[k] {
		return g.states[k].Max // round-off must not carry a formula out of its domain
	}
	return g.states[k].Min + float64(float64(i)*g.Dx[k])
}

// Time is the time of a level.
func (g Grid) Time(level int) float64 {
	if level == g.Steps {
		return g.horizon
	}
	return float64(level) * g.Dt
}

// Spread lists about the given number of nodes of axis k, or all if there are no more, both ends among them.
func (g Grid) Spread(k, most int) (nodes []int) {
	last := g.Nodes[k] - 1
	stride := max(1, (last+most-2)/max(1, most-1))
	for i := 0; i < last; i += stride {
		nodes = append(nodes, i)
	}
	return append(nodes, last)
}

// lattice has the given nodes of each axis, or all where there is no list.
func (g Grid) lattice(nodes [][]int) formula.Lattice {
	lattice := make(formula.Lattice, len(g.Nodes))
	for k := range lattice {
		var list []int
		count := g.Nodes[k]
		if nodes != nil && nodes[k] != nil {
			list, count = nodes[k], len(nodes[k])
		}
		lattice[k] = formula.Axis{State: k, Nodes: make([]float64, count)}
		for n := range count {
			i := n
			if list != nil {
				i = list[n]
			}
			lattice[k].Nodes[n] = g.Coordinate(k, i)
		}
	}
	return lattice
}

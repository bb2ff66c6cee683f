package solver

import (
	"errors"

	"github.com/convstudy/convstudy/solver/internal/grid"
)

// Mesh is how finely a problem is cut.
type Mesh struct {
	// Cells has a count for each state.
	Cells []int
	// Steps is the number of time steps, which is 1 for a stationary problem. Levels count down from Steps,
	// which holds the given data, to 0: that is t = 0, unless time runs forwards.
	Steps int
}

// Grid is a mesh laid over a problem's domain. Arrays over its nodes have the last axis running fastest.
type Grid struct {
	Mesh
	// Nodes and Dx are the number of nodes and the width of a cell, for each state.
	Nodes []int
	Dx    []float64
	// H is the largest of Dx. Dt is 0 for a stationary problem.
	H, Dt float64

	layout *grid.Grid
	// A solver's grid carries its settings to the built-in methods, also through one that wraps them.
	minimiser Minimiser
	threads   int
}

// Grid lays a mesh, which must have a count for each state, over the domain. It allocates nothing large.
func (p *Problem) Grid(mesh Mesh) Grid {
	var domain []grid.Range
	for _, s := range p.States {
		r := s.rangeAndEnds()
		if r.Ends[0] == nil {
			r.Ends[0] = new(grid.Rule) // Validate names it
		}
		domain = append(domain, r)
	}
	first, last := p.span()
	layout := grid.New(domain, mesh.Cells, first, last, mesh.Steps)
	g := Grid{Mesh: mesh, Dx: layout.Dx(), Dt: layout.Dt, layout: layout}
	for _, axis := range layout.Axes {
		g.Nodes, g.H = append(g.Nodes, axis.Nodes), max(g.H, axis.Dx)
	}
	return g
}

func (m Mesh) validate(p *Problem) error {
	valid := len(m.Cells) == len(p.States) && m.Steps > 0
	for _, cells := range m.Cells {
		valid = valid && cells > 0
	}
	switch {
	case !valid:
		return errors.New("a mesh needs at least one step, and at least one cell for each state")
	case p.Stationary() && m.Steps != 1:
		return errors.New("the mesh of a stationary problem has one step, from the given data to the solution")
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
func (g Grid) Coordinate(k, i int) float64 { return g.layout.Axes[k].Coordinate(i) }

// Point is the state at a place in an array over the nodes.
func (g Grid) Point(offset int) []float64 { return g.layout.Point(offset) }

// Time is the time of a level.
func (g Grid) Time(level int) float64 { return g.layout.Time(level) }

// Spread lists about the given number of nodes of axis k, or all if there are no more, both ends among them.
//
// Deprecated: only the figures need it.
func (g Grid) Spread(k, most int) []int { return g.layout.Axes[k].Spread(most) }

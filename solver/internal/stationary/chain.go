package stationary

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A node is a place in the arrays of a chain.
type node = int32

// straight is the link past an end that continues V as a line.
const straight node = -1

// A chain is a grid seen as a Markov chain: the motion jumps from a node to its neighbours, until it comes to a fixed one.
type chain struct {
	e *equation.Equation
	g *grid.Grid
	// v has the grid's nodes, of which there are size, and then those that lie past an exact end.
	v    []float64
	size int
	// fixed marks the exits, the held ends, the nodes past the ends and those whose value is infinite.
	fixed []bool
	// links has width entries for each node: its left and right neighbour on each axis. Past a flat end lies the node itself.
	links []node
	width int
	// least and most are the bounds, or nil.
	least, most []float64
}

func newChain(e *equation.Equation, g *grid.Grid) (*chain, error) {
	size := int(g.Size())
	c := &chain{e: e, g: g, size: size, width: 2 * len(g.Axes), v: kernel.NewRow(size + knownNodes(g))[:size]}
	kernel.Fill(c.v, []float64{math.NaN()})
	constraints, err := e.NewConstraints(g, 1)
	if err == nil {
		err = constraints.Hold(c.v, 0)
	}
	if err != nil {
		return nil, err
	}
	c.link()
	c.fixed = kernel.NewArray[bool](len(c.v))
	for i, value := range c.v {
		c.fixed[i] = !math.IsNaN(value)
	}
	if e.AtLeast.Given() {
		c.least = c.tabulate(e.AtLeast.Expr)
	}
	if e.AtMost.Given() {
		c.most = c.tabulate(e.AtMost.Expr)
	}
	return c, nil
}

// knownNodes counts those past the exact ends.
func knownNodes(g *grid.Grid) (count int) {
	for _, axis := range g.Axes {
		for _, rule := range axis.Ends {
			if rule.Known {
				count += int(g.Size()) / axis.Nodes
			}
		}
	}
	return count
}

func (c *chain) tabulate(e *formula.Expr) []float64 {
	values := kernel.NewRow(c.size)
	formula.Tabulate(c.g.Lattice(nil), 1, 0, []*formula.Expr{e}, [][]float64{values})
	return values
}

func (c *chain) link() {
	c.links = kernel.NewArray[node](c.size * c.width)
	var index formula.Index
	for i := range c.size {
		for l := range c.width {
			k, step := l/2, l%2*2-1
			axis := &c.g.Axes[k]
			if uint(index[k]+step) < uint(axis.Nodes) {
				c.links[i*c.width+l] = node(i + step*c.g.Strides[k])
				continue
			}
			stored, _, _, rule := axis.Locate(index[k] + step)
			to := node(i + (stored-index[k])*c.g.Strides[k])
			switch {
			case rule == nil:
			case rule.Known:
				x := c.g.Point(i)
				x[k] = axis.Coordinate(index[k] + step)
				to, c.v = node(len(c.v)), append(c.v, c.e.Value.At(x, nil, 0))
			case rule.Ghost != nil:
				to = straight
			}
			c.links[i*c.width+l] = to
		}
		for k := len(c.g.Axes) - 1; k >= 0; k-- {
			if index[k]++; index[k] < c.g.Axes[k].Nodes {
				break
			}
			index[k] = 0
		}
	}
}

func (c *chain) linksOf(i node) []node { return c.links[int(i)*c.width:][:c.width] }

// hasStraightEnds tells whether the scheme may have negative rates.
func (c *chain) hasStraightEnds() bool {
	return c.g.Has(func(r *grid.Rule) bool { return r.Ghost != nil && !r.Held })
}

// bounded holds a node's value within its bounds.
func (c *chain) bounded(i node, value float64) float64 {
	if c.most != nil && value > c.most[i] {
		value = c.most[i]
	}
	if c.least != nil && value < c.least[i] {
		value = c.least[i]
	}
	return value
}

// free appends the nodes that are not fixed to a list.
func (c *chain) free(list []node) []node {
	for i, fixed := range c.fixed {
		if !fixed {
			list = append(list, node(i))
		}
	}
	return list
}

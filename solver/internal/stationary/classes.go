package stationary

import (
	"math"

	"github.com/convstudy/convstudy/internal/kernel"
)

// classes finds the sets of nodes between which the motion can go both ways, by Tarjan's method.
type classes struct {
	// rank is 0 for a node not yet reached, and then the earliest node on the stack that it is known to reach.
	rank  []int32
	stack []node
	path  []visit
}

type visit struct {
	node       node
	rank, link int32
}

const finished = math.MaxInt32

// each visits every class of free nodes, after all classes that it leads to. A link counts if its rate is not 0.
func (t *classes) each(c *chain, rates []float64, visitClass func([]node)) {
	if t.rank == nil {
		t.rank = kernel.NewArray[int32](len(c.v))
	}
	for i, fixed := range c.fixed {
		if t.rank[i] = 0; fixed {
			t.rank[i] = finished
		}
	}
	count := int32(0)
	enter := func(i node) {
		count++
		t.rank[i], t.stack, t.path = count, append(t.stack, i), append(t.path, visit{node: i, rank: count})
	}
	for root := range node(c.size) {
		if t.rank[root] == 0 {
			enter(root)
		}
		for len(t.path) > 0 {
			if next := t.advance(c, rates); next >= 0 {
				enter(next)
				continue
			}
			last := t.path[len(t.path)-1]
			if t.path = t.path[:len(t.path)-1]; t.rank[last.node] == last.rank {
				visitClass(t.pop(last.node))
			}
		}
	}
}

// advance returns the next neighbour of the path's last node that has not been reached, or -1.
func (t *classes) advance(c *chain, rates []float64) node {
	last := &t.path[len(t.path)-1]
	for first := int(last.node) * c.width; int(last.link) < c.width; last.link++ {
		if rates[first+int(last.link)] == 0 {
			continue
		}
		to := c.links[first+int(last.link)]
		if t.rank[to] == 0 {
			return to
		}
		t.rank[last.node] = min(t.rank[last.node], t.rank[to])
	}
	return -1
}

func (t *classes) pop(root node) []node {
	start := len(t.stack) - 1
	for t.stack[start] != root {
		start--
	}
	class := t.stack[start:]
	for _, i := range class {
		t.rank[i] = finished
	}
	t.stack = t.stack[:start]
	return class
}

package tiling

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A LevelCache copies some nodes out of the tiles on the levels that a pass goes through.
// A fine reference can so take long passes, though coarse meshes read it every few levels.
type LevelCache struct {
	nodes [][]int
	every int
	// place is, for each axis but the last, where a node stands in the selection, or -1.
	place [][]int32
	// parts is the numbers that are kept of a node.
	parts int
	slots []slot
}

// A slot is one level. Each row has V, then the left and right neighbours on each axis, so that it is written in one run.
type slot struct {
	level  int
	values []float64
}

// Cache keeps some nodes, and if asked their neighbours, on the multiples of every that the last pass went through.
// It keeps no more numbers than two levels have, and shortens the passes to suit. It returns nil unless each axis
// has an ascending list, and there is room for a pass that is at least twice every.
func (p *Plan) Cache(nodes [][]int, every int, neighbours bool) *LevelCache {
	c := &LevelCache{nodes: nodes, every: every, parts: 1}
	if neighbours {
		c.parts += 2 * len(nodes)
	}
	length := c.parts
	for _, list := range nodes {
		if list == nil || !slices.IsSorted(list) || len(slices.Compact(slices.Clone(list))) < len(list) {
			return nil
		}
		length *= len(list)
	}
	if p.Depth == 1 || every < 1 || nodes == nil {
		return nil
	}
	room := int(2*p.ghosts.Size()) / length
	if room < 2 {
		return nil
	}
	count := min(room, ceilDiv(p.Depth, every))
	p.Depth = min(p.Depth, count*every)
	for k, list := range nodes[:len(nodes)-1] {
		c.place = append(c.place, slices.Repeat([]int32{-1}, p.ghosts.Axes[k].Nodes))
		for i, node := range list {
			c.place[k][node] = int32(i)
		}
	}
	for values := range slices.Chunk(kernel.NewRow(count*length), length) { // one row, since each is padded to huge pages
		c.slots = append(c.slots, slot{-1, values})
	}
	p.caches = append(p.caches, c)
	return c
}

func (c *LevelCache) slotFor(level int) *slot { return &c.slots[level/c.every%len(c.slots)] }

// Holds tells whether a level is kept.
func (c *LevelCache) Holds(level int) bool { return level >= 0 && c.slotFor(level).level == level }

// cachesByStep lists, for each step of a pass, the caches of the level from which it starts. The first level is stored anyway.
func (p *Plan) cachesByStep(pass Pass) [][]*LevelCache {
	byStep := make([][]*LevelCache, len(pass.Instants)+1)
	for step := 2; step < len(byStep); step++ {
		for _, c := range p.caches {
			if level := pass.Level - step + 1; level%c.every == 0 {
				c.slotFor(level).level, byStep[step] = -1, append(byStep[step], c)
			}
		}
	}
	return byStep
}

// record copies from the row that starts at node, within the given columns.
func (c *LevelCache) record(level int, row *hamiltonian.Row, node *formula.Index, columns span) {
	last, offset := len(c.place), 0
	for k, place := range c.place {
		if place[node[k]] < 0 {
			return
		}
		offset = (offset + int(place[node[k]])) * len(c.nodes[k+1])
	}
	list := c.nodes[last]
	from, _ := slices.BinarySearch(list, columns.from)
	to, _ := slices.BinarySearch(list, columns.to)
	into, width, first := c.slotFor(level).values[offset*c.parts+from:], len(list), node[last]
	list = list[from:max(from, to)] // a strip in the margin has none
	gather(into, row.Centre, list, first)
	for k := range c.parts / 2 {
		gather(into[(1+2*k)*width:], row.Left[k], list, first)
		gather(into[(2+2*k)*width:], row.Right[k], list, first)
	}
}

// gather picks some columns from a row that starts at the column first.
func gather(into, row []float64, columns []int, first int) {
	into = into[:len(columns)]
	for i, column := range columns {
		into[i] = row[column-first]
	}
}

// Load sets a row to n nodes of one row of the selection, on a level that is kept.
func (c *LevelCache) Load(level int, row *hamiltonian.Row, offset, n int) {
	width := len(c.nodes[len(c.nodes)-1])
	values := c.slotFor(level).values[offset/width*width*c.parts+offset%width:]
	part := func(which int) []float64 { return values[which*width:][:n] }
	row.Centre = part(0)
	for k := range c.parts / 2 {
		row.Left[k], row.Right[k] = part(1+2*k), part(2+2*k)
	}
}

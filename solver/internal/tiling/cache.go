package tiling

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

// A LevelCache copies some nodes out of the tiles on the levels that a pass goes through.
// A fine reference can so take long passes, though coarse meshes read it every few levels.
type LevelCache struct {
	nodes      [][]int
	every      int
	neighbours bool
	// place is, for each axis but the last, where a node stands in the selection, or -1.
	place [][]int32
	size  int
	slots []slot
}

// A slot has V on one level, then the left and right neighbours on each axis.
type slot struct {
	level  int
	values []float64
}

// Cache keeps some nodes, and if asked their neighbours, on the multiples of every that the last pass went through.
// It returns nil unless each axis has an ascending list, and all that it keeps is smaller than one level.
func (p *Plan) Cache(nodes [][]int, every int, neighbours bool) *LevelCache {
	c := &LevelCache{nodes: nodes, every: every, neighbours: neighbours, size: 1}
	for _, list := range nodes {
		if list == nil || !slices.IsSorted(list) || len(slices.Compact(slices.Clone(list))) < len(list) {
			return nil
		}
		c.size *= len(list)
	}
	length, count := c.size*(1+2*len(nodes)), p.Depth/max(every, 1)+1
	if p.Depth == 1 || every < 1 || nodes == nil || float64(length*count) > p.ghosts.Size() {
		return nil
	}
	for k, list := range nodes[:len(nodes)-1] {
		c.place = append(c.place, slices.Repeat([]int32{-1}, p.ghosts.Axes[k].Nodes))
		for i, node := range list {
			c.place[k][node] = int32(i)
		}
	}
	for range count {
		c.slots = append(c.slots, slot{-1, make([]float64, length)})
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
	into := c.slotFor(level).values[offset:]
	gather := func(which int, source []float64) {
		for i := from; i < to; i++ {
			into[which*c.size+i] = source[list[i]-node[last]]
		}
	}
	gather(0, row.Centre)
	for k := 0; k <= last && c.neighbours; k++ {
		gather(1+2*k, row.Left[k])
		gather(2+2*k, row.Right[k])
	}
}

// Load sets a row to n nodes of the selection on a level that is kept.
func (c *LevelCache) Load(level int, row *hamiltonian.Row, offset, n int) {
	values := c.slotFor(level).values
	part := func(which int) []float64 { return values[which*c.size+offset:][:n] }
	row.Centre = part(0)
	for k := range c.nodes {
		row.Left[k], row.Right[k] = part(1+2*k), part(2+2*k)
	}
}

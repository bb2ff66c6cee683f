package solver

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

// A tap copies a probe's nodes, with their neighbours, out of the tiles on the levels that a pass goes through.
// A fine reference can so take long passes, though coarse meshes read it every few levels.
type tap struct {
	*Probe
	// place is, for each axis but the last, where a node stands in the selection, or -1.
	place [][]int32
	size  int
	// takes are the levels of the last pass. Each has V, then the left and right neighbours on each axis.
	takes []take
}

type take struct {
	level  int
	values []float64
}

// Tap asks the solver to keep the selection on the multiples of every that its last pass went through, for Seek.
// It reports whether it will: that takes ascending lists of nodes, few enough to be kept in no more than one level.
func (p *Probe) Tap(every int) bool {
	s, t := p.solver, &tap{Probe: p, size: p.lattice.Size()}
	length, count := t.size*(1+2*len(p.lattice)), s.tiling.depth/max(every, 1)+1
	if s.tiling.depth == 1 || every < 1 || p.want.Exact || p.want.Nodes == nil || length*count > len(s.value) {
		return false
	}
	for k, list := range p.want.Nodes {
		if list == nil || !slices.IsSorted(list) || len(slices.Compact(slices.Clone(list))) < len(list) {
			return false
		}
		if k < len(p.lattice)-1 {
			t.place = append(t.place, slices.Repeat([]int32{-1}, s.grid.Nodes[k]))
			for i, node := range list {
				t.place[k][node] = int32(i)
			}
		}
	}
	for range count {
		t.takes = append(t.takes, take{-1, make([]float64, length)})
	}
	p.every, p.tap, s.taps = every, t, append(s.taps, t)
	return true
}

// Seek makes Read read, until the next Seek, the solver's own level, or one that Tap has kept. It reports whether the level is at hand.
func (p *Probe) Seek(level int) bool {
	if p.sought = nil; p.tap != nil && level >= 0 && p.tap.takeFor(level).level == level {
		p.sought = p.tap.takeFor(level)
	}
	return p.sought != nil || level == p.solver.level
}

func (t *tap) takeFor(level int) *take { return &t.takes[level/t.every%len(t.takes)] }

// tapsByStep lists, for each step of a pass, the taps of the level from which it starts. The first level is stored anyway.
func (s *Solver) tapsByStep(depth int) [][]*tap {
	byStep := make([][]*tap, depth+1)
	for step := 2; step <= depth; step++ {
		for _, t := range s.taps {
			if level := s.level - step + 1; level%t.every == 0 {
				t.takeFor(level).level, byStep[step] = -1, append(byStep[step], t)
			}
		}
	}
	return byStep
}

// record copies from the row that starts at node, within the given columns.
func (t *tap) record(level int, row *hamiltonian.Row, node *formula.Index, columns span) {
	last, offset := len(t.place), 0
	for k, place := range t.place {
		if place[node[k]] < 0 {
			return
		}
		offset = (offset + int(place[node[k]])) * len(t.want.Nodes[k+1])
	}
	list := t.want.Nodes[last]
	from, _ := slices.BinarySearch(list, columns.from)
	to, _ := slices.BinarySearch(list, columns.to)
	into := t.takeFor(level).values[offset:]
	gather := func(which int, source []float64) {
		for i := from; i < to; i++ {
			into[which*t.size+i] = source[list[i]-node[last]]
		}
	}
	gather(0, row.Centre)
	for k := 0; k <= last && (t.want.Control || t.want.Slopes); k++ {
		gather(1+2*k, row.Left[k])
		gather(2+2*k, row.Right[k])
	}
}

// replay sets a row to n nodes of a take.
func (t *tap) replay(from *take, row *hamiltonian.Row, offset, n int) {
	part := func(which int) []float64 { return from.values[which*t.size+offset:][:n] }
	row.Centre = part(0)
	for k := range t.lattice {
		row.Left[k], row.Right[k] = part(1+2*k), part(2+2*k)
	}
}

package solver

import (
	"sync/atomic"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/par"
)

// A step costs less arithmetic than memory traffic, so a pass takes several steps on one tile while it is in cache.
// Each tile also recomputes a margin of its neighbours, so tiles need no barrier between steps, and every node
// goes through the same operations however the grid is cut.

// The roles that up to three axes have in a tile. It is swept along the slow one, and its rows lie along the last.
const (
	slow = iota
	middle
	fast
	roles
)

const (
	maxDepth   = 128
	longRow    = 2 * formula.MaxRow // two of which fit in L1
	cacheBytes = 768 << 10          // of a core's L2
)

type span struct{ from, to int }

func (s span) holds(i int) bool { return s.from <= i && i < s.to }

type tile [roles]span

type tiling struct {
	cheap bool
	// depth is the most steps in a pass. It is 1 where there are no tiles.
	depth int
	tiles []tile
	// axis is the state that has each role, or -1.
	axis [roles]int
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
func toVector(n int) int   { return (n + 7) &^ 7 }

func (s *Solver) chooseTiling() tiling {
	m, nodes := s.model, s.grid.Nodes
	t := tiling{cheap: m.hamiltonian.Cheap(), depth: 1}
	if !t.cheap || len(m.method.stages) > 1 || m.method.radius > 1 || len(nodes) > roles {
		return t
	}
	// A row of a level needs two rows of V in the ring, and one of each coefficient that fills the grid.
	perNode := 8 * (2 + int(cachedNumbers(s.grid, s.operators[0].Coefficients)/s.grid.Size()))
	shares := 1
	if s.threads > 1 && len(s.value) > 32<<10 {
		shares = s.threads
	}
	var most [roles]int
	switch len(nodes) {
	case 1:
		t.depth = maxDepth
		most[fast] = longRow - 2*t.depth
	case 2:
		most[slow], most[fast] = ceilDiv(nodes[0], shares), formula.MaxRow-64
		t.depth = min(64, cacheBytes/(perNode*min(nodes[1], most[fast])), most[slow]/12)
	case 3:
		most[slow], most[fast] = nodes[0], formula.MaxRow/2
		t.depth = min(4, nodes[0]/12)
		most[middle] = min(ceilDiv(nodes[1], shares), max(16, cacheBytes/(4*perNode*min(nodes[2], most[fast]))))
	}
	t.depth = max(t.depth, 1)
	t.cut(nodes, most)
	return t
}

// cut divides the grid into tiles of nearly equal size, with about the given most nodes along each role.
func (t *tiling) cut(nodes []int, most [roles]int) {
	t.axis = [][roles]int{{-1, -1, 0}, {0, -1, 1}, {0, 1, 2}}[len(nodes)-1]
	t.tiles = []tile{{{0, 1}, {0, 1}, {0, 1}}}
	for role, k := range t.axis {
		if k < 0 {
			continue
		}
		width := ceilDiv(nodes[k], ceilDiv(nodes[k], most[role]))
		if role == fast {
			width = toVector(width)
		}
		var tiles []tile
		for _, part := range t.tiles {
			for from := 0; from < nodes[k]; from += width {
				part[role] = span{from, min(from+width, nodes[k])}
				tiles = append(tiles, part)
			}
		}
		t.tiles = tiles
	}
}

// stepTiles takes several Euler steps into spare[0], and reports whether it finished with every number finite.
func (s *Solver) stepTiles(depth int) bool {
	instants := make([]formula.Instant, depth)
	for i := range instants {
		t := s.grid.Time(s.level - i)
		if instants[i] = s.program.At(t); i > 0 && s.faces.fill(i, t) != nil {
			return false
		}
	}
	var faulty atomic.Bool
	taps := s.tapsByStep(depth)
	par.For(s.threads, len(s.tiling.tiles), func(worker, i int) {
		u := s.updater(worker)
		if finished := newWave(u, s.tiling.tiles[i], instants, taps).sweep(); !u.allFinite() || !finished {
			faulty.Store(true)
		}
	})
	if faulty.Load() || s.stopped() {
		return false
	}
	for step, list := range taps {
		for _, t := range list {
			t.takeFor(s.level-step+1).level, s.passed = s.level-step+1, depth
		}
	}
	return true
}

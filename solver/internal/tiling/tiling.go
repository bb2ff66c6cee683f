// Package tiling takes several Euler steps in one sweep over memory.
//
// A step costs less arithmetic than memory traffic, so a pass takes several steps on one tile while it is in cache.
// Each tile also recomputes a margin of its neighbours, so tiles need no barrier between steps, and every node
// goes through the same operations however the grid is cut.
package tiling

import (
	"sync/atomic"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// The roles that up to three axes have in a tile. It is swept along the slow one, and its rows lie along the last.
const (
	slow = iota
	middle
	fast
	roles
)

const (
	// MaxDepth is the most steps in a pass.
	MaxDepth   = 128
	longRow    = 1792      // two of which fit in an L1 of 32 KiB, with room to spare
	cacheBytes = 768 << 10 // of a core's L2
)

type span struct{ from, to int }

func (s span) holds(i int) bool { return s.from <= i && i < s.to }

type tile [roles]span

// An Update is the scheme, for one goroutine.
type Update struct {
	// Near is set to V around some nodes of a row. Add then sets out to acc + Δt·H there.
	Near *hamiltonian.Row
	Add  func(out, acc []float64, instant formula.Instant, node *formula.Index)
}

// Work is what a step is like.
type Work struct {
	// Fields is the number of coefficients that fill the grid.
	Fields int
	// OneLoop tells that Add reads all of a node before it writes it, and has no scratch row.
	OneLoop bool
	Update  func(worker int) Update
}

// Plan is a grid cut into tiles.
type Plan struct {
	// Depth is the most steps in a pass. It is 1 where there are no tiles.
	Depth int
	// Visit, unless it is nil, is given V around each piece of the levels between the two ends of a pass. It needs CutAtPieces.
	// If it returns false, the pass fails.
	Visit func(worker, level int, near *hamiltonian.Row, node *formula.Index) bool

	work    Work
	ghosts  *grid.Ghosts
	threads int
	tiles   []tile
	// most is what Cut was given, and atPieces tells that rows are cut where their lattice cuts them.
	most     [roles]int
	atPieces bool
	// axis is the state that has each role, or -1.
	axis    [roles]int
	buffers []buffers
	caches  []*LevelCache
}

// buffers are one worker's.
type buffers struct {
	rings, row []float64
	past       [roles][]float64
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
func toVector(n int) int   { return (n + 7) &^ 7 }

// New chooses tiles for a scheme of one stage that reads only its nearest neighbours.
func New(ghosts *grid.Ghosts, threads int, work Work) *Plan {
	p := &Plan{Depth: 1, work: work, ghosts: ghosts, threads: threads, buffers: make([]buffers, threads)}
	nodes := func(k int) int { return ghosts.Axes[k].Nodes }
	// A row of a level needs two rows of V in the ring, and one of each coefficient that fills the grid.
	perNode, shares := 8*(2+work.Fields), 1
	if ghosts.Size() > 32<<10 {
		shares = threads
	}
	var most [roles]int
	depth := 1
	switch len(ghosts.Axes) {
	case 1:
		depth = MaxDepth
		most[fast] = longRow - 2*depth
	case 2:
		most[slow], most[fast] = ceilDiv(nodes(0), shares), formula.MaxRow-64
		depth = min(64, cacheBytes/(perNode*min(nodes(1), most[fast])), most[slow]/12)
	case 3:
		most[slow], most[fast] = nodes(0), formula.MaxRow/2
		depth = min(4, nodes(0)/12)
		most[middle] = min(ceilDiv(nodes(1), shares), max(16, cacheBytes/(4*perNode*min(nodes(2), most[fast]))))
	}
	p.Cut(depth, most)
	return p
}

// Cut divides the grid into tiles of nearly equal size, with about the given most nodes along each role.
func (p *Plan) Cut(depth int, most [roles]int) {
	axes := p.ghosts.Axes
	if len(axes) > roles {
		return
	}
	p.Depth, p.axis = max(depth, 1), [][roles]int{{-1, -1, 0}, {0, -1, 1}, {0, 1, 2}}[len(axes)-1]
	p.most, p.tiles = most, []tile{{{0, 1}, {0, 1}, {0, 1}}}
	for role, k := range p.axis {
		if k < 0 {
			continue
		}
		nodes := axes[k].Nodes
		width := ceilDiv(nodes, ceilDiv(nodes, most[role]))
		if role == fast && p.atPieces {
			width = formula.MaxRow
		} else if role == fast {
			width = toVector(width)
		}
		var tiles []tile
		for _, part := range p.tiles {
			for from := 0; from < nodes; from += width {
				part[role] = span{from, min(from+width, nodes)}
				tiles = append(tiles, part)
			}
		}
		p.tiles = tiles
	}
}

// CutAtPieces makes each row of a tile one piece of the grid's lattice, so that a sum over it is the same as without tiles.
func (p *Plan) CutAtPieces() {
	if !p.atPieces {
		p.atPieces = true
		p.Cut(p.Depth, p.most)
	}
}

// A Pass is the steps from one level.
type Pass struct {
	Earlier, Later []float64
	Level          int
	// Instants has an entry for each step, as the ghosts have a slot.
	Instants []formula.Instant
	Stop     <-chan struct{}
}

// Run reports whether the pass came to its end with every number finite.
func (p *Plan) Run(pass Pass) bool {
	var faulty atomic.Bool
	caches := p.cachesByStep(pass)
	par.For(p.threads, len(p.tiles), func(worker, i int) {
		if !p.newWavefront(worker, p.tiles[i], &pass, caches).sweep() {
			faulty.Store(true)
		}
	})
	if faulty.Load() || par.Stopped(pass.Stop) {
		return false
	}
	for step, list := range caches {
		for _, cache := range list {
			cache.slotFor(pass.Level - step + 1).level = pass.Level - step + 1
		}
	}
	return true
}

func allFinite(row []float64) bool { return kernel.FirstNonFinite(row) < 0 }

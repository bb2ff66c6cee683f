package hamiltonian

import (
	"cmp"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// By the number of controls in a block: the cells of the scan along each, the factor by which its points
// crowd towards 0, and the most wells that are refined.
var (
	crowding  = [formula.MaxControls + 1]float64{1: 4, 4, 12, 1000, math.Inf(1), math.Inf(1)}
	scanCells = [formula.MaxControls + 1]int{1: 128, 24, 10, 6, 4, 4}
	maxWells  = [formula.MaxControls + 1]int{1: 80, 16, 12, 8, 6, 6}
)

// A scanGrid is the controls at which the search first looks.
type scanGrid struct {
	nodes   [][]float64
	strides []int
	size    int
}

func newScanGrid(r *region) *scanGrid {
	g, cells := &scanGrid{size: 1}, scanCells[r.n]
	for j := range r.n {
		width := (r.hi[j] - r.lo[j]) / float64(cells)
		nodes := []float64{r.lo[j], r.hi[j], 0}
		for i := 1; i < cells; i++ {
			if a := r.lo[j] + float64(i)*width; math.Abs(a) > 1e-6*width {
				nodes = append(nodes, a)
			}
		}
		// Narrow wells lie beside 0, where costs have kinks and a speed makes the heading irrelevant.
		for near := width / crowding[r.n]; near > width/2000; near /= crowding[r.n] {
			nodes = append(nodes, -near, near)
		}
		nodes = slices.DeleteFunc(nodes, func(a float64) bool { return a < r.lo[j] || a > r.hi[j] })
		slices.Sort(nodes)
		nodes = slices.Compact(nodes)
		g.nodes, g.strides, g.size = append(g.nodes, nodes), append(g.strides, g.size), g.size*len(nodes)
	}
	return g
}

func (g *scanGrid) index(p, j int) int { return p / g.strides[j] % len(g.nodes[j]) }

func (g *scanGrid) point(p int) (a point) {
	for j, nodes := range g.nodes {
		a[j] = nodes[g.index(p, j)]
	}
	return a
}

// A searcher scans the whole region, and then refines each well that the scan shows.
type searcher struct {
	refiner
	value  *objective
	grid   *scanGrid
	points []point
	// scanned has a row of lanes for each point of the grid.
	scanned, lowest, highest, neighbour []float64
	wells                               [][]int
}

func (t *numerical) search(b *builder, forControl bool) func() finder {
	value, withGradient := t.objectives(b)
	grid := newScanGrid(&t.region)
	return func() finder {
		s := &searcher{refiner: refiner{objective: withGradient()}, value: value(), grid: grid}
		if forControl {
			s.shortening = Tie
		}
		return s.find
	}
}

func (s *searcher) find(found []candidate, lanes []lane, row *Row, within *region) []candidate {
	if s.points == nil || s.region != *within {
		s.region, s.points = *within, s.points[:0]
		for p := range s.grid.size {
			s.points = append(s.points, within.pull(s.grid.point(p)))
		}
	}
	s.value.load(row, lanes)
	if !s.scan(len(lanes), row) {
		return found
	}
	s.findWells(len(lanes))
	s.descents = s.descents[:0]
	for i, l := range lanes {
		for _, p := range s.wells[i] {
			s.descents = append(s.descents, s.start(l, p, s.scanned[p*len(lanes)+i], s.highest[i]-s.lowest[i]))
		}
	}
	s.refine(row)

	origin, descents := within.origin(), s.descents
	atOrigin := s.value.at(&origin)[0]
	for i, l := range lanes {
		// A cost that is not finite somewhere must not leave a plausible minimum.
		found = append(found, candidate{l.node, origin, kernel.At(atOrigin, i) + 0*(s.highest[i]-s.lowest[i])})
		for range s.wells[i] {
			d := &descents[0]
			found, descents = append(found, candidate{l.node, d.best, d.least - s.shortening*d.best.length()}), descents[1:]
		}
	}
	return found
}

func resize(row []float64, n int) []float64 { return slices.Grow(row[:0], n)[:n] }

func (s *searcher) scan(lanes int, row *Row) (finished bool) {
	s.scanned, s.lowest, s.highest = resize(s.scanned, s.grid.size*lanes), resize(s.lowest, lanes), resize(s.highest, lanes)
	penalty := []float64{0}
	for p := range s.points {
		h := s.scanned[p*lanes:][:lanes]
		penalty[0] = s.shortening * s.points[p].length()
		kernel.Add(h, s.value.at(&s.points[p])[0], penalty)
		if p == 0 {
			copy(s.lowest, h)
			copy(s.highest, h)
		}
		kernel.Min(s.lowest, s.lowest, h)
		kernel.Max(s.highest, s.highest, h)
		if p%256 == 255 && row.stopped() {
			return false
		}
	}
	return true
}

// findWells lists for each lane the lowest of the points that have no lower neighbour.
func (s *searcher) findWells(lanes int) {
	for len(s.wells) < lanes {
		s.wells = append(s.wells, nil)
	}
	for i := range lanes {
		s.wells[i] = s.wells[i][:0]
	}
	s.neighbour = resize(s.neighbour, 2*lanes)
	before, after, infinity := s.neighbour[:lanes], s.neighbour[lanes:], []float64{math.Inf(1)}
	for p := range s.points {
		lower, upper := infinity, infinity
		for j, stride := range s.grid.strides {
			i := s.grid.index(p, j)
			if i > 0 {
				kernel.Min(before, lower, s.scanned[(p-stride)*lanes:][:lanes])
				lower = before
			}
			if i < len(s.grid.nodes[j])-1 {
				kernel.Min(after, upper, s.scanned[(p+stride)*lanes:][:lanes])
				upper = after
			}
		}
		// Strictly lower on one side only, so that a plateau counts once.
		h := s.scanned[p*lanes:][:lanes]
		kernel.Less(before, h, lower)
		kernel.LessEqual(after, h, upper)
		kernel.Mul(before, before, after)
		for i, isWell := range before {
			if isWell == 1 {
				s.wells[i] = append(s.wells[i], p)
			}
		}
	}
	for i, wells := range s.wells[:lanes] {
		if most := maxWells[s.region.n]; len(wells) > most {
			slices.SortStableFunc(wells, func(p, q int) int { return cmp.Compare(s.scanned[p*lanes+i], s.scanned[q*lanes+i]) })
			s.wells[i] = wells[:most]
		}
	}
}

// start begins a descent that covers the cells around a point of the grid.
func (s *searcher) start(l lane, p int, h, spread float64) descent {
	d := descent{lane: l, best: s.points[p], least: h, noise: 1e-15 * (math.Abs(h) + spread), tolerance: min(1e-11, 1e-13*spread)}
	if s.shortening > 0 {
		d.tolerance = min(1e-18, d.tolerance) // the shortening must be felt
	}
	for j, nodes := range s.grid.nodes {
		i := s.grid.index(p, j)
		d.reach[j] = 1.02 * max(nodes[i]-nodes[max(i-1, 0)], nodes[min(i+1, len(nodes)-1)]-nodes[i])
		if n := float64(s.region.n); n > 1 {
			d.reach[j] = 1.5 * math.Sqrt(n) * (s.region.hi[j] - s.region.lo[j]) / float64(scanCells[s.region.n])
		}
	}
	d.surround(s.region.n)
	return d
}

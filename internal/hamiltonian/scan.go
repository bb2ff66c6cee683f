package hamiltonian

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// By the number of controls in a block: the cells of the scan along each, the factor by which its points
// crowd towards 0, and the most wells that are refined.
var (
	scanCells = [formula.MaxControls + 1]int{1: 128, 24, 10, 6, 4, 4}
	crowding  = [formula.MaxControls + 1]float64{1: 4, 4, 12, 1000, math.Inf(1), math.Inf(1)}
	maxWells  = [formula.MaxControls + 1]int{1: 80, 16, 12, 8, 6, 6}
)

// A scanGrid is the controls at which the search first looks.
type scanGrid struct {
	region
	nodes   [][]float64
	strides []int
	// points has a row for each control, with the grid pulled into the balls.
	points       [][]float64
	lengths      []float64
	size, origin int
}

func newScanGrid(r *region) *scanGrid {
	g, cells, origin := &scanGrid{region: *r, size: 1, points: make([][]float64, r.n)}, scanCells[r.n], r.origin()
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
		g.origin += g.size * slices.Index(nodes, origin[j])
		g.nodes, g.strides, g.size = append(g.nodes, nodes), append(g.strides, g.size), g.size*len(nodes)
	}
	for p := range g.size {
		var a point
		for j, nodes := range g.nodes {
			a[j] = nodes[g.index(p, j)]
		}
		a = r.pull(a)
		for j := range g.points {
			g.points[j] = append(g.points[j], a[j])
		}
		g.lengths = append(g.lengths, a.length())
	}
	return g
}

func (g *scanGrid) index(p, j int) int { return p / g.strides[j] % len(g.nodes[j]) }

func (g *scanGrid) point(p int) (a point) {
	for j, row := range g.points {
		a[j] = row[p]
	}
	return a
}

// A well is a point of the grid that has no lower neighbour in a lane.
type well struct{ lane, point int32 }

// A scanner evaluates H on the whole grid, and lists the wells. It serves one goroutine.
type scanner struct {
	objective *objective
	grid      *scanGrid
	plans     scanPlans
	// values has a row of lanes for each point of the grid.
	values       []float64
	lanes, pitch int
	wells        []well
	// broken is the lanes in which H is NaN somewhere.
	broken                     []int
	marks, neighbours, weights []float64
}

func (s *scanner) row(p int) []float64    { return s.values[p*s.pitch:][:s.lanes] }
func (s *scanner) at(p, lane int) float64 { return s.values[p*s.pitch+lane] }

// scan reports whether it finished.
func (s *scanner) scan(work *task) bool {
	if s.grid == nil || s.grid.region != *work.within {
		s.grid = newScanGrid(work.within)
	}
	s.lanes, s.pitch, s.weights = len(work.lanes), (len(work.lanes)+7)&^7, s.weights[:0]
	if size := s.grid.size * s.pitch; len(s.values) < size {
		s.values = kernel.NewRow(size + size/4)
	}
	for i := 0; work.shortening != nil && i < s.lanes; i++ {
		s.weights = append(s.weights, work.shortening[work.lanes[i].node])
	}
	s.objective.load(work, work.lanes)
	plan := s.plans.of(s.objective.laneFormulas)
	for from := 0; from < s.grid.size; from += 256 {
		if s.evaluate(plan, from, min(from+256, s.grid.size)); work.row.stopped() {
			return false
		}
	}
	s.findWells()
	return true
}

func (s *scanner) evaluate(plan *scanPlan, from, to int) {
	plan.start(s.objective.laneFormulas, s.grid.points, from, to)
	for p := from; p < to; p++ {
		h := s.row(p)
		if s.objective.finish(h, plan.at(p-from, s.lanes)); len(s.weights) > 0 {
			kernel.AddProduct(h, h, kernel.Zero, s.weights, s.grid.lengths[p:p+1])
		}
	}
}

// marksAtOnce is the bits that a float64 holds as a whole number.
const marksAtOnce = 52

var noNeighbour = []float64{math.Inf(1)}

// findWells lists the lowest wells of each lane, lane by lane.
func (s *scanner) findWells() {
	words := (s.grid.size + marksAtOnce - 1) / marksAtOnce
	s.marks, s.neighbours = resize(s.marks, words*s.lanes), resize(s.neighbours, 2*s.lanes)
	clear(s.marks)
	for p := s.grid.size - 1; p >= 0; p-- {
		marks := s.marks[p/marksAtOnce*s.lanes:][:s.lanes]
		kernel.MarkWells(marks, marks, s.row(p), s.lowestNeighbour(p, -1, s.neighbours[:s.lanes]), s.lowestNeighbour(p, 1, s.neighbours[s.lanes:]))
	}
	s.wells, s.broken = s.wells[:0], s.broken[:0]
	for lane := range s.lanes {
		first := len(s.wells)
		for word := range words {
			marks := s.marks[word*s.lanes+lane]
			if math.IsNaN(marks) {
				s.wells, s.broken = s.wells[:first], append(s.broken, lane)
				break
			}
			for set := uint64(int64(marks)); set != 0; set &= set - 1 {
				s.wells = append(s.wells, well{int32(lane), int32(word*marksAtOnce + bits.TrailingZeros64(set))})
			}
		}
		if most := first + maxWells[s.grid.n]; len(s.wells) > most {
			slices.SortStableFunc(s.wells[first:], func(v, w well) int { return cmp.Compare(s.at(int(v.point), lane), s.at(int(w.point), lane)) })
			s.wells = s.wells[:most]
		}
	}
}

// lowestNeighbour looks from a point to one side along each control.
func (s *scanner) lowestNeighbour(p, side int, scratch []float64) []float64 {
	if next := p + side; s.grid.n == 1 && 0 <= next && next < s.grid.size {
		return s.row(next)
	}
	lowest, seen := noNeighbour, false
	for j, stride := range s.grid.strides {
		if i := s.grid.index(p, j) + side; i < 0 || i >= len(s.grid.nodes[j]) {
			continue
		}
		if neighbour := s.row(p + side*stride); seen {
			kernel.Min(scratch, lowest, neighbour)
			lowest = scratch
		} else {
			lowest, seen = neighbour, true
		}
	}
	return lowest
}

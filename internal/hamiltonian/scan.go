package hamiltonian

import (
	"math"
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
	// For a single control, even tells that the two points to each side of a point lie a cell apart.
	cell float64
	even []bool
}

func newScanGrid(r *region, cells int) *scanGrid {
	g, origin := &scanGrid{region: *r, size: 1, points: make([][]float64, r.n)}, r.origin()
	for j := range r.n {
		width := (r.hi[j] - r.lo[j]) / float64(cells)
		nodes := []float64{r.lo[j], r.hi[j], 0}
		for i := 1; i < cells; i++ {
			if a := r.lo[j] + float64(i)*width; math.Abs(a) > 1e-6*width {
				nodes = append(nodes, a)
			}
		}
		// Narrow wells lie beside 0, where costs have kinks and a speed makes the heading irrelevant. A coarse scan leaves them to the fine one.
		for near := width / crowding[r.n]; near > width/2000 && cells == scanCells[r.n]; near /= crowding[r.n] {
			nodes = append(nodes, -near, near)
		}
		if g.cell = width; r.n == 1 {
			nodes = append(nodes, r.lo[j]+0x1p-29*width, r.hi[j]-0x1p-29*width) // these show the slope at each end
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
		g.lengths, g.even = append(g.lengths, a.length()), append(g.even, r.n == 1 && 2 <= p && p < g.size-2)
		for i := p - 2; g.even[p] && i < p+2; i++ {
			g.even[p] = math.Abs(g.nodes[0][i+1]-g.nodes[0][i]-g.cell) < 1e-9*g.cell
		}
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

// A scanner evaluates H on the whole grid, and lists the wells. It serves one goroutine.
type scanner struct {
	objective *objective
	cells     int
	grid      *scanGrid
	plans     scanPlans
	// values has a row of lanes for each point of the grid.
	values       []float64
	lanes, pitch int
	wells        []well
	// broken is the lanes in which H is NaN somewhere.
	broken                     []int
	marks, neighbours, weights []float64
	// inWindows lists its places, and has for some of them their lanes, and rows for H and the controls.
	places []well
	copies []lane
	rows   [][]float64
}

func (s *scanner) row(p int) []float64    { return s.values[p*s.pitch:][:s.lanes] }
func (s *scanner) at(p, lane int) float64 { return s.values[p*s.pitch+lane] }

func (s *scanner) start(work *task) {
	if s.grid == nil || s.grid.region != *work.within {
		s.grid = newScanGrid(work.within, s.cells)
	}
	s.lanes, s.pitch, s.weights = len(work.lanes), (len(work.lanes)+7)&^7, s.weights[:0]
	if size := s.grid.size * s.pitch; len(s.values) < size {
		s.values = kernel.NewRow(size + size/4)
	}
	for i := 0; work.shortening != nil && i < s.lanes; i++ {
		s.weights = append(s.weights, work.shortening[work.lanes[i].node])
	}
	s.marks = resize(s.marks, s.words()*s.lanes)
	clear(s.marks)
}

// scan reports whether it finished.
func (s *scanner) scan(work *task) bool {
	if s.start(work); s.lanes <= fewLanes {
		s.inWindows(work, func(int) (from, to int) { return 0, s.grid.size })
	} else {
		s.byPoint(work)
	}
	if work.row.stopped() {
		return false
	}
	if s.grid.n > 1 {
		s.markWells()
	}
	s.listWells()
	return true
}

// pointsAtOnce keeps the rows of a scan in the nearest cache. Up to fewLanes, vectors are better filled with points than with lanes.
const pointsAtOnce, fewLanes = 256, 6

// byPoint evaluates all the lanes at one point after another.
func (s *scanner) byPoint(work *task) {
	s.objective.load(work, work.lanes)
	plan := s.plans.of(s.objective.laneFormulas)
	for p := 0; p < s.grid.size && (p%pointsAtOnce != 0 || !work.row.stopped()); p++ {
		if p%pointsAtOnce == 0 {
			plan.start(s.objective.laneFormulas, s.grid.points, p, min(p+pointsAtOnce, s.grid.size))
		}
		s.objective.finish(s.row(p), plan.at(p%pointsAtOnce, s.lanes))
		s.complete(p)
	}
}

// inWindows evaluates each lane on a stretch of points of its own, and leaves H as +Inf at the others.
func (s *scanner) inWindows(work *task, window func(lane int) (from, to int)) {
	kernel.Fill(s.values[:s.grid.size*s.pitch], noNeighbour)
	s.places = s.places[:0]
	for lane := range s.lanes {
		for p, to := window(lane); p < to; p++ {
			s.places = append(s.places, well{int32(lane), int32(p)})
		}
	}
	if s.rows == nil {
		s.rows = NewRows(1 + s.grid.n)
	}
	for places := range slices.Chunk(s.places, pointsAtOnce) {
		if work.row.stopped() {
			return
		}
		s.copies = resize(s.copies, len(places))
		h, a := cutRows(s.rows, len(places))[0], s.rows[1:]
		for i, at := range places {
			s.copies[i] = work.lanes[at.lane]
		}
		for j, points := range s.grid.points {
			for i, at := range places {
				a[j][i] = points[at.point]
			}
		}
		s.objective.load(work, s.copies)
		s.objective.value(h, a)
		for i, at := range places {
			s.values[int(at.point)*s.pitch+int(at.lane)] = h[i]
		}
	}
	for p := range s.grid.size {
		s.complete(p)
	}
}

// complete adds any shortening at a point, and marks falls while their rows are in the nearest cache.
func (s *scanner) complete(p int) {
	if len(s.weights) > 0 {
		kernel.AddProduct(s.row(p), s.row(p), kernel.Zero, s.weights, s.grid.lengths[p:p+1])
	}
	if s.grid.n == 1 && (p%marksInGroup == marksInGroup-1 || p == s.grid.size-1) {
		s.markFalls(p - p%marksInGroup)
	}
}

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
	plans     map[string]*scanPlan
	uniform   []byte
	// values has a row of lanes for each point of the grid.
	values []float64
	lanes  int
	wells  []well
	// broken is the lanes in which H is NaN somewhere.
	broken                     []int
	marks, neighbours, weights []float64
}

func (s *scanner) row(p int) []float64    { return s.values[p*s.lanes:][:s.lanes] }
func (s *scanner) at(p, lane int) float64 { return s.values[p*s.lanes+lane] }

// A scanPlan splits the formulas of H in two. What is the same in every lane is evaluated once, along the points of the grid.
type scanPlan struct {
	alongPoints, alongLanes *formula.Machine
	// pointSources and laneSources say, for each leaf of the two, which leaf of the objective it is.
	// One of alongLanes that is none of them is the next output of alongPoints.
	pointSources, laneSources []int
}

func (s *scanner) plan() *scanPlan {
	o := s.objective
	s.uniform = resize(s.uniform, len(o.Leaves))
	for i, row := range o.machine.Leaves {
		if s.uniform[i] = 0; o.slot[i] >= 0 || len(row) == 1 {
			s.uniform[i] = 1
		}
	}
	if plan := s.plans[string(s.uniform)]; plan != nil {
		return plan
	}
	source := func(e *formula.Expr) int {
		return slices.IndexFunc(o.Leaves, func(leaf *formula.Expr) bool { return leaf.Key == e.Key })
	}
	isUniform := formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) bool) bool {
		if i := source(e); i >= 0 {
			return s.uniform[i] == 1
		}
		return !slices.ContainsFunc(e.Args, func(arg *formula.Expr) bool { return !recur(arg) })
	})
	plan := &scanPlan{}
	alongLanes := formula.Compile(func(e *formula.Expr) bool { return source(e) >= 0 || isUniform(e) }, o.outputs...)
	var shared []*formula.Expr
	for _, leaf := range alongLanes.Leaves {
		i := source(leaf)
		if i < 0 || o.slot[i] >= 0 {
			i, shared = -1, append(shared, leaf)
		}
		plan.laneSources = append(plan.laneSources, i)
	}
	alongPoints := formula.Compile(func(e *formula.Expr) bool { return source(e) >= 0 }, shared...)
	for _, leaf := range alongPoints.Leaves {
		plan.pointSources = append(plan.pointSources, source(leaf))
	}
	plan.alongPoints, plan.alongLanes = alongPoints.NewMachine(), alongLanes.NewMachine()
	s.plans[string(s.uniform)] = plan
	return plan
}

// scan reports whether it finished.
func (s *scanner) scan(work *task) bool {
	if s.grid == nil || s.grid.region != *work.within {
		s.grid = newScanGrid(work.within)
	}
	s.lanes = len(work.lanes)
	s.values, s.weights = resize(s.values, s.grid.size*s.lanes), s.weights[:0]
	for i := 0; work.shortening != nil && i < s.lanes; i++ {
		s.weights = append(s.weights, work.shortening[work.lanes[i].node])
	}
	s.objective.load(work.row, work.lanes)
	plan := s.plan()
	for from := 0; from < s.grid.size; from += 256 {
		if s.evaluate(plan, from, min(from+256, s.grid.size)); work.row.stopped() {
			return false
		}
	}
	s.findWells()
	return true
}

func (s *scanner) evaluate(plan *scanPlan, from, to int) {
	o := s.objective
	for leaf, i := range plan.pointSources {
		if plan.alongPoints.Leaves[leaf] = o.machine.Leaves[i]; o.slot[i] >= 0 {
			plan.alongPoints.Leaves[leaf] = s.grid.points[o.slot[i]][from:to]
		}
	}
	shared := plan.alongPoints.Run(to - from)
	for p := from; p < to; p++ {
		next := shared
		for leaf, i := range plan.laneSources {
			if i >= 0 {
				plan.alongLanes.Leaves[leaf] = o.machine.Leaves[i]
			} else {
				plan.alongLanes.Leaves[leaf], next = next[0][min(p-from, len(next[0])-1):][:1], next[1:]
			}
		}
		h := o.finish(plan.alongLanes.Run(s.lanes), s.lanes)
		if len(s.weights) == 0 {
			kernel.Fill(s.row(p), h)
		} else {
			kernel.AddProduct(s.row(p), h, kernel.Zero, s.weights, s.grid.lengths[p:p+1])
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

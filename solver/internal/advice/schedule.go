package advice

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A schedule says on which levels the edges are looked at: the first, and one in each window of levels.
// A look costs as much as a hundred updates a node, and ends a sweep over memory, so a large mesh has wide windows.
type schedule struct {
	g     *grid.Grid
	width int
	// changes tells that formulas depend on the time. A window's level is then the one on which the dynamics
	// point outwards the most, or else any, so that no pulse or period can fall between the looks.
	changes bool
	outward []func(times []float64) (sign float64, speeds []float64)
	chosen  map[int]int
}

// newSchedule also shares out the nodes of the edges, where looking at all of them each time would cost too much.
func newSchedule(e *equation.Equation, g *grid.Grid, edges []*edge) *schedule {
	s, nodes := &schedule{g: g, changes: e.Changes(), chosen: map[int]int{}}, 1.0
	for _, d := range edges {
		nodes += 100 + layers*g.Size()/float64(g.Axes[d.k].Nodes)
	}
	affordable := max(5e4, 3e-4*g.Size()*float64(g.Steps)) / nodes
	looks := min(max(affordable, 16), 256)
	if s.changes {
		looks = min(max(4*affordable, 128), 1024)
	}
	s.width = int(math.Ceil(float64(g.Steps) / looks))
	looks = float64(g.Steps / s.width)
	for _, d := range edges {
		if len(g.Axes) > 1 {
			d.parts = make([]*edgePart, int(max(1, min(8, looks/2, looks/affordable))))
		}
		if f := e.States[d.k].Dynamics.OrZero(); f.Uses&formula.Clock != 0 {
			history := equation.History(f)
			for _, p := range e.SomePoints(16) {
				p.X[d.k] = g.Axes[d.k].End(d.side)
				s.outward = append(s.outward, func(times []float64) (float64, []float64) { return float64(d.outward()), history(p.X, p.A, times) })
			}
		}
	}
	return s
}

func (s *schedule) window(level int) int { return (s.g.Steps - level) / s.width }

func (s *schedule) due(level int) bool {
	return level == s.g.Steps || level == s.levelOf(s.window(level))
}

// after is the next level that is due, or 0.
func (s *schedule) after(level int) int {
	if next := s.levelOf(s.window(level)); next < level {
		return next
	}
	return s.levelOf(s.window(level) + 1)
}

func (s *schedule) levelOf(window int) int {
	top := s.g.Steps - window*s.width
	if !s.changes || s.width == 1 || top <= 0 {
		return max(top, 0)
	}
	if _, known := s.chosen[window]; !known {
		s.chosen[window] = s.mostOutward(top, rand.New(rand.NewPCG(uint64(window), 5)))
	}
	return s.chosen[window]
}

func (s *schedule) mostOutward(top int, random *rand.Rand) (level int) {
	var levels []int
	var times []float64
	count := min(s.width, top)
	for i := range min(count, formula.MaxRow) {
		levels = append(levels, top-i*count/min(count, formula.MaxRow))
	}
	random.Shuffle(len(levels), func(i, j int) { levels[i], levels[j] = levels[j], levels[i] })
	for _, level := range levels {
		times = append(times, s.g.Time(level))
	}
	sums := make([]float64, len(times))
	for _, outward := range s.outward {
		sign, speeds := outward(times)
		for i := range sums {
			if speed := sign * kernel.At(speeds, i); speed > 0 {
				sums[i] += speed
			}
		}
	}
	return levels[slices.Index(sums, slices.Max(sums))]
}

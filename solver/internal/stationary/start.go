package stationary

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// scales are rough sizes in the problem's own units. They decide how soon the iteration ends, and not where.
type scales struct {
	// crossing is the time in which the motion crosses the domain, and running the running cost, which may be 0.
	crossing, running float64
	// far is well beyond any likely value of V.
	far float64
}

func median(sorted []float64) float64 {
	if len(sorted) == 0 {
		return 0
	}
	return sorted[len(sorted)/2]
}

func newScales(c *chain) scales {
	e := c.e
	s := scales{running: median(e.Sizes(formula.Add(e.Running.OrZero(), e.Source())))}
	for _, state := range e.States {
		width := state.Max - state.Min
		if rate := (median(e.Sizes(state.Dynamics.OrZero())) + median(e.Sizes(state.Diffusion.OrZero()))/width) / width; rate > 0 {
			s.crossing = max(s.crossing, 1/rate)
		}
	}
	s.crossing = cmp.Or(s.crossing, 1)
	for _, values := range [][]float64{c.v, c.least} {
		s.far = max(s.far, max(0, 2*equation.Widen(formula.Interval{}, values).Magnitude()))
	}
	if c.most != nil {
		s.far = max(s.far, -2*slices.Min(c.most))
	}
	lasting := 1e3 * s.crossing
	if discount := median(e.Sizes(e.Discount.OrZero())); discount > 0 {
		lasting = max(lasting, 1/discount)
	}
	s.far = cmp.Or(s.far+s.running*lasting, 1)
	return s
}

// players tells whether any control minimises, and whether any maximises.
func players(e *equation.Equation) (minimiser, maximiser bool) {
	for _, c := range e.Controls {
		minimiser, maximiser = minimiser || !c.Maximise, maximiser || c.Maximise
	}
	return minimiser, maximiser
}

// start sets a first guess. With diffusion that is the solution on a coarser grid, since policy iteration moves the edge
// of the region where a bound holds by only one node at a time.
func (it *iteration) start(ctx context.Context) error {
	it.flatEnds = it.hasStraightEnds()
	var cells []int
	for _, axis := range it.g.Axes {
		cells = append(cells, max((axis.Cells+1)/2, min(axis.Cells, 8)))
	}
	if !it.e.Diffuses() || slices.Max(cells) <= 8 {
		return it.sweepFromFar(ctx)
	}
	g := it.e.Grid(cells, 1)
	coarse, err := converged(ctx, it.e, g)
	if err != nil || !equation.Finite(coarse.v...) {
		return it.sweepFromFar(ctx) // the fault may be the coarse grid's alone
	}
	for _, i := range it.free(nil) {
		it.v[i] = it.bounded(i, g.Interpolate(coarse.v, it.g.Point(int(i))))
	}
	return nil
}

// provenRight tells that the guess solves the problem for a running cost that differs from its own by a tiny share.
// If the scheme is monotone and that cost keeps away from 0, V is then off by no larger a share. Sweeps often get that far.
func (it *iteration) provenRight() bool {
	running := it.e.Running.OrZero().Bounds(it.e.Parts.Box)
	allowed := 10 * settled * max(running.Lo, -running.Hi)
	if !(allowed > 0) || it.e.Manufactured || it.hasStraightEnds() {
		return false
	}
	it.policy.nodes = it.free(it.policy.nodes[:0])
	for nodes := range slices.Chunk(it.policy.nodes, formula.MaxRow) {
		if it.evaluate(nodes) != nil {
			return false
		}
		for j, i := range nodes {
			gap := math.Abs(it.bounded(i, it.target(j, it.time)) - it.v[i])
			if roundOff := 1e-16 * math.Abs(it.v[i]); it.outflow[j] == 0 || !((gap+roundOff)*it.outflow[j] <= allowed) {
				return false
			}
		}
	}
	return true
}

// sweepFromFar starts from a value that is worse than any other, and lets fronts spread from the nodes that have a better one.
func (it *iteration) sweepFromFar(ctx context.Context) error {
	s, worst := it.sweeper, it.far
	minimiser, maximiser := players(it.e)
	gains := it.e.Running.OrZero().Bounds(it.e.Parts.Box).Hi <= 0
	if maximiser && !minimiser || maximiser == minimiser && gains {
		worst = -worst
	}
	for i := range node(it.size) {
		if !it.fixed[i] {
			it.v[i] = it.bounded(i, worst)
		}
	}
	for i := range node(it.size) {
		if !it.fixed[i] && slices.ContainsFunc(it.linksOf(i), func(to node) bool { return to != straight && it.v[to] != worst }) {
			s.enqueue(i)
		}
	}
	it.typical = cmp.Or(it.running*it.crossing, it.far) * 1e-3
	s.downhill, s.unreached, s.time, s.negligible = true, worst, it.time, 1e-13
	err := s.run(ctx)
	s.downhill, s.unreached = false, math.Inf(1)
	return err
}

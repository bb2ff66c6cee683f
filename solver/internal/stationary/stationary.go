// Package stationary finds the V that the upwind step leaves unchanged.
//
// With the controls fixed, that scheme is a Markov chain on the nodes, and V is its expected cost. Policy iteration
// solves that linear equation and chooses the controls anew, in turn. Sweeps between its steps carry fronts across the grid.
package stationary

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/multigrid"
)

// ErrNotConverged is matched where the iteration has not settled.
var ErrNotConverged = errors.New("the iteration for the stationary problem does not converge")

// MaxNodes is the most that a grid may have.
const MaxNodes = 1 << 29

// Solve writes V into v. It is infinite where the cost is.
func Solve(ctx context.Context, e *equation.Equation, g *grid.Grid, v []float64) error {
	it, err := converged(ctx, e, g)
	if err != nil {
		return err
	}
	copy(v, it.v)
	if len(it.policy.nodes) == 0 && !equation.Finite(v...) {
		return e.Discount.Fault("V has no finite value at h = %.6g, outside any exit: from every node the cost grows for ever; add a discount, or an exit that holds a node of each mesh and that the controls can reach", g.H())
	}
	return it.unique(ctx)
}

// Memory is about the most bytes that Solve takes.
func Memory(e *equation.Equation, g *grid.Grid) float64 {
	links := 2 * len(g.Axes)
	perNode := 96 + 12*float64(links) + multigrid.BytesPerRow(links)
	for _, coefficient := range e.Policy(g.Dx()).Coefficients {
		if coefficient.Uses&formula.States != 0 {
			perNode += 8
		}
	}
	return perNode*g.Size() + 8*e.ConstraintMemory(g)
}

type iteration struct {
	*batch
	scales
	sweeper *sweeper
	policy  *policy
	// time is the length of the implicit step that keeps a policy's equation regular. It grows with each iteration.
	time   float64
	before []float64
	// runaway is the number of nodes whose value was running away on the last iterations, the latest first.
	runaway [2]int
}

// Changes are relative. The iteration ends below settled, or below noise once they shrink no more.
const (
	settled = 1e-11
	noise   = 1e-8
	// Below near, steps are not damped, and their length tells how far the solution is.
	near = 1e-4

	maxIterations = 400
	// patience is the number of iterations that may pass without progress.
	patience = 60
)

func converged(ctx context.Context, e *equation.Equation, g *grid.Grid) (*iteration, error) {
	c, err := newChain(e, g)
	if err != nil {
		return nil, err
	}
	b := newBatch(c, ctx.Done())
	it := &iteration{batch: b, scales: newScales(c), sweeper: newSweeper(b), policy: newPolicy(b)}
	if it.time = 1e3 * it.crossing; it.running > 0 {
		it.time = it.far / it.running
	}
	if err := it.start(ctx); err != nil {
		return nil, err
	}
	return it, it.run(ctx)
}

func (it *iteration) run(ctx context.Context) error {
	longest, growth := 1e13*it.time, 10.0
	last, best, idle := math.Inf(1), math.Inf(1), 0
	for count := 0; count < maxIterations && idle < patience; count++ {
		change, exact, err := it.step(ctx, last < near, nil)
		trapped := len(it.policy.trapped) > 0
		switch idle++; {
		case err != nil:
			return err
		case !trapped && exact && (change <= settled || change <= noise && change > last/2):
			return nil
		case trapped && it.fixRunaways():
			best, idle = math.Inf(1), 0
		case trapped && it.time == longest && idle > 16 && it.runaway[0] == 0:
			return it.several(it.policy.trapped[0])
		case change < 0.9*best:
			best, idle = change, 0
		case !trapped && idle%10 == 0:
			// Two players can chase each other's choices. Short steps in time do not, and are lengthened with care.
			it.time, growth = it.crossing/float64(idle*idle), 1+10/float64(idle)
		}
		if it.time, last = min(growth*it.time, longest), change; it.time > 1e3*it.crossing {
			growth = 10
		}
		if err := it.sweep(ctx, change); err != nil {
			return err
		}
	}
	return fmt.Errorf("%w at h = %.6g, where its last step still changed V by %.2g of its size; add or raise a discount, or where the motion leaves the domain choose a boundary other than extrapolate",
		ErrNotConverged, it.g.H(), last)
}

// step is one of policy iteration. It returns the largest relative change among the nodes whose motion comes to an end,
// and whether the step was undamped and went all the way.
func (it *iteration) step(ctx context.Context, undamped bool, extraCost []float64) (change float64, exact bool, err error) {
	it.typical, it.before = it.typicalValue(), append(it.before[:0], it.v...)
	asked, err := it.policy.improve(ctx, it.time, extraCost)
	if err != nil {
		return 0, false, err
	}
	damping := 1 / it.time
	if undamped || asked < settled {
		damping = 0
	}
	exact = it.policy.solve(damping, it.time, ctx.Done()) && damping == 0 && asked < near
	for _, i := range it.policy.nodes {
		if gap := math.Abs(it.v[i] - it.before[i]); !it.policy.endless[i] && !(gap <= change*it.scale(it.v[i])) {
			change = gap / it.scale(it.v[i])
		}
	}
	return change, exact, ctx.Err()
}

func (it *iteration) typicalValue() float64 {
	var sizes []float64
	for i := 0; i < it.size; i += 1 + 2*(it.size/2000) {
		if !it.fixed[i] && it.v[i] != 0 {
			sizes = append(sizes, math.Abs(it.v[i]))
		}
	}
	slices.Sort(sizes)
	return min(cmp.Or(median(sizes), 1e-20*it.far), cmp.Or(it.running*it.crossing, it.far))
}

func (it *iteration) sweep(ctx context.Context, change float64) error {
	it.sweeper.time, it.sweeper.negligible = it.time, min(max(1e-3*change, 1e-13), near)
	for i := range node(it.size) {
		it.sweeper.enqueue(i)
	}
	return it.sweeper.run(ctx)
}

// fixRunaways makes V infinite where it has left all finite values far behind, and no way out has been found meanwhile.
func (it *iteration) fixRunaways() bool {
	p, highest, finite := it.policy, 0.0, it.far
	for _, i := range p.trapped {
		highest = max(highest, math.Abs(it.v[i]))
	}
	var nodes []node
	for _, i := range p.nodes {
		if size := math.Abs(it.v[i]); !p.endless[i] {
			finite = max(finite, size)
		} else if size > 0.01*highest {
			nodes = append(nodes, i)
		}
	}
	if highest < 1e5*finite {
		nodes = nil
	}
	before := it.runaway
	if it.runaway = [2]int{len(nodes), before[0]}; before[1] == 0 || before[0] < before[1] || len(nodes) < before[0] {
		return false
	}
	for _, i := range nodes {
		if value := it.bounded(i, math.Copysign(math.Inf(1), it.v[i])); math.IsInf(value, 0) {
			it.v[i], it.fixed[i] = value, true
		}
	}
	return true
}

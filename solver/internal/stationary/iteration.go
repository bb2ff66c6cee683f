package stationary

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

type iteration struct {
	*batch
	scales
	sweeper *sweeper
	policy  *policy
	// time is the length of the implicit step that keeps a policy's equation regular. It grows up to longest.
	time, longest float64
	before        []float64
	// runaways is the number of nodes whose value was running away on the last iterations, the latest first.
	runaways [2]int
	ranAway  bool
	// unsolved counts the steps in a row whose linear equation was not solved.
	unsolved int
	// finiteIfFlat is the number of free nodes with a finite value under flat ends, once straight ones have taken their place.
	finiteIfFlat int
}

// Changes are relative. The iteration ends below settled, or below noise once they shrink no more.
const (
	settled = 1e-11
	noise   = 1e-8
	// Below near, steps are not damped, and their length tells how far the solution is.
	near = 1e-4
)

func newIteration(ctx context.Context, e *equation.Equation, g *grid.Grid) (*iteration, error) {
	c, err := newChain(e, g)
	if err != nil {
		return nil, err
	}
	b := newBatch(c, ctx.Done())
	it := &iteration{batch: b, scales: newScales(c), sweeper: newSweeper(b), policy: newPolicy(b), before: kernel.NewRow(len(c.v))}
	if it.time = 1e3 * it.crossing; it.running > 0 {
		it.time = it.far / it.running
	}
	it.longest = 1e13 * it.time
	return it, nil
}

func (it *iteration) run(ctx context.Context, pace pace) error {
	for last, stuck := math.Inf(1), 0; ; {
		if err := it.improve(ctx, nil); err != nil {
			return err
		}
		if pace.undoes(it) {
			last = math.Inf(1)
			continue
		}
		change, exact := it.solve(ctx, last < near && it.time > it.crossing)
		trapped := len(it.policy.trapped) > 0
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case !trapped && it.flatEnds && change < near:
			// Straight ends allow other solutions. The one that is wanted lies near that of flat ends.
			it.flatEnds, it.finiteIfFlat, change = false, len(it.policy.nodes), 1
			pace.restart()
		case !trapped && exact && (change <= settled || change <= noise && change > last/2):
			return nil
		case it.finiteIfFlat > 0 && it.unsolved > 12:
			return errStraightEnds
		case it.fixRunaways():
			pace.restart()
			if err := it.sweep(ctx, 1); err != nil {
				return err
			}
		case trapped && it.time == it.longest && it.runaways[0] == 0:
			if stuck++; stuck > 3 {
				return it.several(it.policy.trapped[0])
			}
		}
		if goesOn, err := pace.next(ctx, it, change); err != nil {
			return err
		} else if !goesOn {
			return fmt.Errorf("%w; add or raise a discount, or where the motion leaves the domain choose a boundary other than extrapolate", ErrNotConverged)
		}
		it.time, last = min(it.time, it.longest), change
	}
}

func (it *iteration) improve(ctx context.Context, extraCost []float64) error {
	it.typical = it.typicalValue()
	copy(it.before, it.v)
	return it.policy.improve(ctx, it.time, extraCost)
}

// solve moves V to the value of the policy. It returns the largest relative change among the nodes whose motion comes
// to an end, and whether the step was undamped and went all the way.
func (it *iteration) solve(ctx context.Context, undamped bool) (change float64, exact bool) {
	p, damping := it.policy, 1/it.time
	if undamped || p.asked < settled {
		damping = 0
	}
	solved := p.solve(damping, it.time, ctx.Done())
	if it.unsolved++; solved {
		it.unsolved = 0
	}
	// Negative rates slow the linear solver down. What it leaves will do if that stays small over the longest way out.
	across := float64(len(it.sweeper.planes))
	exact = (solved || it.hasStraightEnds() && p.asked*across*across < 1e-6) && damping == 0 && p.asked < near
	// A motion that lasts this long differs from an endless one by round-off only.
	endless := 1e10 * max(it.far, 1e3*it.crossing*p.costs.Magnitude())
	for _, i := range p.nodes {
		if !p.endless[i] && math.Abs(it.v[i]) > endless {
			p.endless[i], p.trapped = true, append(p.trapped, i)
		}
		if gap := math.Abs(it.v[i] - it.before[i]); !p.endless[i] && !(gap <= change*it.scale(it.v[i])) {
			change = gap / it.scale(it.v[i])
		}
	}
	return change, exact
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

// sweep starts from every node, and passes over changes that are small beside the given one.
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
			finite = max(finite, min(size, 1e5*it.far))
		} else if size > 0.01*highest {
			nodes = append(nodes, i)
		}
	}
	if highest < 1e5*finite {
		nodes = nil
	}
	before := it.runaways
	if it.runaways = [2]int{len(nodes), before[0]}; before[1] == 0 || before[0] < before[1] || len(nodes) < before[0] {
		return false
	}
	for _, i := range nodes {
		if value := it.bounded(i, math.Copysign(math.Inf(1), it.v[i])); math.IsInf(value, 0) {
			it.v[i], it.fixed[i], it.ranAway = value, true, true
		}
	}
	return true
}

// Package stationary finds the V that the upwind step leaves unchanged.
//
// With the controls fixed, that scheme is a Markov chain on the nodes, and V is its expected cost. Policy iteration
// solves that linear equation and chooses the controls anew, in turn. Sweeps between its steps carry fronts across the grid.
package stationary

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/multigrid"
)

// ErrNotConverged is matched where the iteration has not settled.
var ErrNotConverged = errors.New("the iteration for the stationary problem does not converge")

var errStraightEnds = fmt.Errorf(`%w, since the motion leaves through an extrapolate edge, where the scheme is not monotone; `+
	`it does with boundary = "neumann", so use that and a wide range`, ErrNotConverged)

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
		return e.Discount.Fault("V has no finite value at any node outside an exit, since the cost grows for ever; add a discount, or an exit that the motion can reach, such as the point where it comes to rest, and that holds a node of each mesh")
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

// converged tries long steps from a good guess. Where those may have lost their way, it follows the steps in time instead.
func converged(ctx context.Context, e *equation.Equation, g *grid.Grid) (*iteration, error) {
	it, err := newIteration(ctx, e, g)
	if err == nil {
		err = it.start(ctx)
	}
	if err != nil || it.provenRight() {
		return it, cancelledOr(ctx, err)
	}
	err = it.run(ctx, &bold{best: math.Inf(1)})
	minimiser, maximiser := players(e)
	// Where the cost has both signs, a game's steps can run away to either infinity though V is finite.
	bothSigns := it.policy.costs.Lo < 0 && it.policy.costs.Hi > 0
	doubtful := it.ranAway && (minimiser && maximiser && bothSigns || it.hasStraightEnds())
	if !doubtful && !errors.Is(err, ErrNotConverged) || errors.Is(err, errStraightEnds) {
		return it, err
	}
	finiteIfFlat := it.finiteIfFlat
	it, err = followed(ctx, e, g)
	if finiteIfFlat > 0 && (errors.Is(err, ErrNotConverged) || err == nil && len(it.policy.nodes) < finiteIfFlat) {
		return nil, errStraightEnds
	}
	return it, err
}

// followed takes steps in time from the given data.
func followed(ctx context.Context, e *equation.Equation, g *grid.Grid) (*iteration, error) {
	it, err := newIteration(ctx, e, g)
	if err != nil {
		return nil, err
	}
	given, err := e.Given(g, 1)
	if err != nil {
		return nil, err
	}
	copy(it.v, given)
	it.time = it.crossing / float64(len(it.sweeper.planes))
	return it, it.run(ctx, &careful{drift: math.Inf(1), shortest: 1e-4 * it.time})
}

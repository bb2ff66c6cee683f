package stationary

import (
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// unique refuses a problem that has other solutions. One that has them has a motion that goes on for ever at no cost,
// and a player takes that motion if the running cost is changed a little in that player's favour. It spoils V.
func (it *iteration) unique(ctx context.Context) error {
	e, p := it.e, it.policy
	running := formula.Add(e.Running.OrZero(), e.Source()).Bounds(e.Parts.Box)
	if running.Lo > 0 || running.Hi < 0 || e.Discount.OrZero().Bounds(e.Parts.Box).Lo > 0 {
		return nil
	}
	solution, extraCost := slices.Clone(it.v), make([]float64, it.size)
	crossings := float64(len(it.sweeper.planes)) / it.crossing
	for _, i := range p.nodes {
		extraCost[i] = 1e-6*math.Abs(p.cost[i]) + 1e-11*it.typical*crossings
	}
	minimiser, maximiser := players(e)
	bounded := e.AtLeast.Given() || e.AtMost.Given()
	for _, favoured := range []bool{minimiser || bounded, maximiser || bounded} {
		for i := range extraCost {
			extraCost[i] = -extraCost[i]
		}
		copy(it.v, solution)
		for count, change := 0, 1.0; favoured && count < 10 && (count < 2 || change > settled); count++ {
			if err := it.improve(ctx, extraCost); err != nil {
				return err
			}
			if change, _ = it.solve(ctx, true); len(p.trapped) > 0 {
				return it.several(p.trapped[0])
			}
		}
	}
	return ctx.Err()
}

func (it *iteration) several(i node) error {
	return it.e.Discount.Fault("the stationary problem has several solutions, since with no discount the motion can stay near %s for ever at no cost; add a discount, or an exit that holds there",
		it.e.Place(it.g.Point(int(i)), nil, 0))
}

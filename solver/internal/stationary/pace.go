package stationary

import (
	"context"
	"math"
)

// A pace chooses the length of an iteration's steps.
type pace interface {
	// undoes is asked once the controls have been chosen anew. It may take the last step back.
	undoes(*iteration) bool
	// next follows a step, and tells whether to go on.
	next(ctx context.Context, it *iteration, change float64) (bool, error)
	// restart tells that the equations have changed.
	restart()
}

// bold takes steps as long as it can, and sweeps between them. For one player and a monotone scheme that converges.
type bold struct {
	best        float64
	steps, idle int
}

func (*bold) undoes(*iteration) bool { return false }

func (b *bold) restart() { b.best = math.Inf(1) }

func (b *bold) next(ctx context.Context, it *iteration, change float64) (bool, error) {
	if b.steps, b.idle = b.steps+1, b.idle+1; change < 0.9*b.best {
		b.best, b.idle = change, 0
	}
	if it.time *= 10; b.steps > 400 || b.idle > 30 {
		return false, nil
	}
	return true, it.sweep(ctx, change)
}

// careful follows V through time, in steps that grow for as long as V does not speed up. Two players can then not
// chase each other's choices.
type careful struct {
	// drift is how fast V was changing where it was saved.
	drift, shortest float64
	saved           []float64
	steps           int
}

func (c *careful) undoes(it *iteration) bool {
	if p := it.policy; p.drift > 1.5*c.drift && p.asked > noise && it.time > c.shortest {
		copy(it.v, c.saved)
		it.time, c.steps = it.time/4, c.steps+1
		return true
	}
	c.drift, c.saved = it.policy.drift, append(c.saved[:0], it.v...)
	return false
}

func (c *careful) restart() { c.drift = math.Inf(1) }

func (c *careful) next(_ context.Context, it *iteration, _ float64) (bool, error) {
	it.time, c.steps = 2*it.time, c.steps+1
	return c.steps < min(max(1e7/it.size, 100), 1000) && it.time > 4*c.shortest, nil
}

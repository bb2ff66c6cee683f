package solver

import (
	"context"
	"math"
)

// A path needs the levels in the opposite order to that in which they are computed. A replay keeps a few,
// and recomputes those between.
type replay struct {
	*follower
	// first is V on level 0.
	first  []float64
	unused [][]float64
}

const pathBytes = 128 << 20

// PathCost returns the bytes that Follow adds to a solver's own, and the most times that it solves the mesh.
//
// Deprecated: use the fields of [Estimate].
func (g Grid) PathCost() (memory, solves float64) { return g.pathCost() }

func (g Grid) pathCost() (memory, solves float64) {
	parts := float64(g.pathParts())
	solves = max(1, math.Ceil(math.Log(float64(g.Steps))/math.Log(parts)))
	return 8*g.Size()*parts*solves + 8*float64(g.Steps)*float64(4+len(g.Nodes)), solves
}

func (g Grid) pathParts() int {
	return int(max(2, min(math.Ceil(math.Sqrt(float64(g.Steps))), pathBytes/(3*8*g.Size()))))
}

func (w *follower) toTheHorizon(ctx context.Context) error {
	r := &replay{follower: w}
	if err := r.ascend(ctx, 0); err != nil {
		return err
	}
	if x, t := w.now(); !w.path.Stopped {
		w.path.Cost += w.weight * w.equation.Clamp(w.equation.Start.At(x, nil, t), x, t)
	}
	r.restore(r.first, 0)
	return nil
}

func (r *replay) keep() []float64 {
	var kept []float64
	if n := len(r.unused); n > 0 {
		kept, r.unused = r.unused[n-1], r.unused[:n-1]
	}
	return append(kept[:0], r.value...)
}

func (r *replay) restore(kept []float64, level int) {
	copy(r.spare, kept)
	r.unused = append(r.unused, kept)
	r.accept(level)
}

// ascend moves the path from level bottom up to the solver's level.
func (r *replay) ascend(ctx context.Context, bottom int) error {
	length := r.level - bottom
	if length == 1 {
		return r.stepUp(ctx)
	}
	parts := min(r.grid.pathParts(), length)
	top := func(part int) int { return bottom + length*(part+1)/parts }
	kept := make([][]float64, parts)
	for part := parts - 1; part > 0; part-- {
		kept[part] = r.keep()
		if err := r.StepTo(ctx, top(part-1)); err != nil {
			return err
		}
	}
	for part := 0; part < parts && (r.first == nil || !r.path.Stopped); part++ {
		if part > 0 {
			r.restore(kept[part], top(part))
		}
		if err := r.ascend(ctx, top(part-1)); err != nil {
			return err
		}
	}
	return nil
}

// stepUp takes the step that ends at the solver's level, with that level's control, as the scheme does.
func (r *replay) stepUp(ctx context.Context) error {
	if r.level == 1 {
		second := r.keep()
		if err := r.StepTo(ctx, 0); err != nil {
			return err
		}
		r.first, r.path.Value = r.keep(), r.ValueAt(r.path.States[0])
		r.restsOnABound()
		r.restore(second, 1)
	}
	if r.path.Stopped {
		return nil
	}
	node, t := r.steeringNode(), r.grid.Time(r.level)
	if node < 0 {
		return nil
	}
	a, err := r.controlAt(ctx, node)
	if err == nil {
		err = r.move(a, t, r.grid.Dt, t)
	}
	if err == nil && r.level < r.grid.Steps {
		r.restsOnABound()
	}
	return err
}

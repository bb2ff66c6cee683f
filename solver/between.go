package solver

import (
	"context"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/unexported"
)

func init() { unexported.StepReading, unexported.SameEquation = stepReading, sameEquation }

// stepReading is [Solver.Step] for the solver of two probes of every node, of which the second reads the exact solution.
// It calls visit as [Read] does, for the levels strictly between the solver's old and new one, while their rows are in cache.
// The rows of the exact sample are yet to be multiplied by the factors: that of V, those of the slopes, and those of A.
// Calls for other levels are of a pass that was given up, which a false from visit causes.
func stepReading(ctx context.Context, computed, exact *Probe, level int,
	visit func(worker, level, piece int, computed, exact *Sample, factors []float64) bool) error {
	s := computed.solver
	byRows, ok := s.stepper.(*rowStepper)
	if !ok || byRows.Tiles == nil || byRows.Tiles.Depth == 1 {
		return s.Step(ctx, max(level, s.level-1))
	}
	tiles, got, want := byRows.Tiles, computed.source.(*rowSource), exact.source.(*exactSource)
	level = max(level, s.level-tiles.Depth, 0)
	instants := make([][2]formula.Instant, max(s.level-level, 0))
	for i := range instants {
		t := s.grid.Time(level + i)
		instants[i] = [2]formula.Instant{got.program.At(t), want.program.At(t)}
	}
	got.stop, want.stop = ctx.Done(), ctx.Done()
	tiles.CutAtPieces()
	tiles.Visit = func(worker, at int, near *hamiltonian.Row, node *formula.Index) bool {
		piece, offset := got.lattice.PieceAt(node)
		n, instant := len(near.Centre), &instants[at-level]
		own := got.sampler(worker, offset, n)
		into := &own.view.Near
		into.Centre = near.Centre
		for k := range got.lattice {
			into.Left[k], into.Right[k] = near.Left[k], near.Right[k]
		}
		other := want.samplers.Of(worker)
		want.evaluate(other, instant[1], node, n)
		return visit(worker, at, piece, got.readView(own, instant[0], node), other.ofParts(offset), other.factors)
	}
	defer func() { tiles.Visit = nil }()
	return s.Step(ctx, level)
}

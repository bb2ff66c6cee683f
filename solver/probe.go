package solver

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/tiling"
)

// Selection is what a Probe reads besides V, and where.
type Selection struct {
	// Nodes lists the nodes of each axis. A nil list, or none at all, stands for every node.
	Nodes [][]int
	// Control asks for A, and Slopes for D⁺V and D⁻V.
	Control, Slopes bool
	// Exact reads the exact solution, at the solver's time, in place of the computed one.
	Exact bool
}

// Sample is the solution on neighbouring nodes of a selection. It is only to be read, and holds during the call that gets it.
//
// Deprecated: use [Probe.Fields], or package refsol for errors.
type Sample struct {
	// Offset is the place of its first node in the selection, with the last axis running fastest.
	Offset int
	V      []float64
	// A has a row for each control. Dplus and Dminus have one for each state.
	A, Dplus, Dminus [][]float64
}

// Probe reads whichever level its solver holds. A is computed only here, and by most schemes only on the nodes that are read.
type Probe struct {
	solver  *Solver
	want    Selection
	lattice formula.Lattice
	source  source
	cache   *tiling.LevelCache
	// sought is the level of the cache that is read in place of the solver's own, or -1.
	sought int
	// costly tells that reading a node takes a search.
	costly bool
}

// A source gives the samples of a selection.
type source interface {
	// open turns to a level, of which v is the whole, or nil if the cache has it.
	open(ctx context.Context, v []float64, level int, cache *tiling.LevelCache) error
	// read takes a piece of the selection's lattice.
	read(worker int, node formula.Index, offset, n int) *Sample
}

// Probe prepares to read a selection. Reading fails with a [Fault] if the method cannot give what is selected.
func (s *Solver) Probe(selection Selection) (*Probe, error) {
	e := s.equation
	valid := selection.Nodes == nil || len(selection.Nodes) == len(e.States)
	for k, list := range selection.Nodes {
		valid = valid && (list == nil || len(list) > 0 && slices.Min(list) >= 0 && slices.Max(list) < s.grid.Nodes[k])
	}
	switch {
	case !valid:
		return nil, errors.New("a selection needs, for each state, nil or some nodes of the grid")
	case selection.Exact && !e.Value.Given():
		return nil, errors.New("the problem has no exact solution")
	}
	selection.Control = selection.Control && len(e.Controls) > 0
	p := &Probe{solver: s, want: selection, lattice: s.grid.layout.Lattice(selection.Nodes), sought: -1,
		costly: selection.Control && !e.Minimum.Cheap()}
	if selection.Exact {
		p.source = newExactSource(e, s.grid, selection, p.lattice)
		return p, nil
	}
	switch stepper := s.stepper.(type) {
	case *rowStepper:
		p.source = stepper.newSource(selection, p.lattice)
	case *stationaryStepper:
		p.source = &stationarySource{rows: stepper.reading.newSource(selection, p.lattice), whole: newWholeSource(s, selection)}
	default:
		p.source = newWholeSource(s, selection)
	}
	return p, nil
}

func (p *Probe) level() int {
	if p.sought >= 0 {
		return p.sought
	}
	return p.solver.level
}

// Fields returns V, then each component of A if it was selected, over the whole selection.
func (p *Probe) Fields(ctx context.Context) (value []float64, control [][]float64, err error) {
	fields := [][]float64{make([]float64, p.lattice.Size())}
	for j := 0; p.want.Control && j < len(p.solver.equation.Controls); j++ {
		fields = append(fields, make([]float64, p.lattice.Size()))
	}
	err = readPieces(ctx, []*Probe{p}, p.fieldPieces(), func(_, _ int, samples []*Sample) bool {
		sound := true
		for i, row := range append([][]float64{samples[0].V}, samples[0].A...) {
			copy(fields[i][samples[0].Offset:], row)
			sound = sound && (kernel.FirstNonFinite(row) < 0 || p.solver.equation.Stationary() && !slices.ContainsFunc(row, math.IsNaN))
		}
		return sound
	})
	return fields[0], fields[1:], err
}

// Read calls visit for every piece of the probes' selections, which must have one shape, with a sample from each.
// The pieces are numbered in the order of their nodes, and are the same for any number of threads.
// Calls may overlap, but never with the same worker, which is below each probe's Workers.
//
// visit returns false if it finds a number that is not finite. Read then names the cause.
//
// Deprecated: use [Probe.Fields], or package refsol for errors.
func Read(ctx context.Context, probes []*Probe, visit func(worker, piece int, samples []*Sample) bool) error {
	return readPieces(ctx, probes, probes[0].lattice, visit)
}

func readPieces(ctx context.Context, probes []*Probe, cut pieces, visit func(worker, piece int, samples []*Sample) bool) error {
	threads, perTask := probes[0].Workers(), grid.CheapTask/16
	for _, p := range probes {
		v := p.solver.value
		if p.sought >= 0 {
			v = nil
		}
		if err := p.source.open(ctx, v, p.level(), p.cache); err != nil {
			return err
		}
		if threads = min(threads, p.Workers()); p.costly {
			perTask = grid.CostlyTask
		}
	}
	type reading struct {
		samples []*Sample
		// fault is that of the first piece that has one.
		fault error
		piece int
	}
	readings := make([]reading, threads)
	grid.Share(cut, threads, perTask, ctx.Done(), func(worker, piece int) {
		r := &readings[worker]
		if r.fault != nil && r.piece < piece {
			return
		}
		node, offset, n := cut.Piece(piece)
		r.samples = r.samples[:0]
		for _, p := range probes {
			r.samples = append(r.samples, p.source.read(worker, node, offset, n))
		}
		if !visit(worker, piece, r.samples) {
			r.fault, r.piece = explain(probes, r.samples), piece
		}
	})
	var earliest reading
	for _, r := range readings {
		if r.fault != nil && (earliest.fault == nil || r.piece < earliest.piece) {
			earliest = r
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return earliest.fault
}

// explain names the cause of the first number in the samples that is not finite.
func explain(probes []*Probe, samples []*Sample) error {
	for i, p := range probes {
		e, sample := p.solver.equation, samples[i]
		for _, row := range slices.Concat([][]float64{sample.V}, sample.Dplus, sample.Dminus, sample.A) {
			bad := kernel.FirstNonFinite(row)
			if e.Stationary() {
				bad = slices.IndexFunc(row, math.IsNaN)
			}
			if bad < 0 {
				continue
			}
			var suspects []equation.Formula
			if p.want.Exact {
				suspects = e.ExactFormulas()
			}
			return e.Cause("the solution", p.lattice.Point(p.lattice.Node(sample.Offset+bad)), p.solver.grid.Time(p.level()), suspects...)
		}
	}
	return errors.New("the error overflows; rescale the costs, or check the reference")
}

// Pieces is the number of pieces in which Read reads the selection.
//
// Deprecated: only [Read] needs it.
func (p *Probe) Pieces() int { return p.lattice.Pieces() }

// Workers bounds the workers that Read uses.
//
// Deprecated: only [Read] needs it.
func (p *Probe) Workers() int { return p.solver.grid.threads }

// Tap asks the solver to keep the selection on the multiples of every that its last pass went through, for Seek.
// It reports whether it will: that takes ascending lists of nodes, and room for two such levels in the memory of two whole ones.
//
// Deprecated: only package refsol needs it.
func (p *Probe) Tap(every int) bool {
	if byRows, ok := p.solver.stepper.(*rowStepper); ok && byRows.Tiles != nil && !p.want.Exact {
		p.cache = byRows.Tiles.Cache(p.want.Nodes, every, p.want.Control || p.want.Slopes)
	}
	p.solver.cached = p.solver.cached || p.cache != nil
	return p.cache != nil
}

// Seek makes Read read, until the next Seek, the solver's own level, or one that Tap has kept. It reports whether the level is at hand.
//
// Deprecated: only package refsol needs it.
func (p *Probe) Seek(level int) bool {
	if p.sought = -1; p.cache != nil && p.cache.Holds(level) {
		p.sought = level
	}
	return p.sought >= 0 || level == p.solver.level
}

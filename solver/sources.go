package solver

import (
	"context"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/lines"
	"github.com/convstudy/convstudy/solver/internal/tiling"
)

// A sampler is one goroutine's sample, and what fills it.
type sampler struct {
	Sample
	rows    *formula.Rows
	choose  hamiltonian.Chooser
	view    *lines.View
	row     hamiltonian.Row
	scratch []float64
	// These serve the exact solution, with an entry for V, each slope and each control.
	parts, products [][]float64
	factors         []float64
}

func newSampler(e *equation.Equation, want Selection) *sampler {
	s := new(sampler)
	if want.Control {
		s.A = make([][]float64, len(e.Controls))
	}
	if want.Slopes {
		s.Dplus, s.Dminus = make([][]float64, len(e.States)), make([][]float64, len(e.States))
	}
	return s
}

func (s *sampler) resize(offset, n int) {
	s.Offset = offset
	for _, rows := range [...][][]float64{s.A, s.Dplus, s.Dminus} {
		for i := range rows {
			rows[i] = grid.Room(&rows[i], n)
		}
	}
}

// A programmed source evaluates formulas on its lattice: first the coefficients of a control, if that is selected.
type programmed struct {
	want     Selection
	layout   *grid.Grid
	control  hamiltonian.Operator[hamiltonian.Chooser]
	program  *formula.Program
	instant  formula.Instant
	stop     <-chan struct{}
	samplers grid.PerWorker[sampler]
}

func (p *programmed) bind(e *equation.Equation, lattice formula.Lattice, threads int, outputs []*formula.Expr) {
	p.program = formula.Bind(lattice, threads, outputs...)
	p.samplers = grid.NewPerWorker(threads, func() *sampler {
		s := newSampler(e, p.want)
		if s.rows = p.program.NewRows(); p.control.New != nil {
			s.choose = p.control.New()
		}
		return s
	})
}

func (p *programmed) open(ctx context.Context, _ []float64, level int, _ *tiling.LevelCache) error {
	p.instant, p.stop = p.program.At(p.layout.Time(level)), ctx.Done()
	return nil
}

// rowReading finds A and the slopes as a scheme of differences does, from V around the nodes that are read.
type rowReading struct {
	equation *equation.Equation
	scheme   *lines.Scheme
	ghosts   *grid.Ghosts
	threads  int
	argmin   hamiltonian.Operator[hamiltonian.Chooser]
}

func newRowReading(e *equation.Equation, scheme *lines.Scheme, ghosts *grid.Ghosts, threads int) *rowReading {
	return &rowReading{e, scheme, ghosts, threads, e.Argmin(ghosts.Dx())}
}

type rowSource struct {
	programmed
	*rowReading
	lattice formula.Lattice
	v       []float64
	level   int
	cache   *tiling.LevelCache
}

func (r *rowReading) newSource(want Selection, lattice formula.Lattice) *rowSource {
	s := &rowSource{programmed: programmed{want: want, layout: r.ghosts.Grid}, rowReading: r, lattice: lattice}
	if want.Control {
		s.programmed.control = r.argmin
	}
	s.bind(r.equation, lattice, r.threads, s.programmed.control.Coefficients)
	return s
}

func (r *rowSource) open(ctx context.Context, v []float64, level int, cache *tiling.LevelCache) error {
	if r.v, r.level, r.cache = v, level, cache; v != nil && (r.want.Control || r.want.Slopes) {
		if err := r.ghosts.Fill(0, r.layout.Time(level)); err != nil {
			return err
		}
	}
	return r.programmed.open(ctx, v, level, cache)
}

func (r *rowSource) sampler(worker, offset, n int) *sampler {
	s := r.samplers.Of(worker)
	if s.resize(offset, n); s.view == nil {
		s.view = r.scheme.NewView(r.equation, r.ghosts)
	}
	return s
}

func (r *rowSource) read(worker int, node formula.Index, offset, n int) *Sample {
	s := r.sampler(worker, offset, n)
	if n > r.width() {
		return r.gather(s, offset, n)
	}
	piece := grid.Select(r.want.Nodes, len(r.layout.Axes), node, n)
	switch {
	case r.v == nil:
		r.cache.Load(r.level, &s.view.Near, offset, n)
	case r.want.Control || r.want.Slopes:
		s.view.Load(r.v, 0, &piece)
	default:
		s.view.Near.Centre = r.layout.Pick(r.v, &piece, &s.scratch)
	}
	return r.readView(s, r.instant, &node)
}

// readView fills a sample from the V that its view holds.
func (r *rowSource) readView(s *sampler, instant formula.Instant, node *formula.Index) *Sample {
	if s.V = s.view.Near.Centre; r.want.Control || r.want.Slopes {
		s.view.Difference()
		s.view.Slopes(s.Dplus, s.Dminus)
	}
	if row := s.view.At.Slopes; r.want.Control {
		row.Coefficients, row.Stop = s.rows.Evaluate(instant, node, len(s.V)), r.stop
		s.choose(s.A, row)
	}
	return &s.Sample
}

// readAll fills whole arrays with A or with the slopes.
func (r *rowReading) readAll(ctx context.Context, want Selection, out [][]float64, v []float64, level int) error {
	if len(out) == 0 {
		return nil
	}
	lattice := r.ghosts.Lattice(nil)
	source := r.newSource(want, lattice)
	if err := source.open(ctx, v, level, nil); err != nil {
		return err
	}
	grid.Share(lattice, r.threads, grid.CheapTask/16, ctx.Done(), func(worker, piece int) {
		node, offset, n := lattice.Piece(piece)
		sample := source.read(worker, node, offset, n)
		for i, row := range slices.Concat(sample.A, sample.Dplus, sample.Dminus) {
			copy(out[i][offset:], row)
		}
	})
	return ctx.Err()
}

// A wholeLevel is A and the slopes on every node, each read once for all of a solver's probes.
type wholeLevel struct{ control, slopes arrays }

type arrays struct {
	rows  [][]float64
	fresh bool
}

func (w *wholeLevel) forget() { w.control.fresh, w.slopes.fresh = false, false }

func (a *arrays) fill(ctx context.Context, count int, read Reader, v []float64, level int) (err error) {
	for len(a.rows) < count {
		a.rows = append(a.rows, make([]float64, len(v)))
	}
	if !a.fresh {
		err = read(ctx, a.rows, v, level)
		a.fresh = err == nil
	}
	return err
}

// wholeSource picks its nodes from arrays that the method fills.
type wholeSource struct {
	solver   *Solver
	want     Selection
	samplers grid.PerWorker[sampler]
}

func newWholeSource(s *Solver, want Selection) source {
	return &wholeSource{s, want, grid.NewPerWorker(s.grid.threads, func() *sampler { return newSampler(s.equation, want) })}
}

func (w *wholeSource) open(ctx context.Context, v []float64, level int, _ *tiling.LevelCache) (err error) {
	s := w.solver
	if w.want.Control {
		err = s.whole.control.fill(ctx, len(s.equation.Controls), s.stepper.control, v, level)
	}
	if w.want.Slopes && err == nil {
		err = s.whole.slopes.fill(ctx, 2*len(s.equation.States), s.stepper.slopes, v, level)
	}
	return err
}

func (w *wholeSource) read(worker int, node formula.Index, offset, n int) *Sample {
	s, layout, whole := w.samplers.Of(worker), w.solver.grid.layout, &w.solver.whole
	s.resize(offset, n)
	piece := grid.Select(w.want.Nodes, len(layout.Axes), node, n)
	for j := range s.A {
		copy(s.A[j], layout.Pick(whole.control.rows[j], &piece, &s.scratch))
	}
	for k := range s.Dplus {
		copy(s.Dplus[k], layout.Pick(whole.slopes.rows[k], &piece, &s.scratch))
		copy(s.Dminus[k], layout.Pick(whole.slopes.rows[len(s.Dplus)+k], &piece, &s.scratch))
	}
	s.V = layout.Pick(w.solver.value, &piece, &s.scratch)
	return &s.Sample
}

package lines

import (
	"context"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/tiling"
)

// Stepper takes a scheme's steps on one grid.
type Stepper struct {
	Scheme *Scheme
	Ghosts *grid.Ghosts
	// Tiles is nil where steps are taken one at a time.
	Tiles *tiling.Plan

	equation    *equation.Equation
	checks      *equation.Checks
	constraints *equation.Constraints
	lattice     formula.Bundles
	program     *formula.Program
	updaters    grid.PerWorker[updater]
	threads     int
	spare       [][]float64
}

// An updater applies the scheme to rows, for one goroutine.
type updater struct {
	*View
	rows      *formula.Rows
	adder     hamiltonian.Adder
	plain     bool
	increment []float64
}

// add sets out to acc + Δt·H for the nodes that the stencil holds.
func (u *updater) add(out, acc []float64, instant formula.Instant, node *formula.Index) {
	if !u.plain {
		u.Difference()
	}
	row := u.At.Slopes
	row.Coefficients = u.rows.Evaluate(instant, node, len(out))
	u.adder(out, acc, row)
}

func (s *Scheme) term(e *equation.Equation, g *grid.Grid, speeds *equation.Speeds) equation.Term {
	return equation.Sum(e.Terms(equation.Step{Dt: g.Dt, Dx: g.Dx(), Central: s.Central, Speeds: speeds})...)
}

// Start refuses a CFL number above 1; where that varies with time, a later step may.
func (s *Scheme) Start(e *equation.Equation, g *grid.Grid, threads int) (st *Stepper, err error) {
	st = &Stepper{Scheme: s, Ghosts: e.Ghosts(g, s.Radius), equation: e, lattice: g.Lattice(nil).Bundles(), threads: threads}
	if last := len(g.Axes) - 1; last > 0 && e.Minimum.Scanned()>>(last-1)&3 == 1 {
		st.lattice.Rows = 1 // a search shares what is the same along a row, and these rows differ
	}
	if st.checks, err = e.NewChecks(g, e.NewSpeeds(g, threads), s.Central, s.Limited); err != nil {
		return nil, err
	}
	if st.constraints, err = e.NewConstraints(g, threads); err != nil {
		return nil, err
	}
	for range s.spares() {
		st.spare = append(st.spare, kernel.NewRow(int(g.Size())))
	}
	term := s.term(e, g, st.checks.Speeds)
	st.program = formula.Bind(st.lattice.Lattice, threads, term.Coefficients...)
	st.updaters = grid.NewPerWorker(threads, func() *updater {
		view := s.NewView(e, st.Ghosts)
		return &updater{View: view, rows: st.program.NewRows(), adder: term.New(&view.At), plain: view.plain()}
	})
	if e.Minimum.Cheap() && len(s.Stages) == 1 && s.Differences == nil && st.constraints.None() && st.checks.Speeds == nil {
		st.Tiles = tiling.New(st.Ghosts, threads, tiling.Work{
			Fields: int(g.Cached(term.Coefficients...) / g.Size()), OneLoop: term.OneLoop && !e.Diffuses(),
			Update: func(worker int) tiling.Update {
				u := st.updaters.Of(worker)
				u.At.Slopes.Stop = nil // a cheap row is soon over
				return tiling.Update{Near: &u.Near, Add: u.add}
			},
		})
		if st.lattice.Rows > 1 && !term.OneLoop {
			st.Tiles.Depth = 1 // bundles save more than tiles
		}
	}
	return st, st.Ghosts.Fill(0, g.First)
}

// Memory is how many numbers a Stepper keeps, besides its two levels.
func (s *Scheme) Memory(e *equation.Equation, g *grid.Grid) float64 {
	numbers := float64(s.spares())*g.Size() + g.Cached(s.term(e, g, nil).Coefficients...) + e.CheckMemory(g, s.Central) + e.ConstraintMemory(g)
	for _, axis := range g.Axes {
		for _, rule := range axis.Ends {
			if rule.Known {
				numbers += (tiling.MaxDepth + grid.MaxRadius) * g.Size() / float64(axis.Nodes)
			}
		}
	}
	return numbers
}

// Steps goes down by as many levels as one sweep over memory does, but no more than most, and says how many.
func (s *Stepper) Steps(ctx context.Context, earlier, later []float64, level, most int) (int, error) {
	if s.Tiles == nil || s.Tiles.Depth == 1 || most == 1 {
		return 1, s.Step(ctx, earlier, later, level)
	}
	passes := (most + s.Tiles.Depth - 1) / s.Tiles.Depth
	instants := make([]formula.Instant, (most+passes-1)/passes)
	valid := true
	for i := range instants {
		t := s.Ghosts.Time(level - i)
		instants[i], valid = s.program.At(t), valid && s.checks.Level(nil, t) == nil && s.Ghosts.Fill(i, t) == nil
	}
	if valid && s.Tiles.Run(tiling.Pass{Earlier: earlier, Later: later, Level: level, Instants: instants, Stop: ctx.Done()}) {
		return len(instants), nil
	}
	if ctx.Err() == nil {
		s.Tiles.Depth = 1 // single steps give the same numbers, and find where the fault lies
	}
	return 1, s.Step(ctx, earlier, later, level)
}

// Step writes V on level−1 into earlier, a stage at a time.
func (s *Stepper) Step(ctx context.Context, earlier, later []float64, level int) error {
	stages, from := s.Scheme.Stages, later
	time := func(stage int) float64 {
		at := 1.0
		if stage < len(stages) {
			at = stages[stage].At
		}
		return (1-at)*s.Ghosts.Time(level) + at*s.Ghosts.Time(level-1)
	}
	if err := s.checks.Level(later, time(0)); err != nil {
		return err
	}
	for i := range stages {
		if err := s.Ghosts.Fill(0, time(i)); err != nil {
			return err
		}
		into := earlier
		if left := len(stages) - 1 - i; left%2 == 1 || left > 0 && len(s.spare) == 2 {
			into = s.spare[left%len(s.spare)]
		}
		finite := s.stage(ctx, i, arrays{into, from, earlier, later}, s.program.At(time(i)))
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.constraints.Hold(into, time(i+1)); err != nil {
			return err
		}
		// A formula need not be finite at a node that is held.
		if !finite && kernel.FirstNonFinite(into) >= 0 {
			return s.equation.Cause("V", s.Ghosts.Point(kernel.FirstNonFinite(into)), time(i))
		}
		from = into
	}
	return s.constraints.Bound(earlier, time(len(stages)))
}

// arrays are those that a stage writes and reads, and the two levels of its step.
type arrays struct{ into, from, earlier, later []float64 }

func (s *Stepper) stage(ctx context.Context, i int, a arrays, instant formula.Instant) (allFinite bool) {
	stage, faulty, perTask := s.Scheme.Stages[i], make([]bool, s.threads), grid.CheapTask/len(s.Scheme.Stages)
	if !s.equation.Minimum.Cheap() {
		perTask = grid.CostlyTask
	}
	grid.Share(s.lattice, s.threads, perTask, ctx.Done(), func(worker, piece int) {
		node, offset, n := s.lattice.Piece(piece)
		u, out, start := s.updaters.Of(worker), a.into[offset:][:n], a.later[offset:]
		u.At.Slopes.Stop = ctx.Done()
		u.Load(a.from, 0, &grid.Piece{Node: node, N: n})
		switch increment := grid.Room(&u.increment, n); {
		case stage.Share != 0:
			u.add(increment, hamiltonian.Zeros, instant, &node)
			sum := a.earlier[offset:][:n]
			if i == 0 {
				copy(sum, start)
			}
			if kernel.Blend(sum, sum, sum, increment, stage.Share); i < len(s.Scheme.Stages)-1 {
				kernel.Blend(out, start, start, increment, stage.Weight)
			}
		case i == 0:
			u.add(out, u.Near.Centre, instant, &node)
		default:
			u.add(increment, hamiltonian.Zeros, instant, &node)
			kernel.Blend(out, start, u.Near.Centre, increment, stage.Weight)
		}
		if kernel.FirstNonFinite(out) >= 0 {
			faulty[worker] = true
		}
	})
	return !slices.Contains(faulty, true)
}

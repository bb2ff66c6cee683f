package solver

import (
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
	"github.com/convstudy/convstudy/solver/internal/lines"
)

// characteristics is the semi-Lagrangian scheme,
//
//	Vⱼ₋₁(x) = min over a of [ exp(−λ·Δt)·I[Vⱼ](x + Δt·f(x,a,tⱼ)) + Δt·g(x,a,tⱼ) ]
//
// where I is multilinear interpolation, continued past an edge by that edge's rule.
type characteristics struct{ *equation.Equation }

func semiLagrangian(e *equation.Equation) (engine, error) {
	for _, lack := range []struct {
		present bool
		what    string
	}{{e.Hamiltonian.Given(), "a Hamiltonian formula"}, {e.Diffuses(), "diffusion"}, {e.Confined(), "a constrained end"}, {e.Stationary(), "a stationary problem"}} {
		if lack.present {
			return nil, refuse(SemiLagrangian, "follows the motion for one time step, and cannot take %s; leave the scheme at its default", lack.what)
		}
	}
	return characteristics{e}, nil
}

func (characteristics) overshoot() float64 { return 0 }

func (c characteristics) estimate(g Grid) Estimate {
	along := *c.Equation
	along.Minimum = c.newFeet(g).minimum
	memory := g.layout.Cached(along.Minimum.Minimum(1, g.Dx).Coefficients...) + c.ConstraintMemory(g.layout)
	e := Estimate{CFL: c.SampledCFL(g.layout, false), Control: len(c.Controls) > 0, Slopes: true, Order: 1, Effort: 100,
		Memory: 8 * memory, ProbeMemory: wholeLevels(c.Equation, g)}.minimisedAs(&along)
	if e.Search != "" {
		e.Search = "the semi-Lagrangian scheme interpolates V at a point that the controls move"
	}
	return e
}

func (c characteristics) start(g Grid) (stepper, error) {
	feet := c.newFeet(g)
	s := &guarded{own: feet, name: string(SemiLagrangian), equation: c.Equation, layout: g.layout,
		newControl: func() (Reader, error) { return feet.control, nil },
		newSlopes: func() (Reader, error) {
			return newRowReading(c.Equation, &lines.FirstOrder, c.Ghosts(g.layout, 1), g.threads).slopes, nil
		}}
	return s, s.prepare(g)
}

// feet minimises over where a step from each node lands. V is part of the cost, as a Go function of a node's index.
type feet struct {
	*equation.Equation
	grid    Grid
	minimum *hamiltonian.Hamiltonian
	// v is the level that is being read, at the time t.
	v []float64
	t float64

	step   func(ctx context.Context, visit func(add hamiltonian.Adder, offset int, row *hamiltonian.Row))
	choose func(ctx context.Context, visit func(choose hamiltonian.Chooser, offset int, row *hamiltonian.Row))
}

func (c characteristics) newFeet(g Grid) *feet {
	f := &feet{Equation: c.Equation, grid: g}
	var here []*formula.Expr
	var shifts []shift
	nodes := 1.0
	for k, s := range c.States {
		cells := formula.Scale(g.Dt/g.Dx[k], s.Dynamics.Expr)
		position := formula.Div(formula.Sub(formula.State(k), formula.Const(s.Min)), formula.Const(g.Dx[k]))
		index, reach := formula.Apply(formula.OpFloor, formula.Add(position, formula.Const(0.5))), cells.Bounds(c.Parts.Box)
		// More than a cell past a held end, the line through its last two nodes magnifies their errors, so a long step stops at that end.
		long := !(reach.Magnitude() <= 2*equation.CFLLimit)
		if long && s.Ends[0].Held {
			cells = formula.Max(cells, formula.Scale(-1, index))
		}
		if long && s.Ends[1].Held {
			cells = formula.Min(cells, formula.Sub(formula.Const(float64(g.Cells[k])), index))
		}
		back, ahead := max(0, math.Ceil(-reach.Lo/equation.CFLLimit)), max(0, math.Ceil(reach.Hi/equation.CFLLimit))
		tooFar := s.Ends[0].Known && back > grid.MaxRadius || s.Ends[1].Known && ahead > grid.MaxRadius // the exact solution may not reach so far
		along := shift{Expr: cells, listed: cells.Uses&formula.Controls != 0 && nodes*(back+1+ahead) <= mostListed && !tooFar}
		if along.listed {
			along.back, along.ahead, nodes = int(back), int(ahead), nodes*(back+1+ahead)
		} else {
			nodes *= 2
		}
		here, shifts = append(here, index), append(shifts, along)
	}
	kept := formula.Apply(formula.OpExp, formula.Scale(-g.Dt, c.Discount.OrZero()))
	change := formula.Sub(formula.Mul(kept, f.interpolated(here, shifts)), f.at(here))
	parts := c.Parts
	parts.Dynamics = slices.Repeat([]*formula.Expr{formula.Const(0)}, len(g.Dx))
	parts.Running = formula.Add(change, formula.Scale(g.Dt, formula.Add(c.Running.Expr, c.Source())))
	f.minimum = hamiltonian.Analyse(parts)
	return f
}

// at is V at the node of some indices. It takes the time, so that no program keeps it from one level to the next.
func (f *feet) at(indices []*formula.Expr) *formula.Expr {
	exact := func(x []float64) float64 { return f.Value.At(x, nil, f.t) }
	return formula.CallOn(func(args []float64) float64 {
		var index formula.Index
		for k, i := range args[:len(args)-1] {
			if !(math.Abs(i) < 1e15) {
				return math.NaN()
			}
			index[k] = int(i)
		}
		return f.grid.layout.Continued(f.v, index, exact)
	}, append(slices.Clone(indices), formula.Time())...)
}

// A shift is how many cells a step goes along one axis.
type shift struct {
	*formula.Expr
	// listed tells that every node that a control can reach is read, from back cells behind to ahead cells in front.
	// V is then read once for all controls, which is much faster and can have a closed form.
	listed      bool
	back, ahead int
}

// mostListed is the most nodes that are read for one.
const mostListed = 130

// interpolated is I[V] at some shifts from a node, along the last axes.
func (f *feet) interpolated(node []*formula.Expr, shifts []shift) *formula.Expr {
	if len(shifts) == 0 {
		return f.at(node)
	}
	k, s := len(node)-len(shifts), shifts[0]
	beside := func(cells *formula.Expr) *formula.Expr {
		moved := slices.Clone(node)
		moved[k] = formula.Add(node[k], cells)
		return f.interpolated(moved, shifts[1:])
	}
	if !s.listed {
		cells := formula.Apply(formula.OpFloor, s.Expr)
		below := beside(cells)
		return formula.Add(below, formula.Mul(formula.Sub(s.Expr, cells), formula.Sub(beside(formula.Add(cells, formula.Const(1))), below)))
	}
	// Each cell adds its rise, times the share of it that the step crosses.
	centre := beside(formula.Const(0))
	sum := centre
	for side, count := range []int{s.back, s.ahead} {
		sign, inner := float64(2*side-1), centre
		for cell := range count {
			outer := beside(formula.Const(sign * float64(cell+1)))
			share := formula.Max(formula.Sub(formula.Scale(sign, s.Expr), formula.Const(float64(cell))), formula.Const(0))
			if cell < count-1 {
				share = formula.Min(share, formula.Const(1))
			}
			sum, inner = formula.Add(sum, formula.Mul(share, formula.Sub(outer, inner))), outer
		}
	}
	return sum
}

// overNodes returns what visits each piece of the grid with an operator's function, and a flat row that has its coefficients.
func overNodes[F hamiltonian.Adder | hamiltonian.Chooser](f *feet, op hamiltonian.Operator[F]) func(context.Context, func(F, int, *hamiltonian.Row)) {
	type worker struct {
		function F
		rows     *formula.Rows
		row      hamiltonian.Row
	}
	lattice := f.grid.layout.Lattice(nil)
	program := formula.Bind(lattice, f.grid.threads, op.Coefficients...)
	workers := grid.NewPerWorker(f.grid.threads, func() *worker { return &worker{function: op.New(), rows: program.NewRows()} })
	return func(ctx context.Context, visit func(F, int, *hamiltonian.Row)) {
		instant := program.At(f.t)
		grid.Share(lattice, f.grid.threads, 16*grid.CostlyTask, ctx.Done(), func(i, piece int) {
			node, offset, n := lattice.Piece(piece)
			w, zeros := workers.Of(i), hamiltonian.Zeros[:n]
			w.row.Centre, w.row.Coefficients, w.row.Stop = zeros, w.rows.Evaluate(instant, &node, n), ctx.Done()
			for k := range lattice {
				w.row.Left[k], w.row.Right[k] = zeros, zeros
			}
			visit(w.function, offset, &w.row)
		})
	}
}

func (f *feet) Step(ctx context.Context, earlier, later []float64, level int) error {
	if f.v, f.t = later, f.grid.Time(level); f.step == nil {
		f.step = overNodes(f, f.minimum.Minimum(1, f.grid.Dx))
	}
	f.step(ctx, func(add hamiltonian.Adder, offset int, row *hamiltonian.Row) {
		add(earlier[offset:][:len(row.Centre)], later[offset:], row)
	})
	if bad := kernel.FirstNonFinite(earlier); bad >= 0 && ctx.Err() == nil {
		return f.Ghosts(f.grid.layout, grid.MaxRadius).Fill(0, f.t) // the caller names any other cause
	}
	return ctx.Err()
}

func (f *feet) control(ctx context.Context, out [][]float64, v []float64, level int) error {
	if f.v, f.t = v, f.grid.Time(level); f.choose == nil {
		f.choose = overNodes(f, f.minimum.Argmin(f.grid.Dx))
	}
	f.choose(ctx, func(choose hamiltonian.Chooser, offset int, row *hamiltonian.Row) {
		a := make([][]float64, len(out))
		for j := range a {
			a[j] = out[j][offset:][:len(row.Centre)]
		}
		choose(a, row)
	})
	return ctx.Err()
}

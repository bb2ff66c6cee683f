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
	var here, shifts []*formula.Expr
	near := len(g.Dx) <= 3
	for k, s := range c.States {
		shift := formula.Scale(g.Dt/g.Dx[k], s.Dynamics.Expr)
		position := formula.Div(formula.Sub(formula.State(k), formula.Const(s.Min)), formula.Const(g.Dx[k]))
		index, longest := formula.Apply(formula.OpFloor, formula.Add(position, formula.Const(0.5))), shift.Bounds(c.Parts.Box).Magnitude()
		// More than a cell past a held end, the line through its last two nodes magnifies their errors, so a long step stops at that end.
		if !(longest <= 2*equation.CFLLimit) && s.Ends[0].Held {
			shift = formula.Max(shift, formula.Scale(-1, index))
		}
		if !(longest <= 2*equation.CFLLimit) && s.Ends[1].Held {
			shift = formula.Min(shift, formula.Sub(formula.Const(float64(g.Cells[k])), index))
		}
		here, shifts, near = append(here, index), append(shifts, shift), near && longest <= equation.CFLLimit
	}
	kept := formula.Apply(formula.OpExp, formula.Scale(-g.Dt, c.Discount.OrZero()))
	change := formula.Sub(formula.Mul(kept, f.interpolated(here, shifts, near)), f.at(here))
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

// interpolated is I[V] at some shifts, in cells, from a node, along the last axes. Where no shift is longer than a cell,
// it reads the same neighbours for every control, which is much faster and can have a closed form.
func (f *feet) interpolated(node, shifts []*formula.Expr, near bool) *formula.Expr {
	if len(shifts) == 0 {
		return f.at(node)
	}
	k, shift, zero := len(node)-len(shifts), shifts[0], formula.Const(0)
	beside := func(cells *formula.Expr) *formula.Expr {
		moved := slices.Clone(node)
		moved[k] = formula.Add(node[k], cells)
		return f.interpolated(moved, shifts[1:], near)
	}
	if near {
		centre := beside(zero)
		return formula.Add(centre, formula.Add(formula.Mul(formula.Max(shift, zero), formula.Sub(beside(formula.Const(1)), centre)),
			formula.Mul(formula.Min(shift, zero), formula.Sub(centre, beside(formula.Const(-1))))))
	}
	cells := formula.Apply(formula.OpFloor, shift)
	below := beside(cells)
	return formula.Add(below, formula.Mul(formula.Sub(shift, cells), formula.Sub(beside(formula.Add(cells, formula.Const(1))), below)))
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

package equation

import (
	"math"
	"slices"
	"sync"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

var unitCells = slices.Repeat([]float64{1}, formula.MaxStates)

// DerivedGradient differentiates the exact solution.
func (e *Equation) DerivedGradient() (gradient []*formula.Expr) {
	for k := range e.States {
		gradient = append(gradient, e.Value.Derivative(formula.State(k)))
	}
	return gradient
}

// ExactGradient is the gradient as it was given, or else derived.
func (e *Equation) ExactGradient() []*formula.Expr {
	if e.Gradient == nil {
		return e.DerivedGradient()
	}
	return expressions(e.Gradient)
}

func expressions(formulas []Formula) (list []*formula.Expr) {
	for _, f := range formulas {
		list = append(list, f.Expr)
	}
	return list
}

// ExactBends are the second derivatives of the exact solution along the axes that diffuse, and 0 along the rest.
func (e *Equation) ExactBends() (bends []*formula.Expr) {
	for k, slope := range e.DerivedGradient() {
		if bends = append(bends, formula.Const(0)); !e.States[k].Diffusion.Zero() {
			bends[k] = slope.Derivative(formula.State(k))
		}
	}
	return bends
}

// An exactRow stands in for V: a node of value 0 on unit cells, with the slopes and bends of the exact solution.
type exactRow struct {
	hamiltonian.Row
	scratch [][]float64
	// first is where the gradient starts among the coefficients. The bends follow it.
	first, axes int
	diffuses    bool
}

// onExact appends to coefficients what an exactRow needs, and returns a maker of such rows.
func (e *Equation) onExact(coefficients, gradient []*formula.Expr) ([]*formula.Expr, func() *exactRow) {
	return slices.Concat(coefficients, gradient, e.ExactBends()), func() *exactRow {
		return &exactRow{scratch: hamiltonian.NewRows(3 * len(gradient)), first: len(coefficients), axes: len(gradient), diffuses: e.Diffuses()}
	}
}

func (r *exactRow) load(n int, row *hamiltonian.Row) *hamiltonian.Row {
	r.Centre, r.Coefficients, r.Stop = hamiltonian.Zeros[:n], row.Coefficients, row.Stop
	for k, slope := range row.Coefficients[r.first:][:r.axes] {
		r.Left[k], r.Right[k], r.Bend[k] = r.scratch[3*k][:n], r.scratch[3*k+1][:n], r.scratch[3*k+2][:n]
		kernel.Sub(r.Left[k], kernel.Zero, slope)
		if kernel.Fill(r.Right[k], slope); r.diffuses {
			kernel.Fill(r.Bend[k], row.Coefficients[r.first+r.axes+k])
		}
	}
	return &r.Row
}

// ExactChange is how fast the exact solution changes in the direction of computing.
func (e *Equation) ExactChange() *formula.Expr {
	return formula.Scale(math.Copysign(1, e.Last-e.First), e.Value.Derivative(formula.Time()))
}

// Residual is scale times what the terms give for the exact solution, less its change. It does not read V.
func (e *Equation) Residual(scale float64) Term {
	sum, value := Sum(e.unsourced(Step{Dt: scale, Dx: unitCells})...), formula.Const(0)
	if sum.OfValue {
		value = e.Value.Expr
	}
	coefficients, newRow := e.onExact(sum.Coefficients, e.DerivedGradient())
	own := len(coefficients)
	return Term{Coefficients: append(coefficients, formula.Scale(scale, e.ExactChange()), value), New: func(*Rows) hamiltonian.Adder {
		sloped, near, v := newRow(), new(hamiltonian.Row), kernel.NewRow(formula.MaxRow)
		add := sum.New(&Rows{Near: near, Sided: &sloped.Row, Slopes: &sloped.Row})
		return func(out, acc []float64, row *hamiltonian.Row) {
			if near.Centre = v[:len(out)]; sum.OfValue {
				kernel.Fill(near.Centre, row.Coefficients[own+1])
			}
			add(out, acc, sloped.load(len(out), row))
			kernel.Sub(out, out, row.Coefficients[own])
		}
	}}
}

// source is the term that makes a manufactured solution exact.
func (e *Equation) source(step Step) []Term {
	if !e.Manufactured {
		return nil
	}
	residual := e.Residual(step.Dt)
	return []Term{{Coefficients: residual.Coefficients, New: func(at *Rows) hamiltonian.Adder {
		add, excess := residual.New(at), kernel.NewRow(formula.MaxRow)
		return func(out, acc []float64, row *hamiltonian.Row) {
			add(excess[:len(out)], hamiltonian.Zeros, row)
			kernel.Sub(out, acc[:len(out)], excess[:len(out)])
		}
	}}}
}

// Source is the manufactured source as an expression of x and t, or 0. It is slower than the term.
func (e *Equation) Source() *formula.Expr {
	if !e.Manufactured {
		return formula.Const(0)
	}
	residual, axes := e.Residual(1), len(e.States)
	evaluators := sync.Pool{New: func() any {
		evaluate, row := pointwise(residual.Coefficients...), new(hamiltonian.Row)
		add, out := residual.New(nil), []float64{0}
		return func(args []float64) float64 {
			row.Coefficients = evaluate(1, asRows(args[:axes]), args[axes:], nil)
			add(out, hamiltonian.Zeros, row)
			return -out[0]
		}
	}}
	var args []*formula.Expr
	for k := range axes {
		args = append(args, formula.State(k))
	}
	return formula.CallOn(func(args []float64) float64 {
		evaluate := evaluators.Get().(func([]float64) float64)
		defer evaluators.Put(evaluate)
		return evaluate(args)
	}, append(args, formula.Time())...)
}

// ExactControl is the control of the exact solution: as it was given, or the best for its derivatives.
func (e *Equation) ExactControl() hamiltonian.Operator[hamiltonian.Chooser] {
	if e.Control != nil {
		return hamiltonian.Operator[hamiltonian.Chooser]{Coefficients: expressions(e.Control), New: func() hamiltonian.Chooser {
			return func(a [][]float64, row *hamiltonian.Row) {
				for j := range a {
					kernel.Fill(a[j], row.Coefficients[j])
				}
			}
		}}
	}
	argmin := e.Argmin(unitCells)
	coefficients, newRow := e.onExact(argmin.Coefficients, e.ExactGradient())
	return hamiltonian.Operator[hamiltonian.Chooser]{Coefficients: coefficients, New: func() hamiltonian.Chooser {
		choose, sloped := argmin.New(), newRow()
		return func(a [][]float64, row *hamiltonian.Row) { choose(a, sloped.load(len(a[0]), row)) }
	}}
}

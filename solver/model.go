package solver

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A model is a problem as expressions, with its Hamiltonian analysed.
type model struct {
	Problem
	method      *method
	parts       hamiltonian.Problem
	hamiltonian *hamiltonian.Hamiltonian
	terminal    *formula.Expr
	// The exact solution, if there is one. control is nil unless it was given.
	value             *formula.Expr
	gradient, control []*formula.Expr
}

func newModel(p Problem, settings Settings) (*model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	method, minimiser, err := settings.resolve()
	if err != nil {
		return nil, err
	}
	m := &model{Problem: p, method: method}
	m.parts = hamiltonian.Problem{Running: m.expr(p.Running, len(p.Controls)), Radius: p.ControlRadius, Method: minimiser}
	m.parts.Box.Time = formula.Interval{Hi: p.Horizon}
	for _, s := range p.States {
		m.parts.Dynamics = append(m.parts.Dynamics, m.expr(s.Dynamics, len(p.Controls)))
		m.parts.Box.States = append(m.parts.Box.States, formula.Interval{Lo: s.Min, Hi: s.Max})
	}
	for _, c := range p.Controls {
		m.parts.Box.Controls, m.parts.Values = append(m.parts.Box.Controls, c.limits()), append(m.parts.Values, c.Values)
	}
	m.hamiltonian = hamiltonian.Analyse(m.parts)
	if p.Exact.Value != nil {
		m.readExact()
	}
	if m.terminal = m.value; !p.Exact.Manufactured {
		m.terminal = m.expr(p.Terminal, 0)
	}
	m.terminal = m.terminal.Replace(formula.Time(), formula.Const(p.Horizon))
	return m, nil
}

func (m *model) expr(f Function, controls int) *formula.Expr {
	if stated, ok := f.(*formula.Stated); ok {
		return stated.Expr
	}
	if e, ok := f.(*formula.Expr); ok {
		return e
	}
	return formula.Call(f.At, len(m.States), controls)
}

func (m *model) readExact() {
	m.value = m.expr(m.Exact.Value, 0)
	m.gradient = m.derivedGradient()
	for k, component := range m.Exact.Gradient {
		m.gradient[k] = m.expr(component, 0)
	}
	for _, component := range m.Exact.Control {
		m.control = append(m.control, m.expr(component, 0))
	}
}

func (m *model) derivedGradient() (gradient []*formula.Expr) {
	for k := range m.States {
		gradient = append(gradient, m.value.Derivative(formula.State(k)))
	}
	return gradient
}

type (
	adding   = hamiltonian.Operator[hamiltonian.Adder]
	choosing = hamiltonian.Operator[hamiltonian.Chooser]
)

var unitCells = slices.Repeat([]float64{1}, formula.MaxStates)

// alongGradient appends to coefficients the neighbours that a node of value 0 has on a slope, with unit cells.
// The function that it returns makes, for one goroutine, a reader of them.
func alongGradient(coefficients, gradient []*formula.Expr) ([]*formula.Expr, func() func(n int, row *hamiltonian.Row) *hamiltonian.Row) {
	return slices.Concat(coefficients, gradient), func() func(int, *hamiltonian.Row) *hamiltonian.Row {
		sloped, scratch := new(hamiltonian.Row), hamiltonian.NewRows(2*len(gradient))
		return func(n int, row *hamiltonian.Row) *hamiltonian.Row {
			sloped.Centre, sloped.Coefficients, sloped.Stop = hamiltonian.Zeros[:n], row.Coefficients, row.Stop
			for k, slope := range row.Coefficients[len(coefficients):][:len(gradient)] {
				sloped.Left[k], sloped.Right[k] = scratch[2*k][:n], scratch[2*k+1][:n]
				kernel.Sub(sloped.Left[k], kernel.Zero, slope)
				kernel.Fill(sloped.Right[k], slope)
			}
			return sloped
		}
	}
}

// residual adds scale·(∂ₜv + min[f·∇v + g]) for the exact solution v. It does not read V.
func (m *model) residual(scale float64) adding {
	minimum := m.hamiltonian.Minimum(scale, unitCells)
	coefficients, newSloped := alongGradient(minimum.Coefficients, m.derivedGradient())
	rate := len(coefficients)
	return adding{Coefficients: append(coefficients, formula.Scale(scale, m.value.Derivative(formula.Time()))), New: func() hamiltonian.Adder {
		add, sloped := minimum.New(), newSloped()
		return func(out, acc []float64, row *hamiltonian.Row) {
			add(out, acc, sloped(len(out), row))
			kernel.Add(out, out, row.Coefficients[rate])
		}
	}}
}

// exactControl is the control of the exact solution: as it was given, or the minimiser for its gradient.
func (m *model) exactControl() choosing {
	if m.control != nil {
		return choosing{Coefficients: m.control, New: func() hamiltonian.Chooser {
			return func(a [][]float64, row *hamiltonian.Row) {
				for j := range a {
					kernel.Fill(a[j], row.Coefficients[j])
				}
			}
		}}
	}
	argmin := m.hamiltonian.Argmin(unitCells)
	coefficients, newSloped := alongGradient(argmin.Coefficients, m.gradient)
	return choosing{Coefficients: coefficients, New: func() hamiltonian.Chooser {
		choose, sloped := argmin.New(), newSloped()
		return func(a [][]float64, row *hamiltonian.Row) { choose(a, sloped(len(a[0]), row)) }
	}}
}

// tabulator returns a function that evaluates, on a lattice, operators that do not read V, and adds them up.
func tabulator(lattice formula.Lattice, stop <-chan struct{}, terms ...adding) func(t float64, visit func(offset int, sums []float64)) {
	program, starts := bindAll(lattice, 1, terms)
	rows, scratch, row := program.NewRows(), kernel.NewRow(formula.MaxRow), &hamiltonian.Row{Stop: stop}
	var adders []hamiltonian.Adder
	for _, term := range terms {
		adders = append(adders, term.New())
	}
	return func(t float64, visit func(int, []float64)) {
		instant := program.At(t)
		for piece := range lattice.Pieces() {
			node, offset, n := lattice.Piece(piece)
			coefficients, acc := rows.Evaluate(instant, &node, n), hamiltonian.Zeros
			for i, add := range adders {
				row.Coefficients = coefficients[starts[i]:]
				add(scratch[:n], acc, row)
				acc = scratch
			}
			visit(offset, scratch[:n])
		}
	}
}

// bindAll binds the coefficients of several operators as one program, and says where each one's start.
func bindAll(lattice formula.Lattice, threads int, operators []adding) (*formula.Program, []int) {
	var all []*formula.Expr
	var starts []int
	for _, op := range operators {
		starts, all = append(starts, len(all)), append(all, op.Coefficients...)
	}
	return formula.Bind(lattice, threads, all...), starts
}

package solver

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A part is one function of a problem.
type part struct {
	function *Function
	field    string
	index    int
	words    string
	// takes are the variables on which it may depend.
	takes formula.Uses
	// in is its place in an equation.
	in func(*equation.Equation) *equation.Formula
}

// parts lists every function that a problem may have.
func (p *Problem) parts() []part {
	const (
		ofState = formula.States | formula.Clock
		ofAll   = ofState | formula.Controls
	)
	type eq = equation.Equation
	type slot = equation.Formula
	parts := []part{
		{&p.Running, "Running", 0, "the running cost", ofAll, func(e *eq) *slot { return &e.Running }},
		{&p.Terminal, "Terminal", 0, "the terminal cost", ofState, func(e *eq) *slot { return &e.Start }},
		{&p.Initial, "Initial", 0, "the initial value", ofState, func(e *eq) *slot { return &e.Start }},
		{&p.Hamiltonian, "Hamiltonian", 0, "the Hamiltonian", ofState | formula.Inputs, func(e *eq) *slot { return &e.Hamiltonian }},
		{&p.Discount, "Discount", 0, "the discount", ofState, func(e *eq) *slot { return &e.Discount }},
		{&p.Exit, "Exit", 0, "the exit", formula.States, func(e *eq) *slot { return &e.Exit }},
		{&p.AtLeast, "AtLeast", 0, "the lower bound", ofState, func(e *eq) *slot { return &e.AtLeast }},
		{&p.AtMost, "AtMost", 0, "the upper bound", ofState, func(e *eq) *slot { return &e.AtMost }},
		{&p.Exact.Value, "Exact.Value", 0, "the exact solution", ofState, func(e *eq) *slot { return &e.Value }},
	}
	names, _ := p.Names()
	for k := range p.States {
		s := &p.States[k]
		parts = append(parts,
			part{&s.Dynamics, "States.Dynamics", k, "the dynamics of " + names[k], ofAll, func(e *eq) *slot { return &e.States[k].Dynamics }},
			part{&s.Diffusion, "States.Diffusion", k, "the diffusion of " + names[k], ofAll, func(e *eq) *slot { return &e.States[k].Diffusion }},
			part{&s.BoundaryValue, "States.BoundaryValue", k, "the boundary value of " + names[k], ofState, func(e *eq) *slot { return &e.States[k].Held }})
	}
	for k := range p.Exact.Gradient {
		parts = append(parts, part{&p.Exact.Gradient[k], "Exact.Gradient", k, "the exact gradient", ofState, func(e *eq) *slot { return &e.Gradient[k] }})
	}
	for j := range p.Exact.Control {
		parts = append(parts, part{&p.Exact.Control[j], "Exact.Control", j, "the exact control", ofState, func(e *eq) *slot { return &e.Control[j] }})
	}
	return parts
}

func (p part) name() string {
	if stated, ok := (*p.function).(*formula.Stated); ok && stated.Name != "" {
		return stated.Name
	}
	return p.words
}

func (p part) fault(format string, args ...any) error {
	return fault(p.field, p.index, format, args...)
}

// formula is the part's expression in a problem that is valid and bound.
func (p part) formula(problem *Problem) equation.Formula {
	var further []*formula.Expr
	switch {
	case p.takes&formula.Controls != 0:
		further = variables(len(problem.Controls), formula.Control)
	case p.takes&formula.Inputs != 0:
		further = variables(len(problem.States)+1, formula.Input)
	}
	e := formula.Of(*p.function, len(problem.States), further...)
	if first, _ := problem.span(); problem.Stationary() || p.takes&formula.Clock == 0 {
		e = e.Replace(formula.Time(), formula.Const(first)) // a Go function always takes a time
	}
	return equation.Formula{Expr: e, Name: p.name(), Fault: p.fault}
}

// compile checks a problem, and returns it bound and as expressions.
func compile(problem Problem, minimiser Minimiser) (Problem, *equation.Equation, error) {
	p, err := problem.validated()
	if err != nil {
		return p, nil, err
	}
	e := &equation.Equation{Manufactured: p.Exact.Manufactured, Balls: p.balls(), LongStep: func(cfl float64, g *grid.Grid) error {
		return &StepError{CFL: cfl, Dt: g.Dt, H: g.H()}
	}}
	if e.Minimiser, err = minimiser.method(); err != nil {
		return p, nil, err
	}
	e.First, e.Last = p.span()
	states, controls := p.Names()
	for k, s := range p.States {
		e.States = append(e.States, equation.State{Name: states[k], Range: s.rangeAndEnds(), Fault: part{field: "States.Boundary", index: k}.fault})
	}
	for j, c := range p.Controls {
		e.Controls = append(e.Controls, equation.Control{Name: controls[j], Interval: c.limits(), Values: c.Values, Maximise: c.Maximise, Periodic: c.Periodic})
	}
	e.Gradient, e.Control = append(e.Gradient, make([]equation.Formula, len(p.Exact.Gradient))...), append(e.Control, make([]equation.Formula, len(p.Exact.Control))...)
	e.Start = equation.Formula{Expr: formula.Const(0), Name: "the terminal cost", Fault: part{field: "Terminal"}.fault}
	e.Discount.Fault = part{field: "Discount"}.fault // a stationary problem may be refused for the lack of one
	for _, part := range p.parts() {
		if *part.function != nil {
			*part.in(e) = part.formula(&p)
		}
	}
	if e.Manufactured {
		e.Start = e.Value
	}
	e.Start.Expr = e.Start.Replace(formula.Time(), formula.Const(e.First))
	for k, s := range e.States {
		if !s.Held.Given() && (s.Ends[0].Held || s.Ends[1].Held) {
			e.States[k].Held = e.Value
		}
	}
	e.Analyse()
	return p, e, nil
}

func (p *Problem) balls() (balls []hamiltonian.Ball) {
	_, names := p.Names()
	all := p.Balls
	if p.ControlRadius > 0 && len(names) > 0 {
		all = []Ball{{names, p.ControlRadius}}
	}
	for _, ball := range all {
		var controls formula.Uses
		for j, name := range names {
			if slices.Contains(ball.Controls, name) {
				controls |= formula.Control(j).Uses
			}
		}
		balls = append(balls, hamiltonian.Ball{Controls: controls, Radius: ball.Radius})
	}
	return balls
}

// withSource returns a problem in which a manufactured solution has become plain costs, for a Method that knows no more.
func withSource(p Problem, e *equation.Equation) Problem {
	if !e.Manufactured {
		return p
	}
	if p.Exact.Manufactured = false; p.Forward() {
		p.Initial, p.Hamiltonian = e.Start.Expr, formula.Sub(e.Hamiltonian.Expr, e.Source())
	} else if p.Terminal = e.Start.Expr; p.Hamiltonian != nil {
		p.Hamiltonian = formula.Add(e.Hamiltonian.Expr, e.Source())
	} else {
		p.Running = formula.Add(e.Running.Expr, e.Source())
	}
	return p
}

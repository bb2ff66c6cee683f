package studyfile

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/warning"
)

// An equation is stated by its dynamics and running cost, or by its Hamiltonian.
var (
	withDynamics = kind{
		func(r *reader) bool { return !r.Outside && !r.has("hamiltonian") },
		"a hamiltonian, a [command] or a [[field]] takes the place of the dynamics, the controls and the running cost; remove either it or them",
	}
	withHamiltonian = kind{
		func(r *reader) bool { return !r.Outside && r.has("hamiltonian") },
		"only an equation with a hamiltonian runs forwards from t = 0; give terminal, the value at the horizon, or state the hamiltonian",
	}
)

var dynamicsKeys = group{"state.dynamics cost.running", withDynamics, func(r *reader) {
	for k, s := range r.tables("state") {
		r.Problem.States[k].Dynamics = r.function(r.need(s.key("dynamics"), `"a"`), ofAll)
	}
	r.Problem.Running = r.function(r.need(r.table("cost").key("running"), `"0"`), ofAll)
}}

var hamiltonianKeys = group{"cost.initial", withHamiltonian, func(r *reader) {
	p := &r.Problem
	special := formula.Names{"v": formula.Input(len(p.States))}
	for k, state := range p.States {
		special["p_"+state.Name] = formula.Input(k)
	}
	names := overlay{r.scope, special, "in hamiltonian, v is the solution and p_NAME its slope along a state"}
	p.Hamiltonian = r.functionIn(names, r.top.key("hamiltonian"), ofState|formula.Inputs)
	p.Initial = r.function(r.table("cost").key("initial"), ofState)
}}

var costKeys = group{"cost.terminal cost.discount cost.exit", ownProblem, func(r *reader) {
	p, cost := &r.Problem, r.table("cost")
	p.Discount, p.Exit = r.function(cost.key("discount"), ofState), r.function(cost.key("exit"), formula.States)
	switch terminal := cost.key("terminal"); {
	case p.Initial != nil:
		r.refuse(terminal, "initial is given too; keep terminal to compute backwards from the horizon, or initial to compute forwards from t = 0")
	case p.Exact.Manufactured:
		if r.function(terminal, ofState) != nil {
			r.warn(warning.Unused, "cost.terminal is not used, since a manufactured solution brings its own; remove it")
		}
	case p.Stationary() && p.Exit == nil:
		p.Terminal = r.function(terminal, ofState)
	case p.Hamiltonian != nil && !p.Stationary():
		p.Terminal = r.function(r.need(terminal, `"0", or give initial to compute forwards from t = 0`), ofState)
	default:
		p.Terminal = r.function(r.need(terminal, `"0"`), ofState)
	}
}}

var diffusionKeys = group{"state.diffusion", ownProblem, func(r *reader) {
	for k, s := range r.tables("state") {
		r.Problem.States[k].Diffusion = r.function(s.key("diffusion"), ofAll)
	}
}}

var boundKeys = group{"bounds.at_least bounds.at_most state.boundary_value", ownProblem, func(r *reader) {
	p, bounds := &r.Problem, r.table("bounds")
	p.AtLeast, p.AtMost = r.function(bounds.key("at_least"), ofState), r.function(bounds.key("at_most"), ofState)
	for k, s := range r.tables("state") {
		p.States[k].BoundaryValue = r.function(s.key("boundary_value"), ofState)
	}
}}

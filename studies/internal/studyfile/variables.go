package studyfile

import (
	"errors"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver"
)

var variableKeys = group{
	"horizon hamiltonian state.name state.range state.boundary",
	ownProblem, readVariables,
}

func readVariables(r *reader) {
	p, states, controls := &r.Problem, r.tables("state"), r.tables("control")
	switch {
	case len(states) == 0 || len(states) > formula.MaxStates:
		r.fail(r.top.key("state"), fmt.Errorf("there are %d states; give 1 to %d [[state]] tables, or a [command]", len(states), formula.MaxStates))
	case len(controls) > formula.MaxControls:
		r.fail(r.top.key("control"), fmt.Errorf("there are %d controls; give at most %d", len(controls), formula.MaxControls))
	}
	if r.need(r.top.key("horizon"), "1"); r.err != nil {
		return
	}
	// Every name is declared before any formula is read.
	r.declareStates(states)
	for j, c := range controls {
		name := r.need(c.key("name"), `"a"`)
		p.Controls = append(p.Controls, solver.Control{Name: r.scope.declare(name, r.text(name), formula.Control(j))})
	}
	p.Horizon = r.horizon()
	for k, s := range states {
		r.readState(&p.States[k], s)
	}
}

func (r *reader) declareStates(states []section) {
	for k, s := range states {
		name := r.need(s.key("name"), `"x"`)
		r.Problem.States = append(r.Problem.States, solver.State{Name: r.scope.declare(name, r.text(name), formula.State(k))})
	}
}

// horizon is +Inf for "inf", unless the study has a name of that spelling.
func (r *reader) horizon() float64 {
	if f := r.scope.bindings["T"].field; r.scope.meansInfinity(f) {
		r.scope.bindings["T"].used = true
		return math.Inf(1)
	}
	return r.positive(r.top.key("horizon"))
}

func (r *reader) readState(state *solver.State, s section) {
	if state.Min, state.Max = r.interval(r.need(s.key("range"), "[-1, 1]")); state.Min == state.Max {
		r.fail(s.key("range"), errors.New("both ends are the same; give the state room to move"))
	}
	switch ends := listOf(r.need(s.key("boundary"), `"neumann"`), func(f field) solver.Boundary { return choice(r, f, "boundary", solver.Boundaries()) }); {
	case len(ends) != 1 && len(ends) != 2:
		r.fail(s.key("boundary"), fmt.Errorf(`it lists %d boundaries; give one, or two for the low and the high end, as in ["dirichlet", "neumann"]`, len(ends)))
	case ends[0] == ends[len(ends)-1]:
		state.Boundary = ends[0]
	default:
		state.Boundary, state.UpperBoundary = ends[0], ends[1]
	}
}

var validation = group{of: ownProblem, read: func(r *reader) {
	if err := r.Problem.Validate(); err != nil {
		r.err = r.Place("", err)
	}
}}

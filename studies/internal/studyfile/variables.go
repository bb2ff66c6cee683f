package studyfile

import (
	"errors"
	"fmt"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver"
)

var variableKeys = group{
	"horizon control_radius state.name state.range state.boundary control.name control.range control.values",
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
	for k, s := range states {
		name := r.need(s.key("name"), `"x"`)
		p.States = append(p.States, solver.State{Name: r.scope.declare(name, r.text(name), formula.State(k))})
	}
	for j, c := range controls {
		name := r.need(c.key("name"), `"a"`)
		p.Controls = append(p.Controls, solver.Control{Name: r.scope.declare(name, r.text(name), formula.Control(j))})
	}
	p.Horizon, p.ControlRadius = r.positive(r.top.key("horizon")), r.positive(r.top.key("control_radius"))
	for k, s := range states {
		r.readState(&p.States[k], s)
	}
	for j, c := range controls {
		r.readControl(&p.Controls[j], c)
	}
}

func (r *reader) readState(state *solver.State, s section) {
	if state.Min, state.Max = r.interval(r.need(s.key("range"), "[-1, 1]")); state.Min == state.Max {
		r.fail(s.key("range"), errors.New("both ends are the same; give the state room to move"))
	}
	state.Boundary = choice(r, r.need(s.key("boundary"), `"neumann"`), "boundary", solver.Boundaries())
}

func (r *reader) readControl(control *solver.Control, c section) {
	values := c.key("values")
	switch control.Values = listOf(values, r.number); {
	case !values.given():
		control.Min, control.Max = r.interval(r.need(c.key("range"), "[-1, 1], or list the control's values"))
	case c.key("range").given():
		r.fail(values, errors.New("the control also has a range; keep one of the two"))
	case len(control.Values) == 0:
		r.fail(values, errors.New("the list is empty; give at least one value"))
	}
}

var validation = group{of: ownProblem, read: func(r *reader) {
	if err := r.Problem.Validate(); err != nil {
		r.err = r.Place("", err)
	}
}}

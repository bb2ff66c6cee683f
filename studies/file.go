package studies

import (
	"errors"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/solver"
)

const defaultTolerance = 0.1

func (src source) read() (*Study, error) {
	root, err := tomldoc.Parse(src.Text)
	if located, ok := errors.AsType[*tomldoc.Error](err); ok {
		if src.Legacy {
			located.Message += "; and since the file is not Unicode, save it as UTF-8"
		}
		err = &fault{file: src.File, line: located.Line, message: located.Message}
	} else if len(root.Items) == 0 {
		err = &fault{file: src.File, message: "the file states nothing; `convstudy new NAME` writes one to start from"}
	}
	if err != nil {
		return nil, err
	}
	r := &reader{Study: &Study{Name: src.Name, source: src, written: map[string]written{}}}
	if src.Legacy {
		r.warnings = append(r.warnings, "the file is not Unicode, and was read as Windows-1252; save it as UTF-8 if its text looks wrong")
	}
	top := r.section(field{Value: root})
	r.Title, r.Description, r.explains = r.text(top.key("title")), r.text(top.key("description")), r.text(top.key("explains"))
	r.Errors, r.values = listOf(top.key("errors"), r.text), listOf(top.key("values"), r.text)
	r.scope = newScope(r, top.key("horizon"))
	r.scope.declareLets(top.key("let"))
	if top.key("command").given() {
		r.readCommand(top)
	} else {
		r.readProblem(top)
	}
	mesh := r.section(top.key("mesh"))
	r.Meshes = Meshes{listOf(mesh.key("dx"), r.positive), listOf(mesh.key("cells"), r.count), r.positive(mesh.key("dt_per_dx"))}
	r.Expect = listOf(top.key("expect"), r.expectation)
	if r.scope.finish(); r.err != nil {
		return nil, r.err
	}
	return r.Study, nil
}

const (
	ofState = formula.States | formula.Clock
	ofAll   = ofState | formula.Controls
)

func (r *reader) readProblem(top section) {
	p := &r.Problem
	states, controls := listOf(top.key("state"), r.section), listOf(top.key("control"), r.section)
	switch {
	case len(states) == 0 || len(states) > formula.MaxStates:
		r.fail(top.key("state"), fmt.Errorf("there are %d states; give 1 to %d [[state]] tables, or a [command]", len(states), formula.MaxStates))
	case len(controls) > formula.MaxControls:
		r.fail(top.key("control"), fmt.Errorf("there are %d controls; give at most %d", len(controls), formula.MaxControls))
	case r.values != nil:
		r.fail(top.key("values"), errors.New("only a [command] has values to extrapolate; remove the key, or move it under its [[control]]"))
	}
	if r.need(top.key("horizon"), "1"); r.err != nil {
		return
	}
	for k, s := range states {
		name := r.need(s.key("name"), `"x"`)
		p.States = append(p.States, solver.State{Name: r.scope.declare(name, r.text(name), formula.State(k))})
	}
	for j, c := range controls {
		name := r.need(c.key("name"), `"a"`)
		p.Controls = append(p.Controls, solver.Control{Name: r.scope.declare(name, r.text(name), formula.Control(j))})
	}
	p.Horizon, p.ControlRadius = r.positive(top.key("horizon")), r.positive(top.key("control_radius"))
	r.Scheme = choice(r, top.key("scheme"), "scheme", solver.Schemes())
	for k, s := range states {
		r.readState(&p.States[k], s)
	}
	for j, c := range controls {
		r.readControl(&p.Controls[j], c)
	}
	r.readReference(r.section(top.key("reference")))
	cost := r.section(top.key("cost"))
	p.Running = r.formula(r.need(cost.key("running"), `"0"`), ofAll)
	if !p.Exact.Manufactured {
		p.Terminal = r.formula(r.need(cost.key("terminal"), `"0"`), ofState)
	} else if r.formula(cost.key("terminal"), ofState); cost.key("terminal").given() {
		r.warnings = append(r.warnings, "cost.terminal is not used, since a manufactured solution brings its own; remove it")
	}
	plot := r.section(top.key("plot"))
	r.Plot = Plot{Times: listOf(plot.key("times"), r.number), From: listOf(plot.key("from"), r.number)}
	if r.err == nil {
		if err := p.Validate(); err != nil {
			r.fail(field{}, err)
		}
	}
}

func (r *reader) readState(state *solver.State, s section) {
	if state.Min, state.Max = r.interval(r.need(s.key("range"), "[-1, 1]")); state.Min == state.Max {
		r.fail(s.key("range"), errors.New("both ends are the same; give the state room to move"))
	}
	state.Boundary = choice(r, r.need(s.key("boundary"), `"neumann"`), "boundary", solver.Boundaries())
	dynamics := r.need(s.key("dynamics"), `"a"`)
	if state.Dynamics = r.formula(dynamics, ofAll); dynamics.given() {
		r.written["dynamics "+state.Name] = written{dynamics.Line, dynamics.Text}
	}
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

func (r *reader) readReference(reference section) {
	exact := &r.Problem.Exact
	function := func(f field) solver.Function { return r.formula(f, ofState) }
	if reference.key("value").given() {
		exact.Value = function(reference.key("value"))
	}
	exact.Gradient, exact.Control = listOf(reference.key("gradient"), function), listOf(reference.key("control"), function)
	exact.Manufactured = r.flag(reference.key("manufactured"))
	r.Reference = Reference{
		Dx: r.positive(reference.key("dx")), Cells: r.count(reference.key("cells")), Successive: r.flag(reference.key("successive")),
		Scheme: choice(r, reference.key("scheme"), "scheme", solver.Schemes()),
	}
	if exact.Value != nil && r.Reference.kinds() > 0 {
		r.fail(reference.key("value"), errSeveralReferences)
	}
}

func (r *reader) expectation(f field) Expectation {
	e := r.section(f)
	want := fit.Expectation{Min: math.Inf(-1), Max: math.Inf(1)}
	order, tolerance, lower, upper := e.key("order"), e.key("tolerance"), e.key("min"), e.key("max")
	switch {
	case order.given() == (lower.given() || upper.given()), tolerance.given() && !order.given():
		r.fail(f, errors.New("the check is not clear; give either order with tolerance, or min, max or both"))
	case tolerance.given():
		want = fit.Near(r.number(order), r.number(tolerance))
	case order.given():
		want = fit.Near(r.number(order), defaultTolerance)
	}
	if lower.given() {
		want.Min = r.number(lower)
	}
	if upper.given() {
		want.Max = r.number(upper)
	}
	if want.Min > want.Max {
		r.fail(f, errors.New("no order can pass this check; give a tolerance that is not negative, or a min below the max"))
	}
	want.Figure = choice(r, e.key("fit"), "fit", []fit.Figure{fit.FigureOrder, fit.FigureTail, fit.FigureCorrected})
	return Expectation{Error: r.text(r.need(e.key("error"), `"V.L2"`)), Order: want, Source: r.text(e.key("source"))}
}

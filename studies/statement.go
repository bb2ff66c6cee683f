package studies

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

func textOf(f solver.Function) string {
	if stated, ok := f.(*formula.Stated); ok {
		return stated.Text
	}
	return "a Go function"
}

// stateProblem states the problem as it was understood.
func (e *solvedEntry) stateProblem() {
	p, finest := &e.study.Problem, e.finest()
	e.state("equation", equationOf(p))
	if p.Stationary() {
		e.state("horizon", "infinite: the problem is stationary")
	} else {
		e.state("horizon", fmt.Sprintf("T = %g", p.Horizon))
	}
	states, controls := p.Names()
	for k, state := range p.States {
		e.state("state "+states[k], describeState(states[k], state))
	}
	for j, control := range p.Controls {
		e.state("control "+controls[j], describeControl(control))
	}
	if p.ControlRadius > 0 {
		e.state("control radius", fmt.Sprint(p.ControlRadius))
	}
	for _, ball := range p.Balls {
		e.state("ball", fmt.Sprintf("|(%s)| ≤ %g", strings.Join(ball.Controls, ", "), ball.Radius))
	}
	e.stateCosts()
	if stencil, ok := finest.Settings.Method.(solver.Stencil); ok {
		e.stateStencil(stencil)
	}
	switch space := e.study.space(); {
	case p.Stationary():
	case space.RefinesDt():
		e.state("time step", fmt.Sprintf("refined by itself, on cells of width %.6g; CFL number %.3g at Δt = %.4g", finest.H, finest.CFL, finest.Dt))
	case space.StepKey() == studyfile.MeshDt:
		e.state("time step", fmt.Sprintf("Δt = %.4g at h = %.6g, CFL number %.3g", finest.Dt, finest.H, finest.CFL))
	case space.Diffusive() && space.DtPerDx == 0:
		e.state("time step", fmt.Sprintf("Δt = %.4g·h², CFL number %.3g", finest.Dt/finest.H/finest.H, finest.CFL))
	default:
		e.state("time step", fmt.Sprintf("Δt = %.4g·h, CFL number %.3g", finest.Dt/finest.H, finest.CFL))
	}
}

func describeState(name string, state solver.State) string {
	text := fmt.Sprintf("in [%g, %g], %s", state.Min, state.Max, state.Boundary)
	if state.UpperBoundary != "" {
		text += fmt.Sprintf(" below and %s above", state.UpperBoundary)
	}
	if state.BoundaryValue != nil {
		text += ", holding " + textOf(state.BoundaryValue)
	}
	if state.Dynamics != nil {
		text += fmt.Sprintf("; d%s/dt = %s", name, textOf(state.Dynamics))
	}
	if state.Diffusion != nil {
		text += "; diffusion " + textOf(state.Diffusion)
	}
	return text
}

func describeControl(control solver.Control) string {
	text := fmt.Sprintf("in [%g, %g]", control.Min, control.Max)
	if control.Values != nil {
		text = "one of " + strings.NewReplacer(" ", ", ", "[", "{", "]", "}").Replace(fmt.Sprintf("%g", control.Values))
	}
	if control.Periodic {
		text += ", periodic"
	}
	if control.Maximise {
		text += ", maximising"
	}
	return text
}

// stateFormula states a formula, if there is one, followed by more.
func (e *entry) stateFormula(label string, f solver.Function, more string) {
	if f != nil {
		e.state(label, textOf(f)+more)
	}
}

func (e *solvedEntry) stateCosts() {
	p, source := &e.study.Problem, ""
	if p.Exact.Manufactured {
		source = ", plus the manufactured source"
	}
	e.stateFormula("Hamiltonian", p.Hamiltonian, source)
	e.stateFormula("running cost", p.Running, source)
	switch {
	case !p.Exact.Manufactured:
		e.stateFormula("terminal cost", p.Terminal, "")
		e.stateFormula("initial value", p.Initial, "")
	case p.Forward():
		e.state("initial value", "the exact solution at t = 0")
	case !p.Stationary():
		e.state("terminal cost", "the exact solution at T")
	}
	e.stateFormula("discount", p.Discount, "")
	e.stateFormula("exit", p.Exit, "")
	e.stateFormula("at least", p.AtLeast, "")
	e.stateFormula("at most", p.AtMost, "")
}

func (e *solvedEntry) stateStencil(stencil solver.Stencil) {
	for _, name := range e.study.file.MethodNames[stencil.Label] {
		e.state("scheme: let "+name.Label, name.Text)
	}
	e.stateFormula("scheme: D⁻V", stencil.Minus, "")
	e.stateFormula("scheme: D⁺V", stencil.Plus, "")
	e.state("scheme: time and flux", fmt.Sprintf("%s, %s", cmp.Or(stencil.Time, solver.Integrators()[0]), cmp.Or(stencil.Flux, solver.Fluxes()[0])))
}

func (e *solvedEntry) stateReference() {
	switch s := e.study; {
	case s.reference().Fine():
		e.state("reference", fmt.Sprintf("a fine mesh, h = %.6g, solved by %s", e.known.ReferenceH, e.finest().stream.Reference.Scheme()))
	case s.Reference.Successive && s.space().RefinesDt():
		e.state("reference", "the next smaller time step")
	case s.Reference.Successive:
		e.state("reference", "the next finer mesh")
	default:
		e.state("reference", "the exact solution, "+textOf(s.Problem.Exact.Value))
	}
	e.stateFormula("measured where", e.study.Measure.Where, "")
	if e.finest().stream.Measure.When == refsol.LastLevel {
		e.state("measured when", "on the last level computed")
	}
}

// Package statement words a study as it was understood, for the report. It reads the problem that is solved, and never its file.
package statement

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

type lines []record.Fact

func (l *lines) add(label, text string) { *l = append(*l, record.Fact{Label: label, Text: text}) }

// Text is a function as the user wrote it.
func Text(f solver.Function) string {
	if stated, ok := f.(*formula.Stated); ok {
		return stated.Text
	}
	return "a Go function"
}

// Problem states the equation, the domain and the data.
func Problem(p *solver.Problem) []record.Fact {
	var l lines
	l.add("equation", Equation(p))
	if p.Stationary() {
		l.add("horizon", "infinite: the problem is stationary")
	} else {
		l.add("horizon", fmt.Sprintf("T = %g", p.Horizon))
	}
	states, controls := p.Names()
	for k, state := range p.States {
		l.add("state "+states[k], describeState(states[k], state))
	}
	for j, control := range p.Controls {
		l.add("control "+controls[j], describeControl(control))
	}
	if p.ControlRadius > 0 {
		l.add("control radius", fmt.Sprint(p.ControlRadius))
	}
	for _, ball := range p.Balls {
		l.add("ball", fmt.Sprintf("|(%s)| ≤ %g", strings.Join(ball.Controls, ", "), ball.Radius))
	}
	l.addCosts(p)
	return l
}

// Scheme states the time step of the finest mesh, after the differences and their names if the scheme is a stencil.
func Scheme(space meshes.Space, finest meshes.Mesh, names []record.Fact) []record.Fact {
	var l lines
	if stencil, ok := finest.Settings.Method.(solver.Stencil); ok {
		l.addStencil(stencil, names)
	}
	switch {
	case finest.Dt == 0: // the problem is stationary
	case space.RefinesDt():
		l.add("time step", fmt.Sprintf("refined by itself, on cells of width %.6g; CFL number %.3g at Δt = %.4g", finest.H, finest.CFL, finest.Dt))
	case space.StepKey() == studyfile.MeshDt:
		l.add("time step", fmt.Sprintf("Δt = %.4g at h = %.6g, CFL number %.3g", finest.Dt, finest.H, finest.CFL))
	case space.Diffusive() && space.DtPerDx == 0:
		l.add("time step", fmt.Sprintf("Δt = %.4g·h², CFL number %.3g", finest.Dt/finest.H/finest.H, finest.CFL))
	default:
		l.add("time step", fmt.Sprintf("Δt = %.4g·h, CFL number %.3g", finest.Dt/finest.H, finest.CFL))
	}
	return l
}

func describeState(name string, state solver.State) string {
	text := fmt.Sprintf("in [%g, %g], %s", state.Min, state.Max, state.Boundary)
	if state.UpperBoundary != "" {
		text += fmt.Sprintf(" below and %s above", state.UpperBoundary)
	}
	if state.BoundaryValue != nil {
		text += ", holding " + Text(state.BoundaryValue)
	}
	if state.Dynamics != nil {
		text += fmt.Sprintf("; d%s/dt = %s", name, Text(state.Dynamics))
	}
	if state.Diffusion != nil {
		text += "; diffusion " + Text(state.Diffusion)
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

// addFormula states a formula, if there is one, followed by more.
func (l *lines) addFormula(label string, f solver.Function, more string) {
	if f != nil {
		l.add(label, Text(f)+more)
	}
}

func (l *lines) addCosts(p *solver.Problem) {
	source := ""
	if p.Exact.Manufactured {
		source = ", plus the manufactured source"
	}
	l.addFormula("Hamiltonian", p.Hamiltonian, source)
	l.addFormula("running cost", p.Running, source)
	switch {
	case !p.Exact.Manufactured:
		l.addFormula("terminal cost", p.Terminal, "")
		l.addFormula("initial value", p.Initial, "")
	case p.Forward():
		l.add("initial value", "the exact solution at t = 0")
	case !p.Stationary():
		l.add("terminal cost", "the exact solution at T")
	}
	l.addFormula("discount", p.Discount, "")
	l.addFormula("exit", p.Exit, "")
	l.addFormula("at least", p.AtLeast, "")
	l.addFormula("at most", p.AtMost, "")
}

func (l *lines) addStencil(stencil solver.Stencil, names []record.Fact) {
	for _, name := range names {
		l.add("scheme: let "+name.Label, name.Text)
	}
	l.addFormula("scheme: D⁻V", stencil.Minus, "")
	l.addFormula("scheme: D⁺V", stencil.Plus, "")
	l.add("scheme: time and flux", fmt.Sprintf("%s, %s", cmp.Or(stencil.Time, solver.Integrators()[0]), cmp.Or(stencil.Flux, solver.Fluxes()[0])))
}

// Reference states what the finest mesh is measured against, and where. mesh is nil for the exact solution.
func Reference(space meshes.Space, successive bool, mesh *meshes.Mesh, exact solver.Function, measure refsol.Measure) []record.Fact {
	var l lines
	switch {
	case mesh == nil:
		l.add("reference", "the exact solution, "+Text(exact))
	case !successive:
		l.add("reference", fmt.Sprintf("a fine mesh, h = %.6g, solved by %s", space.SizeOf(*mesh), mesh.Scheme()))
	case space.RefinesDt():
		l.add("reference", "the next smaller time step")
	default:
		l.add("reference", "the next finer mesh")
	}
	l.addFormula("measured where", measure.Where, "")
	if measure.When == refsol.LastLevel {
		l.add("measured when", "on the last level computed")
	}
	return l
}

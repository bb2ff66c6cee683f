package studies

import (
	"cmp"
	"fmt"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver"
)

func textOf(f solver.Function) string {
	if stated, ok := f.(*formula.Stated); ok {
		return stated.Text
	}
	return "a Go function"
}

// stateProblem states the problem as it was understood.
func (e *solvedEntry) stateProblem() {
	p := &e.study.Problem
	e.state("horizon", fmt.Sprintf("T = %g", p.Horizon))
	states, controls := p.Names()
	for k, state := range p.States {
		e.state("state "+states[k], fmt.Sprintf("in [%g, %g], %s; d%s/dt = %s", state.Min, state.Max, state.Boundary, states[k], textOf(state.Dynamics)))
	}
	for j, control := range p.Controls {
		if control.Values == nil {
			e.state("control "+controls[j], fmt.Sprintf("in [%g, %g]", control.Min, control.Max))
		} else {
			e.state("control "+controls[j], fmt.Sprintf("one of %g", control.Values))
		}
	}
	if p.ControlRadius > 0 {
		e.state("control radius", fmt.Sprint(p.ControlRadius))
	}
	if p.Exact.Manufactured {
		e.state("running cost", textOf(p.Running)+", plus the manufactured source")
		e.state("terminal cost", "the exact solution at T")
	} else {
		e.state("running cost", textOf(p.Running))
		e.state("terminal cost", textOf(p.Terminal))
	}
	finest := e.finest()
	e.state("time step", fmt.Sprintf("Δt = %.4g·h, CFL number %.3g", finest.Dt/finest.H, finest.CFL))
}

func (e *solvedEntry) stateReference() {
	switch s := e.study; {
	case s.reference().Fine():
		e.state("reference", fmt.Sprintf("a fine mesh, h = %.6g, solved by %s", e.known.ReferenceH, cmp.Or(s.Reference.Scheme, s.ownScheme())))
	case s.Reference.Successive:
		e.state("reference", "the next finer mesh")
	default:
		e.state("reference", "the exact solution, "+textOf(s.Problem.Exact.Value))
	}
}

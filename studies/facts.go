package studies

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/record"
)

// facts states the problem as it was understood.
func (e *entry) facts() (facts []record.Fact) {
	s, p := e.study, &e.study.Problem
	add := func(label, text string) { facts = append(facts, record.Fact{Label: label, Text: text}) }
	formula := func(key string) string {
		return cmp.Or(strings.Join(strings.Fields(s.written[key].text), " "), "a Go function")
	}
	for _, parameter := range s.parameters {
		add("let "+parameter.Label, parameter.Text)
	}
	if s.command != nil {
		add("command", fmt.Sprintf("%q", s.command.Args))
		return facts
	}
	add("horizon", fmt.Sprintf("T = %g", p.Horizon))
	states, controls := p.Names()
	for k, state := range p.States {
		add("state "+states[k], fmt.Sprintf("in [%g, %g], %s; d%s/dt = %s", state.Min, state.Max, state.Boundary, states[k], formula("dynamics "+state.Name)))
	}
	for j, control := range p.Controls {
		if control.Values == nil {
			add("control "+controls[j], fmt.Sprintf("in [%g, %g]", control.Min, control.Max))
		} else {
			add("control "+controls[j], fmt.Sprintf("one of %g", control.Values))
		}
	}
	if p.ControlRadius > 0 {
		add("control radius", fmt.Sprint(p.ControlRadius))
	}
	if p.Exact.Manufactured {
		add("running cost", formula("cost.running")+", plus the manufactured source")
		add("terminal cost", "the exact solution at T")
	} else {
		add("running cost", formula("cost.running"))
		add("terminal cost", formula("cost.terminal"))
	}
	finest := e.rows[len(e.rows)-1].sized
	add("time step", fmt.Sprintf("Δt = %.4g·h, CFL number %.3g", finest.Dt/finest.H, finest.CFL))
	switch r := s.Reference; {
	case e.errors == nil:
	case r.fine():
		add("reference", fmt.Sprintf("a fine mesh, h = %.6g, solved by %s", e.referenceH, cmp.Or(r.Scheme, s.ownScheme())))
	case r.Successive:
		add("reference", "the next finer mesh")
	default:
		add("reference", "the exact solution, "+formula("reference.value"))
	}
	return facts
}

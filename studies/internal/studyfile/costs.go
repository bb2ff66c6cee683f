package studyfile

import "github.com/convstudy/convstudy/internal/warning"

var dynamicsKeys = group{"state.dynamics cost.running", ownProblem, func(r *reader) {
	for k, s := range r.tables("state") {
		r.Problem.States[k].Dynamics = r.function(r.need(s.key("dynamics"), `"a"`), ofAll)
	}
	r.Problem.Running = r.function(r.need(r.table("cost").key("running"), `"0"`), ofAll)
}}

var costKeys = group{"cost.terminal", ownProblem, func(r *reader) {
	p, terminal := &r.Problem, r.table("cost").key("terminal")
	if !p.Exact.Manufactured {
		p.Terminal = r.function(r.need(terminal, `"0"`), ofState)
	} else if r.function(terminal, ofState) != nil {
		r.warn(warning.Unused, "cost.terminal is not used, since a manufactured solution brings its own; remove it")
	}
}}

package studyfile

import "github.com/convstudy/convstudy/solver"

var schemeKeys = group{"scheme", ownProblem, func(r *reader) {
	r.Scheme = choice(r, r.top.key("scheme"), "scheme", r.Schemes())
}}

// Schemes names the schemes that the study can use.
func (f *File) Schemes() []solver.Scheme { return solver.Schemes() }

package studyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

var schemeKeys = group{"scheme method.name method.minus method.plus method.time method.flux method.let", ownProblem, func(r *reader) {
	r.MethodNames = map[string][]record.Fact{}
	for _, m := range r.tables("method") {
		r.Methods = append(r.Methods, r.method(m))
	}
	r.Scheme = choice(r, r.top.key("scheme"), "scheme", r.Schemes())
}}

// Schemes names the schemes that the study can use: ours, then its own.
func (f *File) Schemes() []solver.Scheme {
	schemes := solver.Schemes()
	for _, method := range f.Methods {
		schemes = append(schemes, solver.Scheme(method.Name()))
	}
	return schemes
}

func (r *reader) method(m section) solver.Stencil {
	label := r.methodName(r.need(m.key("name"), `"mine"`))
	names := r.methodScope(label, m.key("let"))
	stencil := solver.Stencil{
		Label: label,
		Minus: r.functionIn(names, r.need(m.key("minus"), `"(V[0] - V[-1]) / dx"`), formula.Inputs),
		Plus:  r.functionIn(names, m.key("plus"), formula.Inputs),
		Time:  choice(r, m.key("time"), "time integrator", solver.Integrators()),
		Flux:  choice(r, m.key("flux"), "flux", solver.Fluxes()),
	}
	if r.err != nil {
		return stencil
	}
	if err := stencil.Validate(); err != nil {
		at := m.key("minus")
		if fault, ok := errors.AsType[*solver.Fault](err); ok && fault.Field == "Plus" {
			at = m.key("plus")
		}
		r.fail(at, err)
	}
	return stencil
}

func (r *reader) methodName(f field) string {
	name := strings.TrimSpace(r.text(f))
	switch {
	case name == "" || strings.ContainsFunc(name, func(c rune) bool { return c == ',' || unicode.IsControl(c) }):
		r.fail(f, fmt.Errorf(`%q cannot be given to --scheme; choose a name with no comma, such as "mine"`, name))
	case slices.ContainsFunc(r.Schemes(), func(taken solver.Scheme) bool { return sameName(string(taken), name) }):
		r.fail(f, fmt.Errorf("there is a scheme named %q already; choose another name", name))
	}
	return name
}

// A methodScope has a method's own names, which hide the study's.
type methodScope struct {
	own   *scope
	study overlay
}

func (s methodScope) Lookup(name string) (*formula.Expr, error) {
	if s.own.bindings[name] != nil {
		return s.own.Lookup(name)
	}
	return s.study.Lookup(name)
}

func (s methodScope) Names() []string { return append(s.own.Names(), s.study.Names()...) }

// methodScope reads every name of a [method.let], so that an unused one shows its faults too.
func (r *reader) methodScope(label string, let field) methodScope {
	stencil := formula.Names{"dx": formula.Input(2*formula.StencilRadius + 1)}
	for i := -formula.StencilRadius; i <= formula.StencilRadius; i++ {
		stencil[fmt.Sprintf("V[%d]", i)] = formula.Input(i + formula.StencilRadius)
	}
	s := methodScope{&scope{reader: r, bindings: map[string]*binding{}, allowed: formula.Inputs}, overlay{r.scope, stencil, "in a [[method]], dx is the width of a cell and V[i] a value"}}
	if s.own.within = s; !r.is(let, "it as a table, under the line [method.let]", tomldoc.Table) {
		return s
	}
	for _, entry := range let.Items {
		f := field{Value: entry, path: "method.let." + entry.Key}
		r.MethodNames[label] = append(r.MethodNames[label], record.Fact{Label: s.own.declare(f, entry.Key, nil), Text: entry.Text})
		if entry.Key == "dx" {
			r.fail(f, errors.New("dx is taken: it is the width of a cell; choose another name"))
		}
	}
	for _, name := range r.MethodNames[label] {
		if _, err := s.own.Lookup(name.Label); err != nil {
			r.fail(let, err)
		}
	}
	return s
}

package studyfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// maxNames keeps reading quick, and bounds how deep names may nest.
const maxNames = 5000

// A scope holds the names of a file. A [let] is read when it is first used, so the order of the file is free.
type scope struct {
	reader   *reader
	bindings map[string]*binding
	// within is where the formulas of the names are read, and allowed what they may use.
	within  formula.Scope
	allowed formula.Uses
	// open lists the names that are being read, to name a cycle.
	open []string
	// under is the overlay whose formula has led to the name that is being read, if any.
	under *overlay
}

type binding struct {
	field
	expr       *formula.Expr
	open, used bool
}

func newScope(r *reader, horizon field) *scope {
	s := &scope{reader: r, bindings: map[string]*binding{"t": {expr: formula.Time()}}, allowed: ofAll}
	if s.within = s; horizon.given() {
		s.bindings["T"] = &binding{field: horizon}
	}
	return s
}

// declare binds a name to a variable or, if that is nil, to the field's formula. It returns the name's normal form.
func (s *scope) declare(f field, name string, variable *formula.Expr) string {
	name = formula.Normalise(strings.TrimSpace(name))
	held := s.bindings[name]
	switch {
	case len(s.bindings) > maxNames:
		s.reader.fail(f, fmt.Errorf("there are more names than the limit of %d; join some formulas, or state the problem in Go", maxNames))
	case !formula.IsName(name):
		s.reader.fail(f, fmt.Errorf("%q is not a name; start with a letter, and go on with letters, digits or _", name))
	case name == "T" && variable == nil && held != nil && held.path == "horizon" && strings.TrimSpace(held.Text) == "T":
		// horizon = "T" makes the horizon a parameter.
	case name == "T" && variable == nil:
		s.reader.fail(f, errors.New(`the name T is taken by the horizon; to give it here, write horizon = "T"`))
	case name == "t" || name == "T" || name == "pi" || name == "π":
		s.reader.fail(f, fmt.Errorf("%s is taken: t is the time, T the horizon and pi the constant; choose another name", name))
	case held != nil:
		s.reader.fail(f, fmt.Errorf("the name %s is also given on line %d; rename one", name, held.Line))
	}
	if s.reader.err == nil {
		s.bindings[name] = &binding{field: f, expr: variable}
	}
	return name
}

var letKeys = group{"let", anyStudy, readLets}

func readLets(r *reader) {
	s, let := r.scope, r.top.key("let")
	if !r.is(let, "it as a table, under the line [let]", tomldoc.Table) {
		return
	}
	for _, entry := range let.Items {
		if r.err != nil {
			return
		}
		f := field{Value: entry, path: "let." + entry.Key}
		for _, set := range r.Source.Set {
			if set.Name == formula.Normalise(entry.Key) {
				f = field{Value: &tomldoc.Value{Kind: tomldoc.Text, Line: entry.Line, Text: set.Value}, path: fmt.Sprintf("%s, set to %q", f.path, set.Value)}
			}
		}
		r.Parameters = append(r.Parameters, record.Fact{Label: s.declare(f, entry.Key, nil), Text: f.Text})
	}
}

// misplacedKeys are keys of the top of the file that can only be a mistake as the name of an unused [let].
var misplacedKeys = strings.Fields("title description explains horizon errors values scheme control_radius let state control cost mesh reference plot expect command")

// termKeys would change the equation where they belong, but are also likely names for its parameters.
var termKeys = strings.Fields("hamiltonian diffusion boundary_value discount exit at_least at_most")

// finish reads the names that nothing uses, for their faults, and warns of those that were set or look misplaced.
func (s *scope) finish() {
	r := s.reader
	var unused []string
	for _, parameter := range r.Parameters {
		if b := s.bindings[parameter.Label]; b != nil && !b.used {
			unused = append(unused, parameter.Label)
		}
	}
	for _, name := range unused {
		if b := s.bindings[name]; slices.Contains(misplacedKeys, keyword(name)) || keyword(name) == "allow" && namesWarnings(b.Value) {
			r.fail(s.bindings[name].field, errors.New("under [let] this has no effect; move it to the top of the file, before the first [table]"))
		}
		if _, err := s.Lookup(name); err != nil {
			r.fail(s.bindings[name].field, err)
		}
		if slices.ContainsFunc(r.Source.Set, func(set Assignment) bool { return set.Name == name }) {
			r.warn(warning.Unused, "%s was set, but nothing in the study uses it; put it in a formula", name)
		} else if slices.Contains(termKeys, keyword(name)) {
			r.warn(warning.Unused, "%s under [let] is only a name, and no formula uses it; for it to take effect, move it %s", name, r.homeOf(keyword(name)))
		}
	}
}

func namesWarnings(v *tomldoc.Value) bool {
	return v.Kind == tomldoc.List || slices.Contains(warning.Names, v.Text)
}

// Lookup returns the meaning of a name, or nil.
func (s *scope) Lookup(name string) (*formula.Expr, error) {
	b := s.bindings[name]
	switch {
	case b == nil && s.under != nil && s.under.special[name] != nil:
		return nil, fmt.Errorf("%s, but not under [let]; write this part out in the formula that uses it", s.under.meaning)
	case b == nil:
		return nil, nil
	case name == "T" && s.reader.Problem.Stationary():
		return nil, errors.New(`with horizon = "inf" there is no T; remove it from the formula, or give a finite horizon`)
	case b.open:
		cycle := slices.Concat(s.open[slices.Index(s.open, name):], []string{name})
		if len(cycle) > 12 {
			cycle = slices.Concat(cycle[:10], []string{"…", name})
		}
		return nil, fmt.Errorf("there is a cycle, %s; define one of these without the others", strings.Join(cycle, " → "))
	case b.expr == nil:
		allowed := s.allowed
		if name == "T" {
			allowed = 0
		}
		b.open, s.open = true, append(s.open, name)
		b.expr = s.reader.formulaIn(s.within, b.field, allowed)
		b.open, s.open = false, s.open[:len(s.open)-1]
	}
	b.used = true
	return b.expr, s.reader.err
}

func (s *scope) meansInfinity(f field) bool {
	text := strings.TrimSpace(f.Text)
	return slices.Contains([]string{"inf", "+inf", "infinity", "∞"}, keyword(text)) && (f.Kind == tomldoc.Number || s.bindings[strings.TrimPrefix(text, "+")] == nil)
}

// Names lists every name.
func (s *scope) Names() []string { return slices.Sorted(maps.Keys(s.bindings)) }

func (s *scope) nameOf(variables formula.Uses) string {
	states, controls := s.reader.Problem.Names()
	for k, name := range states {
		if variables&formula.State(k).Uses != 0 {
			return "the state " + name
		}
	}
	for j, name := range controls {
		if variables&formula.Control(j).Uses != 0 {
			return "the control " + name
		}
	}
	return "the time t"
}

// An overlay gives one formula some names of its own, such as h. The study may use them otherwise elsewhere,
// so a formula that uses one with two meanings is refused.
type overlay struct {
	*scope
	special formula.Names
	// meaning says what the special names are.
	meaning string
}

func (o overlay) Lookup(name string) (*formula.Expr, error) {
	switch own := o.bindings[name]; {
	case o.special[name] == nil:
		o.under = &o
		defer func() { o.under = nil }()
		return o.scope.Lookup(name)
	case own != nil:
		return nil, fmt.Errorf("%s, and line %d also defines %s; give that one a new name", o.meaning, own.Line, name)
	}
	return o.special[name], nil
}

func (o overlay) Names() []string { return append(o.special.Names(), o.scope.Names()...) }

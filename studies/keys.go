package studies

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/internal/tomldoc"
)

// knownKeys lists the keys of each table. The first is the top of the file.
var knownKeys = []struct {
	table string
	keys  []string
}{
	{"", []string{"title", "description", "explains", "horizon", "errors", "values", "scheme", "control_radius",
		"let", "state", "control", "cost", "mesh", "reference", "plot", "expect", "command"}},
	{"state", []string{"name", "range", "boundary", "dynamics"}},
	{"control", []string{"name", "range", "values"}},
	{"cost", []string{"running", "terminal"}},
	{"mesh", []string{"dx", "cells", "dt_per_dx"}},
	{"reference", []string{"value", "control", "gradient", "manufactured", "dx", "cells", "successive", "scheme"}},
	{"plot", []string{"times", "from"}},
	{"expect", []string{"error", "order", "tolerance", "min", "max", "source", "fit"}},
	{"command", []string{"run", "timeout", "capture", "errors", "values"}},
}

// A reader turns a file's values into a study. It keeps the first fault, and gives zero values after it.
type reader struct {
	*Study
	scope *scope
	err   error
}

// A field is a key of the file. Its Value is nil if the file leaves it out.
type field struct {
	*tomldoc.Value
	path      string
	tableLine int
}

func (f field) given() bool { return f.Value != nil }

// A section is a table whose keys have been checked.
type section struct {
	field
	entries map[string]*tomldoc.Value
}

func (s section) key(name string) field {
	return field{s.entries[name], strings.TrimPrefix(s.path+"."+name, "."), s.tableLine}
}

func (r *reader) fail(f field, cause error) {
	if _, placed := errors.AsType[*fault](cause); !placed {
		line := f.tableLine
		if f.given() {
			line = f.Line
		}
		cause = &fault{r.source.File, line, f.path, cause.Error()}
	}
	if r.err == nil {
		r.err = cause
	}
}

// is reports whether the field is there, and fails if it is of none of the kinds.
func (r *reader) is(f field, example string, kinds ...tomldoc.Kind) bool {
	if f.given() && !slices.Contains(kinds, f.Kind) {
		r.fail(f, fmt.Errorf("this is %s; write %s", f.Kind, example))
	}
	return f.given() && r.err == nil
}

func (r *reader) need(f field, example string) field {
	if !f.given() {
		r.fail(f, fmt.Errorf("this key is missing; add it, as in %s = %s", f.path[strings.LastIndex(f.path, ".")+1:], example))
	}
	return f
}

func keyword(text string) string { return strings.ToLower(formula.Normalise(text)) }

func (r *reader) section(f field) section {
	s := section{f, map[string]*tomldoc.Value{}}
	if s.tableLine = 0; !r.is(f, "it as a table, under the line ["+f.path+"]", tomldoc.Table) {
		return s
	}
	if f.path != "" {
		s.tableLine, r.written[f.path] = f.Line, written{line: f.Line}
	}
	for _, entry := range f.Items {
		name := keyword(entry.Key)
		held := s.entries[name]
		s.entries[name] = entry
		switch cure := cureForKey(f.path, name); {
		case cure != "":
			r.fail(field{Value: entry, path: f.path}, fmt.Errorf("unknown key %q; %s", entry.Key, cure))
		case held != nil && (name == "state" || name == "control" || name == "expect") && f.path == "":
			// [[State]] beside [[state]] is one list, in the order of the file.
			s.entries[name] = &tomldoc.Value{Kind: tomldoc.List, Line: held.Line, Items: slices.Concat(itemsOf(held), itemsOf(entry))}
			slices.SortStableFunc(s.entries[name].Items, func(a, b *tomldoc.Value) int { return a.Line - b.Line })
		case held != nil:
			r.fail(s.key(name), fmt.Errorf("it is given twice, here and on line %d; remove one", held.Line))
		}
		r.written[s.key(name).path] = written{entry.Line, entry.Text}
	}
	return s
}

// cureForKey is empty for a key that the table has.
func cureForKey(table, key string) string {
	var own []string
	elsewhere := ""
	for _, known := range knownKeys {
		switch {
		case known.table == table:
			own = known.keys
		case elsewhere != "" || !slices.Contains(known.keys, key):
		case known.table == "":
			elsewhere = "move it to the top of the file, before the first [table]"
		default:
			elsewhere = fmt.Sprintf("move it under [%s]", known.table)
		}
	}
	switch {
	case slices.Contains(own, key):
		return ""
	case table == "mesh" && key == "dt":
		return `did you mean "dt_per_dx"? The time step is in proportion to h`
	case elsewhere != "":
		return elsewhere + ", or " + suggest.For(key, own)
	}
	return suggest.For(key, own)
}

func itemsOf(v *tomldoc.Value) []*tomldoc.Value {
	if v.Kind == tomldoc.List {
		return v.Items
	}
	return []*tomldoc.Value{v}
}

// listOf reads each item of a list, or a lone value as a list of one. It is nil only if the key is left out.
func listOf[T any](f field, read func(field) T) []T {
	if !f.given() {
		return nil
	}
	list := []T{}
	for _, item := range itemsOf(f.Value) {
		list = append(list, read(field{item, f.path, f.tableLine}))
	}
	return list
}

func (r *reader) text(f field) string {
	if !r.is(f, "text in double quotes", tomldoc.Text) {
		return ""
	}
	return f.Text
}

func (r *reader) flag(f field) bool {
	if f.given() && f.Kind == tomldoc.Text && (keyword(f.Text) == "true" || keyword(f.Text) == "false") {
		return keyword(f.Text) == "true"
	}
	return r.is(f, "true or false", tomldoc.Bool) && f.Text == "true"
}

// choose reads one of some names in any letter case.
func choose[T ~string](what, text string, known []T) (T, error) {
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	if i := slices.Index(names, strings.NewReplacer("_", "-", " ", "-").Replace(keyword(text))); i >= 0 {
		return known[i], nil
	}
	return "", fmt.Errorf("unknown %s %q; %s", what, text, suggest.For(text, names))
}

func choice[T ~string](r *reader, f field, what string, known []T) T {
	chosen, err := choose(what, r.text(f), known)
	if f.given() && err != nil {
		r.fail(f, err)
	}
	return chosen
}

// formula reads a formula that may use only the allowed variables.
func (r *reader) formula(f field, allowed formula.Uses) *formula.Expr {
	if !r.is(f, `a number, or a formula in double quotes such as "2*pi"`, tomldoc.Number, tomldoc.Text) {
		return formula.Const(0)
	}
	if f.Kind == tomldoc.Number {
		return formula.Const(f.Number)
	}
	e, err := formula.Parse(f.Text, r.scope)
	switch {
	case err != nil:
	case e.Uses&^allowed != 0:
		err = fmt.Errorf("it depends on %s, which it may not; remove that from the formula and from the [let] names in it", r.scope.nameOf(e.Uses&^allowed))
	case allowed == 0 && e.Value-e.Value != 0:
		err = fmt.Errorf("%q is %g; give a finite number", f.Text, e.Value)
	default:
		return e
	}
	r.fail(f, err)
	return formula.Const(0)
}

func (r *reader) number(f field) float64 { return r.formula(f, 0).Value }

func (r *reader) positive(f field) float64 {
	number := r.number(f)
	if f.given() && !(number > 0) {
		r.fail(f, fmt.Errorf("%g is not positive; give a number above 0, with a point for decimals", number))
	}
	return number
}

func (r *reader) count(f field) int {
	number := r.positive(f)
	if number != math.Round(number) || number > maxCount {
		r.fail(f, fmt.Errorf("%g is not a count; give a whole number up to %g, or use dx for widths", number, maxCount))
	}
	return int(number)
}

func (r *reader) interval(f field) (lo, hi float64) {
	ends := listOf(f, r.number)
	if len(ends) != 2 || ends[0] > ends[1] {
		r.fail(f, fmt.Errorf("it is %v; give two numbers, the smaller first and decimals with a point, as in [-1, 0.5]", ends))
		return 0, 0
	}
	return ends[0], ends[1]
}

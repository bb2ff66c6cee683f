package studyfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/command"
	arrays "github.com/convstudy/convstudy/internal/field"
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

// Field is one [[field]].
type Field struct {
	// Name is that of its errors, and Variable that of its array or column.
	Name, Variable string
	// File has the placeholders of the mesh still in it.
	File string
	At   arrays.Placement
	// Exact is nil where the field is measured against a finer mesh.
	Exact *formula.Stated
}

// The keys of a [[field]] at which faults are found after the file has been read.
const (
	FieldFile  Key = "field.file"
	FieldExact Key = "field.exact"
)

var withFields = kind{
	func(r *reader) bool { return r.has("field") },
	"this describes the solution that the program writes; add a [[field]] that names its file, or remove this",
}

// axisKeys come before the [command], whose arguments may not hold a state.
var axisKeys = group{"horizon state.name state.range state.boundary", withFields, func(r *reader) {
	states := r.tables("state")
	if len(states) == 0 || len(states) > formula.MaxStates {
		r.fail(r.top.key("state"), fmt.Errorf("there are %d states; give a [[state]] with a name and a range for each axis of the array, at most %d", len(states), formula.MaxStates))
		return
	}
	r.declareStates(states)
	for k, s := range states {
		state := &r.Problem.States[k]
		if state.Min, state.Max = r.interval(r.need(s.key("range"), "[0, 1]")); state.Min == state.Max || state.Max-state.Min > math.MaxFloat64 {
			r.fail(s.key("range"), errors.New("it has no finite length above 0; give the two ends of the domain"))
		}
		state.Boundary = choice(r, s.key("boundary"), "boundary", solver.Boundaries())
	}
	r.Problem.Horizon = r.positive(r.top.key("horizon"))
}}

var fieldKeys = group{"field.name field.file field.variable field.at field.exact reference.value " + referenceMeshKeys, withFields, func(r *reader) {
	if r.Fields = listOf(r.top.key("field"), r.storedField); len(r.Fields) == 0 {
		r.fail(r.top.key("field"), errors.New("the list is empty; write a [[field]] with name, file and at"))
	}
	for i, f := range r.Fields {
		if slices.ContainsFunc(r.Fields[:i], func(other Field) bool { return other.Name == f.Name }) {
			r.fail(r.tables("field")[i].key("name"), fmt.Errorf("two fields are named %q; rename one, and say what its file calls it with variable", f.Name))
		}
	}
	reference := r.table("reference")
	r.refuse(reference.key("value"), "each field has its own exact solution; write it as exact under its [[field]]")
	r.readReferenceMesh(reference)
	if when := r.table("measure").key("when"); when.given() && keyword(when.Text) == string(refsol.AllLevels) {
		r.fail(when, errors.New("only the last time of a [[field]] is measured; remove this key"))
	}
	if r.Command != nil && r.err == nil {
		r.tellCommandOfFields()
	}
}}

var otherSpellings = map[string]arrays.Placement{"centers": arrays.Centres, "center": arrays.Centres, "vertices": arrays.Nodes, "means": arrays.Averages}

func (r *reader) storedField(table field) (f Field) {
	s := r.section(table)
	name, file, at := r.need(s.key("name"), `"u"`), r.need(s.key("file"), `"u.npy"`), s.key("at")
	// Elsewhere the shape of the array shows whether the default is wrong.
	if !slices.ContainsFunc(r.Problem.States, func(state solver.State) bool { return state.Boundary != solver.Periodic }) {
		r.need(at, `"nodes", or "centres" or "averages": where every state is periodic, all three have one shape`)
	}
	f.Name, f.Variable = strings.TrimSpace(r.text(name)), r.text(s.key("variable"))
	if f.Name == "" {
		r.fail(name, errors.New(`it is empty; give a name such as "u"`))
	}
	if f.Variable == "" {
		f.Variable = f.Name
	}
	if r.text(file) != "" {
		f.File = r.argument(file)
	} else {
		r.fail(file, errors.New(`it is empty; name the file, as in "u.npy"`))
	}
	if f.At = otherSpellings[keyword(r.text(at))]; f.At == "" {
		f.At = cmp.Or(choice(r, at, "placement", arrays.Placements), arrays.Nodes)
	}
	f.Exact, _ = r.function(s.key("exact"), ofState).(*formula.Stated)
	return f
}

// tellCommandOfFields has the program write the fields' files, and not print their errors.
func (r *reader) tellCommandOfFields() {
	r.Command.Names = slices.Concat(slices.DeleteFunc(slices.Clone(r.Errors), func(name string) bool {
		_, _, err := r.FieldError(name)
		return !errors.Is(err, ErrNoSuchField)
	}), r.Values)
	for _, f := range r.Fields {
		if !slices.Contains(r.Command.Writes, f.File) {
			r.Command.Writes = append(r.Command.Writes, f.File)
		}
	}
}

// Locator fills in the placeholders of the fields' files.
func (f *File) Locator() command.Spec {
	if f.Command != nil {
		return *f.Command
	}
	spec := command.Spec{Dir: f.Source.Dir}
	for _, stored := range f.Fields {
		spec.Writes = append(spec.Writes, stored.File)
	}
	return spec
}

// ErrNoSuchField is in the error for a name that is not of the form FIELD.NORM.
var ErrNoSuchField = errors.New("is the error of no [[field]]")

// FieldError reads a name such as "u.L2". It gives the field's place in Fields.
func (f *File) FieldError(name string) (int, *norm.Norm, error) {
	name = strings.TrimSpace(name)
	dot := strings.LastIndex(name, ".")
	index := slices.IndexFunc(f.Fields, func(stored Field) bool { return stored.Name == name[:max(dot, 0)] })
	var known []string
	for i, stored := range f.Fields {
		for _, n := range norm.All {
			if known = append(known, stored.Name+"."+n.Name); i == index && strings.EqualFold(n.Name, name[dot+1:]) {
				return i, n, nil
			}
		}
	}
	if index < 0 {
		return 0, nil, fmt.Errorf("%q %w; %s", name, ErrNoSuchField, suggest.For(name, known))
	}
	return 0, nil, fmt.Errorf("%q has no known norm; %s", name, suggest.For(name, known))
}

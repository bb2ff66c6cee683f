package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/field"
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/statement"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// fieldKind is a study of the solutions that another program writes, or wrote earlier.
// They are measured afresh once the runs are over, so no saved error can outlive its file or its formula.
var fieldKind = kind{func(s *Study) bool { return s.file.Fields != nil }, (*Plan).addFields}

type fieldEntry struct {
	*entry
	fields []*measuredField
	// printed are the columns of the numbers that the program prints, in the order of its Names, or -1.
	printed []int
	// meshes has the reference last, if there is one.
	meshes []fieldMesh
}

// A measuredField is a [[field]] with the norms that are asked of it, and the column of each.
type measuredField struct {
	field.Field
	file    string
	norms   []*norm.Norm
	columns []int
}

func (p *Plan) addFields(s *Study) error {
	e := &fieldEntry{entry: p.addEntry(s)}
	for _, step := range []func() error{e.addColumns, e.checkReference, func() error { return e.addMeshes(p) }} {
		if err := step(); err != nil {
			return err
		}
	}
	e.stateFields()
	e.rows = e.measure
	checks := slices.Clone(s.Expect)
	for i, check := range checks {
		if k, n, err := s.file.FieldError(check.Error); err == nil {
			checks[i].Error = s.file.Fields[k].Name + "." + n.Name
		}
	}
	return e.expect(checks)
}

func (e *fieldEntry) addColumns() error {
	s := e.study
	names, printed := s.Errors, s.file.Locator().Names
	for _, stored := range s.file.Fields {
		if s.Errors == nil {
			names = append(names, stored.Name+"."+norm.L2.Name)
		}
	}
	fields := make([]*measuredField, len(s.file.Fields))
	for _, name := range names {
		k, n, err := s.file.FieldError(name)
		if err == nil {
			name = s.file.Fields[k].Name + "." + n.Name
		}
		switch {
		case slices.Contains(e.errors, name):
			continue
		case slices.Contains(printed, name):
			e.exact = append(e.exact, name)
		case err != nil:
			return studyfile.ErrorsKey.Errorf("%w", err)
		default:
			if fields[k] == nil {
				if fields[k], err = s.measuredField(s.file.Fields[k]); err != nil {
					return err
				}
				e.fields = append(e.fields, fields[k])
			}
			if fields[k].norms, fields[k].columns = append(fields[k].norms, n), append(fields[k].columns, len(e.errors)); fields[k].Exact != nil {
				e.exact = append(e.exact, name)
			}
		}
		e.errors = append(e.errors, name)
	}
	if e.fields == nil {
		return studyfile.ErrorsKey.Errorf("no error of a [[field]] is named; add one, such as %q", s.file.Fields[0].Name+"."+norm.L2.Name)
	}
	e.values = s.file.Values
	for _, name := range printed {
		e.printed = append(e.printed, slices.Index(slices.Concat(e.errors, e.values), name))
	}
	return nil
}

func (s *Study) measuredField(stored studyfile.Field) (f *measuredField, err error) {
	f = &measuredField{Field: field.Field{Name: stored.Name, Variable: stored.Variable, At: stored.At}, file: stored.File}
	for _, state := range s.Problem.States {
		f.Axes = append(f.Axes, field.Axis{Name: state.Name, Min: state.Min, Max: state.Max, Periodic: state.Boundary == solver.Periodic})
	}
	atHorizon := func(e *formula.Expr, usesTime bool, key studyfile.Key) *formula.Expr {
		if usesTime && s.Problem.Horizon == 0 {
			err = key.Errorf("it uses t, which is the time of the stored solution; give that at the top of the file, as in horizon = 1")
		}
		return e.Replace(formula.Time(), formula.Const(s.Problem.Horizon))
	}
	if stored.Exact != nil {
		f.Exact = atHorizon(stored.Exact.Expr, stored.Exact.Expr.Uses&formula.Clock != 0, studyfile.FieldExact)
	}
	if s.Measure.Where != nil {
		names := solver.Problem{States: s.Problem.States, Horizon: cmp.Or(s.Problem.Horizon, 1)} // a problem must have a horizon
		where, err := names.Bind(s.Measure.Where)
		if err != nil {
			return nil, studyfile.MeasureWhere.Errorf("%w", err)
		}
		counts, usesTime := norm.Counts(where, len(f.Axes))
		f.Where = atHorizon(counts, usesTime, studyfile.MeasureWhere)
	}
	return f, err
}

func (e *fieldEntry) checkReference() error {
	inexact := slices.IndexFunc(e.fields, func(f *measuredField) bool { return f.Exact == nil })
	switch given := e.study.reference().Kinds() > 0; {
	case inexact >= 0 && !given:
		return studyfile.FieldExact.Errorf("there is nothing to measure %s against; give it an exact formula, or under [reference] give successive = true, dx or cells", e.fields[inexact].Name)
	case inexact < 0 && given:
		return studyfile.ReferenceKey.Errorf("every field that is measured has an exact formula; remove either [reference] or exact")
	}
	return nil
}

func (e *fieldEntry) stateFields() {
	s := e.study
	if s.Problem.Horizon > 0 {
		e.state("horizon", fmt.Sprintf("T = %g", s.Problem.Horizon))
	}
	for _, axis := range e.fields[0].Axes {
		text := fmt.Sprintf("in [%g, %g]", axis.Min, axis.Max)
		if axis.Periodic {
			text += ", periodic"
		}
		e.state("state "+axis.Name, text)
	}
	for _, stored := range s.file.Fields {
		against := "the next finer mesh"
		switch {
		case !slices.ContainsFunc(e.fields, func(f *measuredField) bool { return f.Name == stored.Name }):
			against = "nothing, since errors does not name it"
		case stored.Exact != nil:
			against = stored.Exact.Text
		case s.reference().Fine():
			against = fmt.Sprintf("a fine mesh, h = %.6g", e.known.ReferenceH)
		}
		e.state("field "+stored.Name, fmt.Sprintf("%s in %s, against %s", stored.At, stored.File, against))
	}
	if s.Measure.Where != nil {
		e.state("measured where", statement.Text(s.Measure.Where))
	}
}

// measure gives the rows. A file or a formula that it refuses fails this study alone, as bad input.
func (e *fieldEntry) measure(ctx context.Context, study *record.Study) ([]row, error) {
	rows := make([]row, len(e.meshes)-e.study.reference().Kinds())
	for i := range rows {
		rows[i] = e.row(e.meshes[i])
	}
	for _, f := range e.fields {
		result, err := f.Measure(ctx, f.norms, e.pairs(f, len(rows)))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			e.failures = append(e.failures, e.placeRefusal(err))
			continue
		}
		for n, column := range f.columns {
			for i := range rows {
				rows[i].numbers[column] = result.Errors[n][i]
			}
		}
		if result.Map != nil {
			study.ErrorMaps = append(study.ErrorMaps, *result.Map)
		}
		study.Warn(result.Warnings...)
		study.Notes = append(study.Notes, result.Notes...)
	}
	return rows, nil
}

func (e *fieldEntry) placeRefusal(err error) error {
	switch {
	case errors.Is(err, field.ErrExact):
		return e.study.place(studyfile.FieldExact.Errorf("%w", err))
	case errors.Is(err, field.ErrWhere):
		return e.study.place(studyfile.MeasureWhere.Errorf("%w", err))
	}
	return &InputError{Err: err}
}

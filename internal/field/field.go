package field

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// Field is one quantity that a program stores, and how it is measured.
type Field struct {
	Name string
	// Variable names the array of an archive, or the column of a table.
	Variable string
	Axes     []Axis
	At       Placement
	// Exact and Where are formulas of the states, and either may be nil. Where is 1 at the points that count, and 0 at the rest.
	Exact, Where *formula.Expr
}

// Mesh is a field's file on one mesh.
type Mesh struct {
	H     float64
	Cells []int
	// Path is empty if the run failed.
	Path string
}

// Row is a mesh to measure, and the finer one to measure it against if the field has no exact formula.
type Row struct{ Mesh, Reference *Mesh }

// Result is what measuring a field found.
type Result struct {
	// Errors has for each norm a number for each row. It is NaN where a run failed, or stored a number that is not finite.
	Errors [][]float64
	// Map is nil if no row was measured.
	Map      *record.ErrorMap
	Warnings []record.Warning
	Notes    []string
}

// ErrExact is in the error for an exact formula that is not finite at a point that counts.
var ErrExact = errors.New("the exact solution is not finite")

// A measurement is a call of Measure under way.
type measurement struct {
	*Field
	Result
	comparison
	// held is the last reference, which the next row may use again.
	held *solution
	// trials are those of the last mesh that had them.
	trials map[layout]layoutTrial
}

// A solution is a mesh's array, as it was read and surveyed.
type solution struct {
	*array
	mesh   *Mesh
	finite bool
	// roundOff bounds what storing has changed in a value.
	roundOff float64
}

// Measure reads each file once and gives its errors. Rows run from coarse to fine, and share the meshes that they have in common.
// Every error but that of ctx is a fault of a file or of the field's formulas.
func (f *Field) Measure(ctx context.Context, norms []*norm.Norm, rows []Row) (Result, error) {
	m := &measurement{Field: f, comparison: comparison{norms: norms, where: f.Where}, trials: map[layout]layoutTrial{}}
	for range norms {
		m.Errors = append(m.Errors, slices.Repeat([]float64{math.NaN()}, len(rows)))
	}
	stored := func(r Row) bool { return r.Mesh.Path != "" && (f.Exact != nil || r.Reference.Path != "") }
	for i, r := range rows {
		if !stored(r) {
			continue
		}
		values, err := m.measureRow(ctx, r, !slices.ContainsFunc(rows[i+1:], stored))
		if err != nil {
			return Result{}, err
		}
		for n, value := range values {
			m.Errors[n][i] = value
		}
	}
	return m.Result, nil
}

func (m *measurement) measureRow(ctx context.Context, r Row, finest bool) ([]float64, error) {
	got, err := m.load(ctx, r.Mesh)
	if err == nil && m.Exact == nil {
		m.held, err = m.load(ctx, r.Reference)
	}
	if err != nil {
		return nil, err
	}
	if finest {
		m.drawing = newErrorMap(got.array)
	}
	means := newCellMeans(m.Exact)
	var against reference = pointValues{m.Exact}
	if m.Exact == nil {
		against = newResampler(got.array, m.held.array)
	} else if m.At == Averages {
		against = means
	}
	d, err := m.measure(ctx, got.array, against)
	switch {
	case err != nil:
		return nil, err
	case d.badReference != nil && m.Exact != nil:
		return nil, fmt.Errorf("%w at %s; make it so, or leave that point out with where under [measure]", ErrExact, got.place(d.badReference))
	case d.badReference != nil && m.held.finite:
		m.note("%s on the mesh h = %.6g is interpolated at %s from numbers that are not finite. Keep where %d of its cells clear of them.",
			m.Name, r.Reference.H, got.place(d.badReference), stencilPoints/2)
	}
	if means.rough() {
		m.warn(warning.CellMeans, "the means of the exact %s are only roughly known on the mesh h = %.6g, in the cells where the formula jumps or is singular, "+
			"and that adds to the errors; leave those cells out with where under [measure], or measure against a finer mesh", m.Name, r.Mesh.H)
	}
	m.tryLayouts(ctx, got)
	if finest {
		m.Map = new(m.drawing.record(m.Name, r.Mesh.H))
		if largest := m.drawing.largest; 0 < largest && largest < 10*got.roundOff {
			m.warn(warning.RoundOff, "the error of %s on the mesh h = %.6g is at most %.2g, which is near the round-off of its stored numbers; "+
				"write them with 64 bits or 17 digits, or leave out the finest meshes", m.Name, r.Mesh.H, largest)
		}
	}
	if m.Exact == nil && !m.held.finite { // even if the coarse points miss it
		return nil, nil
	}
	return d.values, nil
}

func (m *measurement) load(ctx context.Context, mesh *Mesh) (*solution, error) {
	if m.held != nil && m.held.mesh == mesh {
		return m.held, nil
	}
	a, err := readFile(ctx, mesh.Path, request{Grid{m.Axes, mesh.Cells, m.At}, m.Variable})
	if err != nil {
		return nil, err
	}
	bad, size, err := m.survey(a)
	if bad != nil {
		m.note("%s is not finite at %s on the mesh h = %.6g.", m.Name, a.place(bad), mesh.H)
	}
	if a.timeTaken != "" {
		m.note("%s is stored at several times, and is measured at %s.", m.Name, a.timeTaken)
	}
	if a.columnsTaken != "" {
		m.note("The file of %s has no header, so its columns were taken for %q.", m.Name, a.columnsTaken)
	}
	return &solution{a, mesh, bad == nil, size * a.precision}, err
}

func (m *measurement) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(m.Notes, text) {
		m.Notes = append(m.Notes, text)
	}
}

// warn keeps, of the warnings with one name, that for the finest mesh.
func (m *measurement) warn(name, format string, args ...any) {
	m.dropWarning(name)
	m.Warnings = append(m.Warnings, warning.New(name, format, args...))
}

func (m *measurement) dropWarning(name string) {
	m.Warnings = slices.DeleteFunc(m.Warnings, func(w record.Warning) bool { return w.Name == name })
}

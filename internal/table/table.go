// Package table reads mesh sizes and errors from a table that some other program printed.
//
// What is ambiguous is refused, with the line or column, the cause and the cure.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/textfile"
)

// MaxBytes is the size of the largest file to hand to Read.
const MaxBytes = 4 << 20

const (
	maxRows    = 10_000
	maxColumns = 256
	maxCells   = 250_000
	maxLines   = 10 * maxRows
)

// Options are the flags that choose columns. A column is a name or a number from 1.
// What is left out is found from the table.
type Options struct {
	// Size is the column of h. Count is instead a column of N, with h = N^(−1/Dim).
	Size, Count string
	// Dim is 0 if not given.
	Dim int
	// Errors tend to zero, Values to an unknown limit. If either is given, no other column is taken.
	Errors, Values []string
}

// Column has a number for each row of its table.
type Column struct {
	Name    string
	Numbers []float64
	// Absent marks cells that were empty or a dash. Their Numbers are NaN,
	// but unlike a NaN that was printed, they are to be left out of a fit.
	Absent []bool
}

// Table is what was read. Rows run from coarse to fine, and no two columns share a name.
type Table struct {
	Title          string
	H              []float64
	Errors, Values []Column
	// Notes say which columns were taken, and how.
	Notes []string
	// Warnings say what was assumed or left out that could change the result.
	Warnings []string
}

// Read finds the table in text. Messages call the source name.
func Read(name string, text textfile.Text, options Options) (Table, error) {
	t, err := read(text, options)
	if at, ok := errors.AsType[lineError](err); ok {
		return Table{}, fmt.Errorf("%s:%d: %w", name, at.line, err)
	}
	if err != nil {
		return Table{}, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

func read(text textfile.Text, options Options) (Table, error) {
	if err := options.check(); err != nil {
		return Table{}, err
	}
	s, err := parseSheet(text.Content, options)
	if err != nil {
		return Table{}, err
	}
	if text.Legacy {
		s.note("the file is not Unicode, and was read as Windows-1252")
	}
	if err := s.choose(options); err != nil {
		return Table{}, err
	}
	return s.table()
}

func (o Options) check() error {
	switch {
	case o.Size != "" && o.Count != "":
		return errors.New("--size and --count both give the mesh size; keep one")
	case o.Dim < 0:
		return fmt.Errorf("--dim is %d; give the number of dimensions, 1 or more", o.Dim)
	case o.Size != "" && o.Dim != 0:
		return errors.New("--dim turns a count into a size, so it does not go with --size; drop it, or use --count")
	}
	return nil
}

// table sorts the chosen columns from coarse to fine.
func (s *sheet) table() (Table, error) {
	order := make([]int, len(s.h))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.h[b], s.h[a]) })
	t := Table{Title: s.title}
	for k, i := range order {
		if k > 0 && s.h[order[k-1]]/s.h[i] < 1+1e-9 {
			first, second := s.lines[min(i, order[k-1])], s.lines[max(i, order[k-1])]
			return Table{}, failAt(second, "the mesh size %.6g is also on line %d; keep one row for each mesh and one series in each file, or choose another column with --size or --count", s.h[i], first)
		}
		t.H = append(t.H, s.h[i])
	}
	var err error
	if t.Errors, err = s.export(s.errors, order); err != nil {
		return Table{}, err
	}
	if t.Values, err = s.export(s.values, order); err != nil {
		return Table{}, err
	}
	t.Notes, t.Warnings = s.notes, s.warnings
	return t, nil
}

func (s *sheet) export(columns []*column, order []int) ([]Column, error) {
	var exported []Column
	for _, c := range columns {
		if err := s.requireNumbers(c); err != nil {
			return nil, err
		}
		out := Column{Name: c.name}
		var gaps []string
		for _, i := range order {
			out.Numbers = append(out.Numbers, c.cells[i].value)
			out.Absent = append(out.Absent, c.cells[i].kind == absent)
			if c.cells[i].kind == absent {
				gaps = append(gaps, fmt.Sprintf("line %d", s.lines[i]))
			}
		}
		if len(gaps) > 0 {
			s.warn("column %s has no number on %s, which its fit leaves out", c, list(gaps))
		}
		exported = append(exported, out)
	}
	return exported, nil
}

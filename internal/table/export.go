package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/warning"
)

// export sorts the chosen columns from coarse to fine, and keeps the finest rows if that is not 0.
func (s *sheet) export(finest int) (Series, error) {
	order := allRows(len(s.h))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.h[b], s.h[a]) })
	for k := 1; k < len(order); k++ {
		if a, b := order[k-1], order[k]; s.h[a]/s.h[b] < 1+1e-9 {
			return Series{}, failAt(s.rows[max(a, b)].number, "the mesh size %.6g is also on line %d; keep one row for each mesh, name the columns that tell the series apart with --group, or choose another column with --size or --count",
				s.h[b], s.rows[min(a, b)].number)
		}
	}
	if finest > 0 && finest < len(order) {
		s.note("kept the %d finest of %d rows", finest, len(order))
		order = order[len(order)-finest:]
	}
	series := Series{Title: s.title, Heading: s.heading, Keys: s.keys, sheet: s}
	series.TimeStep = s.size != nil && namesTimeStep(s.size.header)
	for _, i := range order {
		series.H = append(series.H, s.h[i])
	}
	var err error
	if series.Errors, err = s.exportColumns(s.errors, order); err != nil {
		return Series{}, err
	}
	if series.Values, err = s.exportColumns(s.values, order); err != nil {
		return Series{}, err
	}
	series.Notes, series.Warnings = s.notes, s.warnings
	return series, nil
}

func (s *sheet) exportColumns(columns []*column, order []int) ([]Column, error) {
	var exported []Column
	for _, c := range columns {
		if err := c.requireNumbers(); err != nil {
			return nil, err
		}
		out := Column{Name: c.name}
		var gaps []string
		for _, i := range order {
			out.Numbers = append(out.Numbers, c.cells[i].value)
			out.Absent = append(out.Absent, c.cells[i].kind == absent)
			if c.cells[i].kind == absent {
				gaps = append(gaps, fmt.Sprintf("line %d", c.cells[i].line))
			}
		}
		if len(gaps) > 0 {
			s.warn(warning.LeftOut, "column %s has no number on %s, which its fit leaves out", c, list(slices.Compact(gaps)))
		}
		exported = append(exported, out)
	}
	return exported, nil
}

// Fitted gives the name of the column of errors or values that a flag's COL means, if there is just one.
func (s Series) Fitted(col string) (name string, found bool) {
	c, err := s.sheet.lookUp("", col)
	if err != nil || !slices.Contains(s.sheet.errors, c) && !slices.Contains(s.sheet.values, c) {
		return "", false
	}
	return c.name, true
}

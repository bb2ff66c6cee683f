package table

import (
	"fmt"
	"slices"
	"strings"
)

// sheet is a table on its way from text to numbers.
type sheet struct {
	layout
	title   string
	named   bool  // there is a header
	lines   []int // of each row in the file
	columns []*column
	decimal mark // that the table uses

	size           *column
	h              []float64
	errors, values []*column

	notes, warnings []string
}

func parseSheet(content string, options Options) (*sheet, error) {
	lines, declared, err := splitLines(content)
	if err != nil {
		return nil, err
	}
	logged, err := tabulateLog(lines)
	if err != nil {
		return nil, err
	}
	if logged != nil {
		lines = logged
	}
	s := &sheet{}
	if s.layout, err = findLayout(lines, declared); err != nil {
		return nil, err
	}
	above, body, below, err := s.findBody(lines)
	if err != nil {
		return nil, err
	}
	if err := refuseSideways(body); err != nil {
		return nil, err
	}

	// The header is matched to the full rows, and then helps to place the cells of the short ones.
	full := slices.DeleteFunc(slices.Clone(body), func(r row) bool { return len(r.cells) != s.pattern.width })
	names, err := s.findHeader(above, s.describe(body, full), options)
	if err != nil {
		return nil, err
	}
	s.nameColumns(names)
	if err := s.fill(body, full); err != nil {
		return nil, err
	}
	s.settleMarks()
	for _, r := range below {
		if count(r.cells, number) > 0 && !rowCount.MatchString(r.text) {
			s.warn("line %d, %s, was taken for a footer; it and what follows were left out", r.number, quote(strings.TrimSpace(r.text)))
			break
		}
	}
	return s, nil
}

// refuseSideways catches a table with a row for each quantity, whose columns would pass for meshes.
func refuseSideways(body []row) error {
	for _, r := range body {
		if first := r.cells[0]; first.kind == word && roleOf(first.text).givesSize() &&
			slices.ContainsFunc(body, func(other row) bool { return other.cells[0].text != first.text }) {
			return failAt(r.number, "the mesh sizes, %s, run along a row; transpose the table, so that each mesh has a row", quote(first.text))
		}
	}
	return nil
}

func (s *sheet) nameColumns(names []string) {
	s.named = names != nil
	taken := map[string]bool{}
	for i := range s.pattern.width {
		c := &column{position: i + 1}
		if s.named {
			c.header = names[i]
		}
		c.name, c.role = shorten(c.header, 80), roleOf(c.header)
		if c.name == "" {
			c.name = fmt.Sprintf("column %d", c.position)
		}
		for taken[c.name] {
			c.name += fmt.Sprintf(" (column %d)", c.position)
		}
		taken[c.name] = true
		s.columns = append(s.columns, c)
	}
}

// fill deals the cells of each row to the columns.
func (s *sheet) fill(body, full []row) error {
	extents := extentsOf(full, s.pattern.width)
	optional := make([]bool, len(s.columns))
	for i, c := range s.columns {
		optional[i] = c.role == rateRole || !slices.ContainsFunc(full, func(r row) bool { return r.cells[i].text != "" })
	}
	for _, r := range body {
		cells := s.complete(r.cells, optional, extents)
		if cells == nil {
			return failAt(r.number, "this row has %d cells where others have %d; give every row as many, with - for a missing number and no separator inside one", len(r.cells), s.pattern.width)
		}
		s.lines = append(s.lines, r.number)
		for i, c := range s.columns {
			c.cells = append(c.cells, cells[i])
		}
	}
	return nil
}

// complete gives a row the table's width, or returns nil if it is not certain which cells are missing.
func (s *sheet) complete(cells []cell, optional []bool, extents []field) []cell {
	width := s.pattern.width
	if len(cells) >= width {
		if slices.ContainsFunc(cells[width:], func(c cell) bool { return c.text != "" }) {
			return nil
		}
		return cells[:width]
	}
	completed := slices.Repeat([]cell{absentCell}, width)
	if s.separator != spaces {
		if slices.Contains(optional[len(cells):], false) {
			return nil
		}
		copy(completed, cells)
		return completed
	}
	var required []int
	for i := range width {
		if !optional[i] {
			required = append(required, i)
		}
	}
	previous := -1
	for k, c := range cells {
		i := c.overlapped(extents)
		if len(required) == len(cells) {
			i = required[k]
		} else if i <= previous || !alignedLike(c.field, extents[i]) {
			return nil
		}
		completed[i], previous = c, i
	}
	return completed
}

func alignedLike(f, extent field) bool { return f.start == extent.start || f.end == extent.end }

// extentsOf is where each column of aligned text lies on the screen. It is nil if the text is not aligned.
func extentsOf(full []row, width int) []field {
	if len(full) == 0 {
		return nil
	}
	extents := make([]field, width)
	for i := range extents {
		extents[i] = full[0].cells[i].field
		for _, r := range full {
			extents[i].start = min(extents[i].start, r.cells[i].start)
			extents[i].end = max(extents[i].end, r.cells[i].end)
		}
		if i > 0 && extents[i].start <= extents[i-1].end {
			return nil
		}
	}
	return extents
}

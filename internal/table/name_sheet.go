package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// sheet is a table, or one of its series, on its way from cells to numbers.
type sheet struct {
	layout
	title   string
	titles  []row // the lines above the header
	header  *row  // nil if there is none
	named   bool
	rows    []row
	columns []*column
	decimal mark // that the table uses

	heading string
	keys    []string

	size           *column
	h              []float64
	ratio          float64 // that gave h, or 0
	errors, values []*column

	notes    []string
	warnings []record.Warning
}

// newSheets names the columns of each table and, if there are several, the tables.
func newSheets(blocks []*block, options Options) ([]*sheet, error) {
	var sheets []*sheet
	var titles [][]row
	for i, b := range blocks {
		s, err := newSheet(b, options)
		if err != nil {
			return nil, err
		}
		if i+1 < len(blocks) && !s.named {
			next := b.below[0]
			return nil, failAt(next.number, "%s follows rows that have no header, and more rows follow it; give each table a header, or start the lines that are not part of one with #", next.quoted())
		}
		s.warnOfFooter(b.below, i+1 == len(blocks))
		sheets, titles = append(sheets, s), append(titles, s.titles)
	}
	if captions := captionsBelow(blocks); captions != nil {
		titles = captions
	}
	if len(sheets) > 1 {
		for i, name := range headings(titles, "table") {
			sheets[i].heading, sheets[i].title = name, name
			sheets[i].note("took the table at line %d", sheets[i].rows[0].number)
		}
	}
	return sheets, nil
}

func newSheet(b *block, options Options) (*sheet, error) {
	h, err := b.findHeader(options, b.isHeading)
	if err != nil {
		return nil, err
	}
	s := &sheet{layout: b.layout, named: h.names != nil, titles: b.above[:h.top], rows: b.body}
	if len(s.titles) > 0 {
		s.title = titleOf(s.titles[0].text)
	}
	if h.bottom < len(b.above) {
		s.header = &b.above[h.bottom]
		s.rows[0].after = slices.DeleteFunc(slices.Clone(b.above[h.bottom+1:]), func(r row) bool { return !r.zone && isUnits(r) })
	}
	for _, r := range s.rows[0].after {
		if !r.comment && !r.zone && count(r.cells, number) > 0 && !recognised(texts(r.cells), options) && (s.isLabelledRow(r) || !b.isHeading(r)) {
			s.warn(warning.LeftOut, "line %d, %s, is below the header but is not a row of the table, and was left out", r.number, r.quoted())
		}
	}
	s.nameColumns(h)
	if err := s.fill(b.fullRows()); err != nil {
		return nil, err
	}
	s.settleMarks()
	for _, c := range s.columns {
		c.readSides()
	}
	return s, nil
}

// isHeading reports whether a line above the rows is the first of several headings among them.
func (b *block) isHeading(r row) bool {
	return (b.separator == spaces || strings.Join(texts(r.cells[min(len(r.cells), 1):]), "") == "") && slices.ContainsFunc(b.body[1:], func(later row) bool {
		return slices.ContainsFunc(later.after, func(other row) bool { return !other.comment })
	})
}

// warnOfFooter warns of a line below the rows that could be one of them. Before another table, only the first could.
func (s *sheet) warnOfFooter(below []row, last bool) {
	for _, r := range below {
		if r.comment || r.header || r.zone {
			continue
		}
		isSummary := len(r.cells) > 0 && summaryWord.MatchString(r.cells[0].text)
		if count(r.cells, number) > 0 && !rowCount.MatchString(r.text) && !isSummary && (last || r.number == s.rows[len(s.rows)-1].number+1 && figure.MatchString(r.text)) {
			s.warn(warning.LeftOut, "line %d, %s, was taken for a footer; it and what follows were left out", r.number, r.quoted())
			return
		}
	}
}

var summaryWord = anyOf(`(?i)(?:mean|average|overall|order|rate|slope|eoc|fit)[.:]?`)

func (s *sheet) nameColumns(h header) {
	taken := map[string]bool{}
	for i := range s.pattern.width {
		c := &column{position: i + 1}
		if s.named {
			c.header = h.names[i]
		}
		if c.name, c.role = shorten(c.header, 80), roleOf(c.header); h.roles != nil {
			c.role = h.roles[i]
		}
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

// fill deals the cells of each row to the columns. The full rows help to place the cells of the short ones.
func (s *sheet) fill(full []row) error {
	extents := extentsOf(full, s.pattern.width)
	optional := make([]bool, len(s.columns))
	for i, c := range s.columns {
		optional[i] = c.role == rateRole || !slices.ContainsFunc(full, func(r row) bool { return r.cells[i].text != "" })
	}
	for _, r := range s.rows {
		cells := s.complete(r.cells, optional, extents)
		if cells == nil {
			return failAt(r.number, "this row has %d cells where others have %d; give every row as many, with - for a missing number and no separator inside one", len(r.cells), s.pattern.width)
		}
		for i, c := range s.columns {
			cells[i].line = cmp.Or(cells[i].line, r.number)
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

// Package table is one model of a table, with a renderer for each format.
package table

import (
	"slices"
	"unicode/utf8"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// Table is rows of cells under headings. All its text is plain: the renderers escape it.
type Table struct {
	Caption string
	Columns []Column
	Rows    [][]Cell
}

// Column is a heading and how to treat the cells under it.
type Column struct {
	Heading string
	// Fields replace the heading in CSV, one for each of a cell's Numbers.
	Fields  []string
	Numeric bool
	// Optional columns are dropped by Trim where they are empty.
	Optional bool
	// Key columns tell the rows apart, and are repeated when a wide table is split.
	Key bool
	// Attached columns stay beside the column before them.
	Attached bool
}

// Tone is the news that a cell or a sentence brings.
type Tone string

// The tones. The zero Tone is neutral.
const (
	Good     Tone = "good"
	Doubtful Tone = "doubtful"
	Bad      Tone = "bad"
)

// Cell is text, and the figures that it rounds.
type Cell struct {
	Text    string
	Numbers []record.Number
	Tone    Tone
}

// Text is a cell of words.
func Text(text string) Cell { return Cell{Text: text} }

// Number is a cell of one figure.
func Number(n record.Number, spell func(record.Number) string) Cell {
	return Cell{Text: spell(n), Numbers: []record.Number{n}}
}

// Add appends a row with a cell for each column.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Trim drops the optional columns that hold nothing.
func (t Table) Trim() Table {
	var kept []int
	for i, column := range t.Columns {
		filled := func(row []Cell) bool { return row[i].Text != "" && row[i].Text != words.Missing }
		if !column.Optional || slices.ContainsFunc(t.Rows, filled) {
			kept = append(kept, i)
		}
	}
	return t.only(kept)
}

// Split cuts the table into parts of about width characters, each with the key columns.
func (t Table) Split(width int) []Table {
	var keys []int
	var runs [][]int
	for i, column := range t.Columns {
		switch {
		case column.Key:
			keys = append(keys, i)
		case column.Attached && len(runs) > 0:
			runs[len(runs)-1] = append(runs[len(runs)-1], i)
		default:
			runs = append(runs, []int{i})
		}
	}
	var parts []Table
	part := keys
	for _, run := range runs {
		if len(part) > len(keys) && t.width(part)+t.width(run) > width {
			parts, part = append(parts, t.only(part)), keys
		}
		part = slices.Concat(part, run)
	}
	return append(parts, t.only(part))
}

func (t Table) width(columns []int) int {
	const gap = 2
	total := 0
	for _, i := range columns {
		widest := utf8.RuneCountInString(t.Columns[i].Heading)
		for _, row := range t.Rows {
			widest = max(widest, utf8.RuneCountInString(row[i].Text))
		}
		total += widest + gap
	}
	return total
}

func (t Table) only(columns []int) Table {
	part := Table{Caption: t.Caption, Rows: make([][]Cell, len(t.Rows))}
	for _, i := range columns {
		part.Columns = append(part.Columns, t.Columns[i])
		for r, row := range t.Rows {
			part.Rows[r] = append(part.Rows[r], row[i])
		}
	}
	return part
}

// spelled returns the headings and the rows in one format's spelling.
func (t Table) spelled(spell func(Cell) string) (headings []string, rows [][]string) {
	for _, column := range t.Columns {
		headings = append(headings, spell(Text(column.Heading)))
	}
	for _, row := range t.Rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = spell(cell)
		}
		rows = append(rows, cells)
	}
	return headings, rows
}

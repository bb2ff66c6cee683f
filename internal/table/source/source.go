// Package source turns a file of text, an HTML page or a workbook into the text that package table reads.
package source

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/internal/textfile"
)

// Read tells the kind of file from its contents. sheet names the sheet of a workbook, or is empty.
// The options say what to count as a table when no sheet is named.
func Read(name string, r io.Reader, sheet string, options table.Options) (table.Source, error) {
	data, err := textfile.ReadBytes(name, r, table.MaxBytes)
	if err != nil {
		return table.Source{}, err
	}
	var source table.Source
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(name, data, sheet, options)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return source, fmt.Errorf("%s: this is an .xls workbook, or one with a password; save it as .xlsx with no password, or as CSV", name)
	case sheet != "":
		return source, fmt.Errorf("%s: this is not an .xlsx workbook, so it has no sheets; drop --sheet", name)
	}
	text, err := textfile.Decode(data)
	switch source.Text = text.Content; {
	case err != nil:
	case strings.Contains(text.Content, `":`) && json.Valid([]byte(text.Content)):
		err = errors.New("this is JSON, which is not read; write a row for each mesh, as CSV")
	case tableTag.MatchString(text.Content):
		source, err = readHTML(text.Content)
	}
	if err != nil {
		return source, fmt.Errorf("%s: %w", name, err)
	}
	if source.Name = name; text.Legacy {
		source.Notes = append(source.Notes, "the file is not Unicode, and was read as Windows-1252")
	}
	return source, nil
}

// grid collects lines of text and rows of cells, within the limits of a table.
type grid struct {
	text  strings.Builder
	lines []int
	cells int
}

var errTooWide = fmt.Errorf("a row has more than the limit of %d columns; keep those that you need", table.MaxColumns)

func (g *grid) addLine(number int, text string) error {
	g.text.WriteString(text + "\n")
	g.lines = append(g.lines, number)
	switch {
	case g.text.Len() > table.MaxBytes:
		return fmt.Errorf("the cells hold more than the limit of %d MiB of text; keep only the table", table.MaxBytes>>20)
	case len(g.lines) > table.MaxLines:
		return fmt.Errorf("there are more than the limit of %d lines; keep only the table", table.MaxLines)
	}
	return nil
}

// addRow sets the cells apart by tabs.
func (g *grid) addRow(number int, cells []string) error {
	if g.cells += len(cells); g.cells > table.MaxCells {
		return fmt.Errorf("there are more than the limit of %d cells; keep only the table", table.MaxCells)
	}
	if len(cells) > table.MaxColumns {
		return errTooWide
	}
	var row strings.Builder
	for i := 0; i < len(cells) && row.Len() <= table.MaxBytes; i++ {
		cell := oneLine(cells[i])
		if strings.HasPrefix(cell, `"`) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		row.WriteString(cell + "\t")
	}
	return g.addLine(number, strings.TrimSuffix(row.String(), "\t"))
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' }), " ")
}

func (g *grid) source() table.Source { return table.Source{Text: g.text.String(), Lines: g.lines} }

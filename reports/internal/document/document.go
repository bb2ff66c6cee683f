// Package document is a report as a list of blocks, with a renderer for the terminal, Markdown and HTML.
package document

import (
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/table"
)

// Document is a report. All its text is plain: the renderers escape it.
type Document []Block

// Block is one of the types below. A renderer leaves out those that it cannot show.
type Block interface{ block() }

// Heading opens the report (level 1) or a part of it.
type Heading struct {
	Level int
	Text  string
}

// Paragraph is running text. One with a tone stands out.
type Paragraph struct {
	Text string
	Tone table.Tone
}

// List is a set of remarks under a title.
type List struct {
	Title string
	Items []string
	Tone  table.Tone
}

// Facts are labelled lines that are shown as they were written, such as formulas.
type Facts []record.Fact

// Listing is text whose lines and spaces matter.
type Listing struct{ Title, Text string }

// Table is a table in a report.
type Table struct {
	table.Table
	// File is where the table goes in a format of its own, without the extension.
	File string
	// Subject is the study that the table is about, for its caption outside the report.
	Subject string
	// Records marks a table whose rows are read one by one. It is never split, and a phone stacks its cells.
	Records bool
	// FileOnly leaves the table out of the report, but not out of its file.
	FileOnly bool
}

// Alone returns the table with a caption that needs no report around it.
func (t Table) Alone() table.Table {
	if t.Subject != "" {
		t.Caption = t.Subject + ". " + t.Caption
	}
	return t.Table
}

func (t Table) parts(width int) []table.Table {
	if t.Records {
		return []table.Table{t.Table}
	}
	return t.Split(width)
}

// Figure is a chart in a report.
type Figure struct {
	Chart chart.Chart
	// File is where the figure goes, without the extension.
	File string
	// PNG must be set before the document is written as HTML.
	PNG []byte
}

// Gallery is figures that may stand side by side.
type Gallery []*Figure

// Slider lets the reader of a page step through time.
type Slider struct{ Data *chart.Slider }

func (Heading) block()   {}
func (Paragraph) block() {}
func (List) block()      {}
func (Facts) block()     {}
func (Listing) block()   {}
func (Table) block()     {}
func (Gallery) block()   {}
func (Slider) block()    {}

// Add appends the blocks that have something to show.
func (d *Document) Add(blocks ...Block) {
	for _, block := range blocks {
		if !empty(block) {
			*d = append(*d, block)
		}
	}
}

func empty(block Block) bool {
	switch b := block.(type) {
	case Paragraph:
		return b.Text == ""
	case List:
		return len(b.Items) == 0
	case Facts:
		return len(b) == 0
	case Listing:
		return b.Text == ""
	case Table:
		return len(b.Rows) == 0
	case Gallery:
		return len(b) == 0
	case Slider:
		return b.Data == nil
	}
	return false
}

// Shown is the document without the tables that go only to their files.
func (d Document) Shown() Document {
	return slices.DeleteFunc(slices.Clone(d), func(block Block) bool {
		t, isTable := block.(Table)
		return isTable && t.FileOnly
	})
}

// All returns the document's blocks of one type.
func All[T Block](d Document) []T {
	var found []T
	for _, block := range d {
		if b, ok := block.(T); ok {
			found = append(found, b)
		}
	}
	return found
}

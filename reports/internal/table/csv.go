package table

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/words"
)

// CSV writes the table with every digit of its figures. One that does not exist is an empty field.
func (t Table) CSV(w io.Writer) error {
	records := make([][]string, 1+len(t.Rows))
	for i, column := range t.Columns {
		fields := column.Fields
		if len(fields) == 0 {
			fields = []string{column.Heading}
		}
		for part, field := range fields {
			records[0] = append(records[0], inert(field))
			for r, row := range t.Rows {
				records[r+1] = append(records[r+1], row[i].field(part))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (c Cell) field(part int) string {
	switch {
	case len(c.Numbers) == 0 && c.Text != words.Missing:
		return inert(c.Text)
	case part < len(c.Numbers) && c.Numbers[part].Exists():
		return strconv.FormatFloat(float64(c.Numbers[part]), 'g', -1, 64)
	}
	return ""
}

// inert keeps a spreadsheet from taking text for a formula.
func inert(text string) string {
	text = words.Line(text)
	if strings.IndexAny(text, "=+-@") == 0 {
		return "'" + text
	}
	return text
}

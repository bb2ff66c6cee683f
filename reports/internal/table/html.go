package table

import (
	"fmt"
	"html"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/words"
)

// EscapeHTML makes one line of text that is safe in an element or a quoted attribute.
func EscapeHTML(text string) string { return html.EscapeString(words.Line(text)) }

// HTML returns the table element, without its caption.
// Each cell carries its heading, so that a narrow screen can stack a row.
func (t Table) HTML() string {
	var out strings.Builder
	class := func(column Column, tone Tone) string {
		names := string(tone)
		if column.Numeric {
			names += " numeric"
		}
		if column.Key {
			names += " key"
		}
		return strings.TrimSpace(names)
	}
	out.WriteString("<table>\n<thead><tr>")
	for _, column := range t.Columns {
		fmt.Fprintf(&out, `<th scope="col" class="%s">%s</th>`, class(column, ""), EscapeHTML(column.Heading))
	}
	out.WriteString("</tr></thead>\n<tbody>\n")
	for _, row := range t.Rows {
		out.WriteString("<tr>")
		for i, cell := range row {
			fmt.Fprintf(&out, `<td class="%s" data-heading="%s">%s</td>`,
				class(t.Columns[i], cell.Tone), EscapeHTML(t.Columns[i].Heading), EscapeHTML(cell.Text))
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody>\n</table>")
	return out.String()
}

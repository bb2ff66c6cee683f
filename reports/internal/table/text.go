package table

import (
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/convstudy/convstudy/reports/internal/words"
)

// Paint colours text for a terminal, if colour is wanted.
func (t Tone) Paint(text string, colour bool) string {
	code := map[Tone]string{Good: "32", Doubtful: "33", Bad: "1;31"}[t]
	if !colour || code == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Terminal writes the table in aligned columns, without its caption.
func (t Table) Terminal(w io.Writer, colour bool) error {
	open := renderer.NewBlueprint(tw.Rendition{
		Borders:  tw.BorderNone,
		Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
	})
	return t.aligned(w, open, func(cell Cell) string { return cell.Tone.Paint(words.Line(cell.Text), colour) })
}

// Markdown writes the table as a pipe table, without its caption.
func (t Table) Markdown(w io.Writer) error {
	return t.aligned(w, renderer.NewMarkdown(), func(cell Cell) string {
		if cell.Tone == Bad {
			return "**" + EscapeMarkdown(cell.Text) + "**"
		}
		return EscapeMarkdown(cell.Text)
	})
}

func (t Table) aligned(w io.Writer, style tw.Renderer, spell func(Cell) string) error {
	alignment := make(tw.Alignment, len(t.Columns))
	for i, column := range t.Columns {
		alignment[i] = tw.AlignLeft
		if column.Numeric {
			alignment[i] = tw.AlignRight
		}
	}
	writer := tablewriter.NewTable(w, tablewriter.WithRenderer(style), tablewriter.WithAlignment(alignment),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	headings, rows := t.spelled(spell)
	writer.Header(headings)
	if err := writer.Bulk(rows); err != nil {
		return err
	}
	return writer.Render()
}

var markdownEscapes = strings.NewReplacer(
	`&`, `&amp;`, `<`, `&lt;`, `>`, `&gt;`, `\`, `\\`, "`", "\\`", `*`, `\*`, `_`, `\_`,
	`[`, `\[`, `]`, `\]`, `|`, `\|`, `$`, `\$`, `#`, `\#`, `~`, `\~`)

// EscapeMarkdown makes one line of text that means nothing to Markdown inside a line.
func EscapeMarkdown(text string) string { return markdownEscapes.Replace(words.Line(text)) }

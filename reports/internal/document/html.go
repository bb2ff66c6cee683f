package document

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"image/png"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// HTMLMark stands near the top of every page, and tells it from a file of the user's.
const HTMLMark = `<meta name="generator" content="convstudy">`

// printWidth is about as many characters of a table as fit across a printed page.
const printWidth = 130

// longTable is the most rows that a table shows without scrolling.
const longTable = 40

const pageHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
` + HTMLMark + `
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>%s</title>
<style>
%s</style>
</head>
<body>
<main>
`

var (
	//go:embed page.css
	pageStyle string
	//go:embed slider.js
	sliderScript string
)

// HTML returns the document, which must open with a heading, as one page that needs no other file.
func (d Document) HTML() ([]byte, error) {
	var out bytes.Buffer
	fmt.Fprintf(&out, pageHead, table.EscapeHTML(All[Heading](d)[0].Text), pageStyle)
	parts := 0
	for i, block := range d {
		if heading, ok := block.(Heading); ok && heading.Level == 2 {
			if parts++; parts == 1 {
				d.writeContents(&out)
			}
		}
		if err := writeHTML(&out, block, i); err != nil {
			return nil, err
		}
	}
	out.WriteString("</main>\n")
	if len(All[Slider](d)) > 0 {
		fmt.Fprintf(&out, "<script>\n%s</script>\n", sliderScript)
	}
	out.WriteString("</body>\n</html>\n")
	return out.Bytes(), nil
}

func (d Document) writeContents(out *bytes.Buffer) {
	out.WriteString("<nav aria-label=\"Contents\"><ul>\n")
	for i, block := range d {
		if heading, ok := block.(Heading); ok && heading.Level == 2 {
			fmt.Fprintf(out, "<li><a href=\"#part-%d\">%s</a></li>\n", i, table.EscapeHTML(heading.Text))
		}
	}
	out.WriteString("</ul></nav>\n")
}

func writeHTML(out *bytes.Buffer, block Block, index int) error {
	switch b := block.(type) {
	case Heading:
		fmt.Fprintf(out, "<h%d id=\"part-%d\">%s</h%[1]d>\n", b.Level, index, table.EscapeHTML(b.Text))
	case Paragraph:
		fmt.Fprintf(out, "<p class=\"%s\">%s</p>\n", b.Tone, table.EscapeHTML(b.Text))
	case List:
		fmt.Fprintf(out, "<div class=\"remarks %s\"><p class=\"caption\">%s</p><ul>\n", b.Tone, table.EscapeHTML(b.Title))
		for _, item := range b.Items {
			fmt.Fprintf(out, "<li>%s</li>\n", htmlLines(item))
		}
		out.WriteString("</ul></div>\n")
	case Facts:
		out.WriteString("<dl>\n")
		for _, fact := range b {
			fmt.Fprintf(out, "<dt>%s</dt><dd>%s</dd>\n", table.EscapeHTML(fact.Label), htmlLines(fact.Text))
		}
		out.WriteString("</dl>\n")
	case Listing:
		fmt.Fprintf(out, "<p class=\"caption\">%s</p>\n<pre>\n%s</pre>\n", table.EscapeHTML(b.Title), htmlLines(b.Text))
	case Table:
		class := "table"
		if b.Records {
			class += " records"
		}
		if len(b.Rows) > longTable {
			class += " long"
		}
		fmt.Fprintf(out, "<p class=\"caption\">%s</p>\n", table.EscapeHTML(b.Caption))
		for _, part := range b.parts(printWidth) {
			fmt.Fprintf(out, "<div class=\"%s\" tabindex=\"0\">%s</div>\n", class, part.HTML())
		}
	case Gallery:
		return writeGallery(out, b)
	case Slider:
		// Marshal escapes "<", so no name can end the script element.
		data, err := json.Marshal(b.Data)
		fmt.Fprintf(out, "<div class=\"slider\" hidden><script type=\"application/json\">%s</script></div>\n", data)
		return err
	}
	return nil
}

func htmlLines(text string) string {
	return html.EscapeString(strings.TrimRight(words.Lines(text), "\n"))
}

func writeGallery(out *bytes.Buffer, gallery Gallery) error {
	out.WriteString("<div class=\"gallery\">\n")
	for _, figure := range gallery {
		size, err := png.DecodeConfig(bytes.NewReader(figure.PNG))
		if err != nil {
			return fmt.Errorf("%s.png: %w", figure.File, err)
		}
		caption, class := figure.Chart.Caption(), ""
		if figure.Chart.Wide() {
			class = "wide"
		}
		fmt.Fprintf(out, `<img class="%s" width="%d" height="%d" alt="%s" src="data:image/png;base64,`,
			class, size.Width, size.Height, table.EscapeHTML(caption.Title+". "+strings.Join(caption.Notes, " ")))
		out.Write(base64.StdEncoding.AppendEncode(out.AvailableBuffer(), figure.PNG))
		out.WriteString("\">\n")
	}
	out.WriteString("</div>\n")
	return nil
}

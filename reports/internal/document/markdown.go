package document

import (
	"bytes"
	"fmt"
	"net/url"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// MarkdownMark opens every Markdown report, and tells it from a file of the user's.
const MarkdownMark = "<!-- Written by convstudy. -->"

// Markdown returns the document with links to its figures.
func (d Document) Markdown() ([]byte, error) {
	out := bytes.NewBufferString(MarkdownMark + "\n")
	for _, block := range d {
		if _, interactive := block.(Slider); interactive {
			continue
		}
		out.WriteByte('\n')
		if err := writeMarkdown(out, block); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

func writeMarkdown(out *bytes.Buffer, block Block) error {
	switch b := block.(type) {
	case Heading:
		fmt.Fprintf(out, "%s %s\n", strings.Repeat("#", b.Level), table.EscapeMarkdown(b.Text))
	case Paragraph:
		fmt.Fprintf(out, "%s\n", markdownLine(b.Text))
	case List:
		fmt.Fprintf(out, "**%s**\n\n", table.EscapeMarkdown(b.Title))
		for _, item := range b.Items {
			first, rest, _ := strings.Cut(strings.TrimSpace(words.Lines(item)), "\n")
			fmt.Fprintf(out, "- %s\n", markdownLine(first))
			if rest != "" {
				fmt.Fprintf(out, "  %s\n", strings.ReplaceAll(fenced(rest), "\n", "\n  "))
			}
		}
	case Facts:
		for _, fact := range b {
			fmt.Fprintf(out, "- %s: %s\n", markdownLine(fact.Label), table.EscapeMarkdown(fact.Text))
		}
	case Listing:
		fmt.Fprintf(out, "**%s**\n\n%s\n", table.EscapeMarkdown(b.Title), fenced(b.Text))
	case Table:
		fmt.Fprintf(out, "**%s**\n\n", table.EscapeMarkdown(b.Caption))
		return b.Markdown(out)
	case Gallery:
		for _, figure := range b {
			link := url.URL{Path: figure.File + ".png"}
			fmt.Fprintf(out, "![%s](%s)\n", table.EscapeMarkdown(figure.Chart.Caption().Title), link.EscapedPath())
		}
	}
	return nil
}

// markdownLine also escapes what would start a list or a rule at the head of a line.
func markdownLine(text string) string {
	text = table.EscapeMarkdown(text)
	rest := strings.TrimLeft(text, "0123456789")
	numbered := rest != text && (strings.HasPrefix(rest+" ", ". ") || strings.HasPrefix(rest+" ", ") "))
	if numbered || strings.IndexAny(text, "-+") == 0 {
		return strings.TrimSuffix(text, rest) + `\` + rest
	}
	return text
}

// fenced uses a fence longer than any run of backticks in text.
func fenced(text string) string {
	longest, run := 2, 0
	for _, r := range text {
		if run++; r != '`' {
			run = 0
		}
		longest = max(longest, run)
	}
	fence := strings.Repeat("`", longest+1)
	return fence + "text\n" + strings.TrimRight(words.Lines(text), "\n") + "\n" + fence
}

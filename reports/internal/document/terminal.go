package document

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/words"
)

const terminalWidth = 110

// Terminal returns the document's text and tables.
func (d Document) Terminal(colour bool) ([]byte, error) {
	var out bytes.Buffer
	for _, block := range d {
		switch b := block.(type) {
		case Heading:
			fmt.Fprintf(&out, "%s\n\n", words.Line(b.Text))
		case Paragraph:
			fmt.Fprintf(&out, "%s\n\n", b.Tone.Paint(words.Line(b.Text), colour))
		case List:
			fmt.Fprintf(&out, "%s:\n", b.Tone.Paint(words.Line(b.Title), colour))
			for _, item := range b.Items {
				fmt.Fprintf(&out, "  %s\n", strings.ReplaceAll(strings.TrimSpace(words.Lines(item)), "\n", "\n    "))
			}
			out.WriteByte('\n')
		case Table:
			for _, part := range b.parts(terminalWidth) {
				if err := part.Terminal(&out, colour); err != nil {
					return nil, err
				}
				out.WriteByte('\n')
			}
		}
	}
	var trimmed []byte
	for line := range bytes.Lines(bytes.TrimSuffix(out.Bytes(), []byte("\n"))) {
		trimmed = append(append(trimmed, bytes.TrimRight(line, " \n")...), '\n')
	}
	return trimmed, nil
}

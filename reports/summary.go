package reports

import (
	"io"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/content"
)

// Summary writes the run for a terminal: the rows of each study if there are few, whatever failed,
// and last one table of every order and its result. Warnings are left to the caller.
func Summary(w io.Writer, run *record.Run, colour bool) error {
	text, err := content.Summary(run).Terminal(colour)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

package table

import (
	"errors"
	"fmt"

	"github.com/convstudy/convstudy/internal/warning"
)

// lineError is a fault on one line of the file.
type lineError struct {
	line    int
	message string
}

func (e lineError) Error() string { return e.message }

func failAt(line int, format string, args ...any) error {
	return lineError{line, fmt.Sprintf(format, args...)}
}

// located puts a fault on the line where its table or series starts, unless it has a line.
func located(line int, err error) error {
	if _, ok := errors.AsType[lineError](err); ok {
		return err
	}
	return lineError{line, err.Error()}
}

func tooManySeries(line int) error {
	return failAt(line, "there are more than %d series; keep those that you need", maxSeries)
}

func (s *sheet) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *sheet) warn(name, format string, args ...any) {
	s.warnings = append(s.warnings, warning.New(name, format, args...))
}

// shorten keeps a message readable whatever the file holds.
func shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit]) + "…"
	}
	return text
}

func quote(text string) string { return fmt.Sprintf("%q", shorten(text, 50)) }

func list(items []string) string { return warning.List(items, 12) }

func listColumns(columns []*column) string {
	var names []string
	for _, c := range columns {
		names = append(names, c.String())
	}
	return list(names)
}

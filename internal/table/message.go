package table

import (
	"fmt"
	"strings"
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

func (s *sheet) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *sheet) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

// shorten keeps a message readable whatever the file holds.
func shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit]) + "…"
	}
	return text
}

func quote(text string) string { return fmt.Sprintf("%q", shorten(text, 50)) }

func list(items []string) string {
	const shown = 12
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

func listColumns(columns []*column) string {
	var names []string
	for _, c := range columns {
		names = append(names, c.String())
	}
	return list(names)
}

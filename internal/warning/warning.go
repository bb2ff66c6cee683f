// Package warning lists the names of all warnings. Users allow them by name, so a name never changes.
// Each has an entry in docs/warnings.md.
package warning

import (
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/record"
)

// New makes a warning.
func New(name, format string, args ...any) record.Warning {
	return record.Warning{Name: name, Text: fmt.Sprintf(format, args...)}
}

// List keeps a message short: it gives the first items, and counts the rest.
func List(items []string, shown int) string {
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

// Package warning lists the names of all warnings. Users allow them by name, so a name never changes.
// Each has an entry in docs/warnings.md.
package warning

import (
	"fmt"

	"github.com/convstudy/convstudy/record"
)

// New makes a warning.
func New(name, format string, args ...any) record.Warning {
	return record.Warning{Name: name, Text: fmt.Sprintf(format, args...)}
}

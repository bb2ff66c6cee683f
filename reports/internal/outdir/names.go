package outdir

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const maxNameBytes = 80

// Names hands out paths that every system accepts, and that differ even where case is ignored.
type Names struct{ taken map[string]bool }

// NewNames returns Names that never hands out the reserved paths.
func NewNames(reserved ...string) *Names {
	names := &Names{taken: map[string]bool{}}
	for _, name := range reserved {
		names.taken[fold(name)] = true
	}
	return names
}

// Take returns an unused path in folder that resembles wish. It separates with slashes.
func (n *Names) Take(folder, wish string) string {
	base := path.Join(folder, portable(wish))
	name := base
	for i := 2; n.taken[fold(name)]; i++ {
		name = fmt.Sprintf("%s-%d", base, i)
	}
	n.taken[fold(name)] = true
	return name
}

// fold is the same for names that macOS or Windows would confuse.
func fold(name string) string { return strings.ToLower(strings.ToUpper(norm.NFKC.String(name))) }

func portable(wish string) string {
	name := strings.Join(strings.FieldsFunc(norm.NFC.String(wish), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-=", r)
	}), "_")
	name = strings.ToValidUTF8(name[:min(len(name), maxNameBytes)], "")
	name = strings.TrimRight(strings.TrimLeft(name, ".-="), ".")
	if name == "" {
		return "unnamed"
	}
	if stem, _, _ := strings.Cut(fold(name), "."); isWindowsDevice(stem) {
		return "_" + name
	}
	return name
}

func isWindowsDevice(stem string) bool {
	numbered := len(stem) == 4 && (stem[:3] == "com" || stem[:3] == "lpt") && unicode.IsDigit(rune(stem[3]))
	return numbered || slices.Contains([]string{"con", "prn", "aux", "nul"}, stem)
}

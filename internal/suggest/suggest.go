// Package suggest words the cure for a misspelt name.
package suggest

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const mostListed = 30

// For asks "did you mean" of the known name nearest to name, or lists the known ones if none is near.
func For(name string, known []string) string {
	switch best := Nearest(name, known); {
	case best != "":
		return fmt.Sprintf("did you mean %q?", best)
	case len(known) == 0:
		return "there are none to choose from"
	case len(known) > mostListed:
		known = append(known[:mostListed:mostListed], "…")
	}
	return "did you mean one of " + strings.Join(known, ", ") + "?"
}

// Nearest returns the known name that name is most likely a slip for, or "" if none is near.
func Nearest(name string, known []string) string {
	length := utf8.RuneCountInString(name)
	best, least := "", 2*min(length, length/3+2)-1
	for _, candidate := range known {
		if length > 100 || len(candidate) > 400 {
			continue
		}
		typed, meant := strings.ToLower(name), strings.ToLower(candidate)
		// Distances count in halves, so that a common beginning settles a draw.
		distance := 2 * levenshtein.ComputeDistance(typed, meant)
		if distance == 4 && slices.Equal(letters(typed), letters(meant)) {
			distance = 2 // two letters that changed places are one slip
		}
		if min(length, len(meant)) >= 3 && (strings.HasPrefix(typed, meant) || strings.HasPrefix(meant, typed)) {
			distance = min(distance, 4) - 1
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	return best
}

func letters(name string) []rune { return slices.Sorted(slices.Values([]rune(name))) }

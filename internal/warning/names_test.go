package warning

import (
	"os"
	"regexp"
	"slices"
	"testing"
)

func TestTheManualHasAnEntryForEachNameAndNoOther(t *testing.T) {
	manual, err := os.ReadFile("../../docs/warnings.md")
	if err != nil {
		t.Fatal(err)
	}
	var entries []string
	for _, heading := range regexp.MustCompile(`(?m)^### (\S+)`).FindAllStringSubmatch(string(manual), -1) {
		entries = append(entries, heading[1])
	}
	if slices.Sort(entries); !slices.Equal(entries, slices.Sorted(slices.Values(Names))) {
		t.Errorf("the manual has\n%q, and the names are\n%q", entries, slices.Sorted(slices.Values(Names)))
	}
}

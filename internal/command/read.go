package command

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/textfile"
)

// sizeName is the name under which a program may report its own mesh size.
const sizeName = "h"

// maxListed bounds the names that a message lists.
const maxListed = 20

// findings gathers what a program reported. Only the last text of each name is ever parsed, so a
// final value that is unreadable is never replaced by an earlier one.
type findings struct {
	wanted []string
	latest map[string]string
	listed []string
}

func (f *findings) add(name, text string) {
	if name == sizeName || slices.Contains(f.wanted, name) {
		f.latest[name] = text
	}
	if len(f.listed) <= maxListed && !slices.Contains(f.listed, name) {
		f.listed = append(f.listed, name)
	}
}

func (f *findings) hasAnyWanted() bool {
	return slices.ContainsFunc(f.wanted, func(name string) bool {
		_, found := f.latest[name]
		return found
	})
}

// read takes the numbers from standard output, or from standard error if only that has any of them.
func (s Spec) read(stdout, stderr string) (Output, error) {
	found, err := s.find(stdout)
	if err != nil {
		return Output{}, err
	}
	if !found.hasAnyWanted() {
		if logged, err := s.find(stderr); err == nil && logged.hasAnyWanted() {
			found = logged
		}
	}
	if s.Capture == "" {
		found.addFromColons(stdout)
	}
	output := Output{Numbers: make([]float64, len(s.Names)), H: math.NaN()}
	for i, name := range s.Names {
		if _, ok := found.latest[name]; !ok {
			return Output{}, s.missing(name, found.listed)
		}
		if output.Numbers[i], err = found.number(name); err != nil {
			return Output{}, err
		}
	}
	if text, ok := found.latest[sizeName]; ok {
		if output.H, err = found.number(sizeName); err != nil {
			return Output{}, err
		}
		if !isSize(output.H) {
			return Output{}, fmt.Errorf("reported h = %s, but h is the mesh size and must be positive and finite; print it under another name", clip(text))
		}
	}
	return output, nil
}

func (s Spec) find(printed string) (*findings, error) {
	text, found := plain(printed), &findings{wanted: s.Names, latest: map[string]string{}}
	if s.Capture != "" {
		return found, s.findCaptured(text, found)
	}
	err := findInLines(text, found)
	if found.hasAnyWanted() {
		return found, err
	}
	// Indented JSON comes second, since it is as often the program's settings.
	found = &findings{wanted: s.Names, latest: map[string]string{}}
	return found, findInLines(joinObjects(text), found)
}

func (f *findings) number(name string) (float64, error) {
	number, ok := parseNumber(f.latest[name])
	if !ok {
		return 0, fmt.Errorf("reported %s as %q, which is not one number; print it like 1.5e-3, with a decimal point and no other digits after it", name, clip(f.latest[name]))
	}
	return number, nil
}

func (s Spec) missing(name string, listed []string) error {
	found := "no names"
	if len(listed) > 0 {
		quoted := make([]string, len(listed))
		for i, name := range listed {
			quoted[i] = fmt.Sprintf("%q", clip(name))
		}
		if len(quoted) > maxListed {
			quoted[maxListed] = "and more"
		}
		found = strings.Join(quoted, ", ")
	}
	if s.Capture != "" {
		return fmt.Errorf("printed nothing that capture matches for %q (found %s); compare capture with the output", name, found)
	}
	return fmt.Errorf(`did not report %q (found %s); print a line "%s = 1.5e-3" or a last line of JSON, or set capture`, name, found, name)
}

var terminalCodes = regexp.MustCompile(`\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\a\x1b\n]*(?:\a|\x1b\\)|\([A-Z0-9])`)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// plain takes colour, carriage returns and typeset minus signs out of printed text.
func plain(printed string) string {
	if strings.Contains(printed, "\x1b") {
		printed = terminalCodes.ReplaceAllString(printed, "")
	}
	if strings.Contains(printed, "\r") {
		printed = lineEnds.Replace(printed)
	}
	return textfile.Plain(printed)
}

// clip shortens text for a message.
func clip(text string) string { return clipTo(text, 60) }

func clipTo(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

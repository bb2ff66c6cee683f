package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	captionLine = regexp.MustCompile(`(?i)^\s*(?:\\caption|[*_]*tab(?:le|\.)? ?\d)`)
	latexMacro  = regexp.MustCompile(`^\\(?:caption|(?:sub)*section|paragraph)\*?`)
)

func titleOf(text string) string {
	return shorten(cleanName(strings.Trim(latexMacro.ReplaceAllString(strings.TrimSpace(text), ""), " \t,;:|&\"{}=-*")), 200)
}

// captionsBelow gives the caption that follows each table, if each has one there.
func captionsBelow(blocks []*block) [][]row {
	captions := make([][]row, len(blocks))
	for i, b := range blocks {
		at := slices.IndexFunc(b.below, func(r row) bool { return captionLine.MatchString(r.text) })
		if at < 0 {
			return nil
		}
		captions[i] = b.below[at : at+1]
	}
	return captions
}

// nearestUnlike gives the nearest lines above the tables that are not all the same, or blanks.
func nearestUnlike(above [][]row) []string {
	const searched = 5
	names := make([]string, len(above))
	for up := 1; up <= searched && len(slices.Compact(slices.Clone(names))) == 1; up++ {
		for i, rows := range above {
			if names[i] = ""; up <= len(rows) {
				names[i] = titleOf(rows[len(rows)-up].text)
			}
		}
	}
	return names
}

// headings names several tables, or parts of one, by their Markdown headings or else by any lines above them.
// One with no such line is named by its kind and number.
func headings(above [][]row, kind string) []string {
	sections := make([][]row, len(above))
	for i, rows := range above {
		sections[i] = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !r.section || titleOf(r.text) == "" })
	}
	names := nearestUnlike(sections)
	if slices.Contains(names, "") {
		names = nearestUnlike(above)
	}
	// Untitled tables that each end in a summary must not be named by that of the one before.
	if names[0] == "" && !slices.ContainsFunc(above[1:], func(rows []row) bool { return len(rows) == 0 || !figure.MatchString(rows[len(rows)-1].text) }) {
		clear(names)
	}
	times := map[string]int{}
	for i, name := range names {
		if times[name]++; name == "" {
			names[i] = fmt.Sprintf("%s %d", kind, i+1)
		} else if times[name] > 1 {
			names[i] = fmt.Sprintf("%s (%d)", name, times[name])
		}
	}
	return names
}

package table

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// A name is a word, or a qualifier and a word. A comma within a value is a decimal one.
	labelledValue = regexp.MustCompile(`((?:(?i:l2|l1|h1|linf|max|rms|abs|rel|mesh|time|cpu) )?[\pL_][\pL\d_.]*) ?[=:] *((?:[^\s,;=]|,\d)+)`)
	bareNumbers   = regexp.MustCompile(`^[\s|]*[\d.][-+\d.,/eEdD]*[\s,;|]+[-+\d.]`)
)

var crashWords = regexp.MustCompile(`(?i)segmentation fault|core dumped|traceback \(most|^\s*(?:killed|aborted|panic:)|out of memory|(?:did not|failed to) converge`)

// checkForCrash refuses a line that tells of a failed run, since the rows that are left could pass a check.
func checkForCrash(lines []line) error {
	for _, l := range lines {
		if !l.comment && crashWords.MatchString(l.text) {
			return failAt(l.number, "%s tells of a run that failed; mend that run, or start the line with # to fit the other rows", quote(strings.TrimSpace(l.text)))
		}
	}
	return nil
}

// tabulateLog turns lines like "h = 0.1, error = 0.02" into a header and rows, and drops the rest of the log.
// It returns nil if the lines are no such log, or hold a table as well.
func tabulateLog(lines []line) ([]line, error) {
	var table []line
	var header []string
	var mismatch error
	if err := checkForCrash(lines); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(lines, func(l line) bool { return !l.comment && bareNumbers.MatchString(l.text) }) {
		return nil, nil
	}
	for _, l := range lines {
		if l.comment || !strings.ContainsAny(l.text, "=:") {
			continue
		}
		var names, values []string
		for _, pair := range labelledValue.FindAllStringSubmatch(shorten(l.text, 2000), maxColumns) {
			names, values = append(names, pair[1]), append(values, pair[2])
		}
		if !recognised(names, Options{}) || header == nil && len(names) < 2 {
			continue
		}
		if header == nil {
			header = names
			table = append(table, line{number: l.number, text: strings.Join(names, "\t")})
		}
		if !slices.Equal(names, header) && mismatch == nil {
			mismatch = failAt(l.number, "this line names %s where line %d names %s; print the same names for every mesh, on one line",
				quote(strings.Join(names, ", ")), table[0].number, quote(strings.Join(header, ", ")))
		}
		table = append(table, line{number: l.number, text: strings.Join(values, "\t")})
	}
	if len(table) < 3 {
		return nil, nil
	}
	return table, mismatch
}

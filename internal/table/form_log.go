package table

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// A name is a word, or a qualifier and a word. A comma within a value is a decimal one.
	labelledValue = regexp.MustCompile(`((?:(?i:l2|l1|h1|linf|max|rms|abs|rel|mesh|time|cpu) )?[\pL_][\pL\d_.]*)"? ?[=:] *"?((?:[^\s,;="}]|,\d)+)`)
	// A line may start with the name of its series, as in "euler: dt = 0.1".
	leadingLabel = regexp.MustCompile(`^\s*([\pL][\pL\d_+-]*): +([\pL][\pL\d_.]* ?=)`)
	bareNumbers  = regexp.MustCompile(`^[\s|]*[\d.][-+\d.,/eEdD]*[\s,;|]+[-+\d.]`)
)

// tabulateLog turns lines like "h = 0.1, error = 0.02" into a header and rows, and the rest of the log into comments.
// It leaves the lines alone if they are no such log, or hold a table as well.
func tabulateLog(lines []line, options Options) ([]line, error) {
	if slices.ContainsFunc(lines, func(l line) bool { return l.header || !l.comment && bareNumbers.MatchString(l.text) }) {
		return lines, nil
	}
	table := []line{{}}
	var header []string
	var mismatch error
	rows := 0
	for _, l := range lines {
		var names []string
		var values []field
		if !l.comment && strings.ContainsAny(l.text, "=:") {
			names, values = namedValues(l.text)
		}
		if !recognised(names, Options{Level: options.Level}) || header == nil && len(names) < 2 {
			table = append(table, line{number: l.number, text: l.text, comment: true})
			continue
		}
		if header == nil {
			header, table[0] = names, headerLine(l.number, names)
		}
		if !slices.Equal(names, header) && mismatch == nil {
			mismatch = failAt(l.number, "this line names %s where line %d names %s; print the same names for every mesh, on one line",
				quote(strings.Join(names, ", ")), table[0].number, quote(strings.Join(header, ", ")))
		}
		table, rows = append(table, cutLine(l.number, values)), rows+1
	}
	if rows < 2 {
		return lines, nil
	}
	return table, mismatch
}

// namedValues leaves out rates, since the first mesh often has none.
func namedValues(text string) (names []string, values []field) {
	text = leadingLabel.ReplaceAllString(shorten(text, 2000), "label = $1 $2")
	for _, pair := range labelledValue.FindAllStringSubmatch(text, MaxColumns) {
		if isRate := roleOf(pair[1]) == rateRole && slices.ContainsFunc(names, func(name string) bool { return roleOf(name) == errorRole }); !isRate {
			names, values = append(names, pair[1]), append(values, field{text: pair[2]})
		}
	}
	return names, values
}

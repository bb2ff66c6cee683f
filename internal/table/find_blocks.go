package table

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
)

// block is one table of a file: its rows, and the lines around them.
type block struct {
	layout
	above, body, below []row
}

// findBlocks finds the runs of rows, and joins each to the table before it unless it has a header of its own.
func findBlocks(lines []line, declared separator, options Options) ([]*block, error) {
	l, err := findLayout(lines, declared, options)
	if err != nil {
		return nil, err
	}
	runs, err := l.findRuns(lines, options)
	if err != nil {
		return nil, err
	}
	blocks := runs[:1]
	for _, run := range runs[1:] {
		last := blocks[len(blocks)-1]
		if run.opensTable(last, options) {
			if blocks = append(blocks, run); len(blocks) > maxSeries {
				return nil, tooManySeries(run.body[0].number)
			}
			continue
		}
		run.body[0].after = run.above
		last.body, last.below = append(last.body, run.body...), run.below
	}
	for _, b := range blocks {
		if len(blocks) > 1 {
			b.layout = b.ownLayout()
		}
		if err := b.refuseFailedRun(); err != nil {
			return nil, err
		}
	}
	return blocks, nil
}

// findRuns cuts the lines into rows that follow one another. What lies between two runs is below one and above the other.
func (l layout) findRuns(lines []line, options Options) ([]*block, error) {
	var runs []*block
	var between []row
	cells, rows, inBody := 0, 0, false
	for i, text := range lines {
		l = l.switchedAt(lines[i:], options)
		r := cutRow(text, l.separator)
		r.apart = i == 0 || r.number > lines[i-1].number+1
		switch cells += len(r.cells); {
		case cells > MaxCells:
			return nil, failAt(r.number, "there are more than %d cells; keep only the table, with the columns that you need", MaxCells)
		case !l.holds(r) || !inBody && (l.numbersColumns(r) || l.isCaption(r)) || (!inBody || r.apart) && l.titlesHeader(r, lines[i+1:], options):
			between, inBody = append(between, r), inBody && r.comment
			if len(runs) > 0 {
				runs[len(runs)-1].below = between
			}
			continue
		case len(r.cells) > MaxColumns:
			return nil, failAt(r.number, "there are more than %d columns; keep those that you need, with a row for each mesh", MaxColumns)
		case rows == maxRows:
			return nil, failAt(r.number, "there are more than %d rows; keep one for each mesh", maxRows)
		case len(runs) == 0 || len(between) > 0:
			runs = append(runs, &block{layout: l, above: between})
		}
		run := runs[len(runs)-1]
		r.apart = r.apart || len(between) > 0
		run.body, between, inBody = append(run.body, r), nil, true
		rows++
	}
	if len(runs) == 0 {
		return nil, errors.New("found a header but no rows of numbers; give a row for each mesh")
	}
	return runs, nil
}

// titlesHeader reports whether r is a title with a number in it, such as "3 stages", since a header follows it.
func (l layout) titlesHeader(r row, rest []line, options Options) bool {
	if len(rest) == 0 || rest[0].comment || count(r.cells, number) > 1 || figure.MatchString(r.text) {
		return false
	}
	next := cutRow(rest[0], l.separator)
	return count(next.cells, number) == 0 && recognised(texts(next.cells), options)
}

var figure = regexp.MustCompile(`\d[.,]\d|\d[eEdD]-\d`)

// switchedAt gives the layout of the table that lines start with, if they start with a header and rows that l would miss.
func (l layout) switchedAt(lines []line, options Options) layout {
	if len(lines) < 3 || strings.ContainsAny(lines[0].text, "=:") || figure.MatchString(lines[0].text) ||
		!figure.MatchString(lines[1].text) || l.holds(cutRow(lines[1], l.separator)) {
		return l
	}
	other, err := findLayout(lines[1:3], 0, Options{})
	if header := cutRow(lines[0], other.separator); err != nil || other.score < 2*cleanRow ||
		!recognised(other.match(header, outline{}, options), options) {
		return l
	}
	return other
}

func (b *block) ownLayout() layout {
	lines := make([]line, len(b.body))
	for i, r := range b.body {
		lines[i] = r.line
	}
	own := b.separator.layoutOf(lines, 1)
	if own.score == 0 {
		return b.layout
	}
	return own
}

// opensTable reports whether a run has a header of its own.
func (b *block) opensTable(last *block, options Options) bool {
	isHeader := func(r row) bool { return r.header }
	sameForm := last.body[0].fields == nil || b.body[0].fields != nil
	onlyComments := !slices.ContainsFunc(b.above, func(r row) bool { return !r.comment })
	switch {
	case slices.ContainsFunc(b.above, isHeader):
		return true
	case slices.ContainsFunc(last.above, isHeader) && sameForm:
		return false // a form that marks one header would mark the next
	case onlyComments && last.continuesWith(b.body[0]):
		return false
	}
	run := *b
	run.layout = b.ownLayout()
	own, err := run.findHeader(options, nil)
	if err != nil || own.names == nil {
		return err != nil && run.pattern.width != last.pattern.width && len(b.body) > 1
	}
	if sameText(last.above, b.above[own.top]) {
		// Some programs print the header again before each row.
		if len(b.body) == 1 && own.top == 0 && last.continuesWith(b.body[0]) {
			b.above = nil
		}
		return b.above != nil
	}
	if recognised(own.names, options) || namesResults(own.names) {
		return true
	}
	// Names that we do not know may be a heading, unless they are set apart like cells or have a title above them.
	r := b.above[own.top]
	titled := own.top > 0 && len(last.above) > 1 && !figure.MatchString(b.above[own.top-1].text)
	return !r.comment && count(r.cells, number) == 0 && (b.separator != spaces || titled)
}

// namesResults reports whether names go on to a rate, or to an error after another column that we know.
// A heading such as "Order 2" does neither.
func namesResults(names []string) bool {
	first := roleOf(names[0])
	return slices.ContainsFunc(names[1:], func(name string) bool {
		return roleOf(name) == rateRole || roleOf(name) == errorRole && first != errorRole && first != unknownRole
	})
}

func sameText(rows []row, r row) bool {
	return slices.ContainsFunc(rows, func(other row) bool { return strings.TrimSpace(other.text) == strings.TrimSpace(r.text) })
}

// continuesWith reports whether the first number of r goes on in the direction of those of the last rows.
func (b *block) continuesWith(r row) bool {
	var firsts []float64
	for _, r := range append(slices.Clone(b.body[max(len(b.body)-2, 0):]), r) {
		firsts = append(firsts, r.cells[r.pattern().firstNumber].value)
	}
	return monotone(firsts)
}

// refuseFailedRun refuses a line that ends the rows with words where the next mesh's numbers should be.
func (b *block) refuseFailedRun() error {
	at := slices.IndexFunc(b.below, func(r row) bool { return !r.comment })
	if at < 0 || !b.isNextMesh(b.below[at], b.body) {
		return nil
	}
	return failAt(b.below[at].number, "%s starts with the next mesh, and has words for its numbers; mend that run, or start the line with #", b.below[at].quoted())
}

// isNextMesh reports whether r starts with a number that goes on as the rows above it do, within a few of their steps.
func (l layout) isNextMesh(r row, body []row) bool {
	at := l.pattern.firstNumber
	if len(body) < 2 || rowCount.MatchString(r.text) || r.pattern().firstNumber != at || min(len(body[len(body)-1].cells), len(body[len(body)-2].cells)) <= at {
		return false
	}
	last, before := body[len(body)-1].cells[at].value, body[len(body)-2].cells[at].value
	steps := math.Log(r.cells[at].value/last) / math.Log(last/before)
	return 0 < steps && steps < 3
}

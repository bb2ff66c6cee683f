package table

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// row is a line cut into cells.
type row struct {
	line
	cells []cell
	// after is the lines that part a row from the one before it, or the first from the header.
	// apart tells that there are some, if only blank ones.
	after []row
	apart bool
}

func cutRow(l line, sep separator) row {
	r := row{line: l}
	fields := l.fields
	if fields == nil {
		fields = sep.split(l.text)
	}
	for _, f := range fields {
		f.line = cmp.Or(f.line, l.number)
		r.cells = append(r.cells, parseCell(f))
	}
	if sep == spaces && l.fields == nil && !l.comment {
		r.joinLabel()
	}
	return r
}

// joinLabel makes one cell of the words that start a row of aligned numbers, such as "forward Euler".
func (r *row) joinLabel() {
	words := count(r.cells, word)
	if words < 2 || count(r.cells[words:], word) > 0 || count(r.cells, number) < 2 || !figure.MatchString(r.text) {
		return
	}
	label := r.cells[:words]
	if joined := joinWords(label, texts(label), adjacent); len(joined) == 1 {
		label[0].text, label[0].end = joined[0], label[words-1].end
		r.cells = slices.Delete(r.cells, 1, words)
	}
}

func count(cells []cell, kind cellKind) int {
	n := 0
	for _, c := range cells {
		if c.kind == kind {
			n++
		}
	}
	return n
}

// pattern is what the rows of one table share.
type pattern struct{ width, firstNumber int }

func (r row) pattern() pattern {
	return pattern{len(r.cells), slices.IndexFunc(r.cells, func(c cell) bool { return c.kind == number })}
}

// layout is a way to cut the file, with the commonest pattern of rows that it gives.
type layout struct {
	separator separator
	pattern   pattern
	score     int
}

var severalNumbers = regexp.MustCompile(`^[-+\d.,eEdD/]*\d[\s;|&]+[-+.]?\d[-+\d.,eEdD/\s;|&]*$`)

// What a row adds to the score of a layout.
const (
	miscutRow = 1
	weakRow   = 2
	cleanRow  = 4
)

// weight is how much a row looks like one with the fewest numbers or more, cut in the right places.
func (r row) weight(fewest int) int {
	numbers := count(r.cells, number)
	switch {
	case r.comment || numbers < fewest:
		return 0
	case slices.ContainsFunc(r.cells, func(c cell) bool { return c.kind == word && severalNumbers.MatchString(c.text) }):
		return miscutRow
	case count(r.cells, word) > numbers:
		return weakRow
	}
	return cleanRow
}

// findLayout tries each separator. A row has two numbers or more, unless none is needed for the mesh size.
func findLayout(lines []line, declared separator, options Options) (layout, error) {
	lines = slices.DeleteFunc(slices.Clone(lines), func(l line) bool {
		return l.comment || l.header || l.zone || !strings.ContainsAny(l.text, "0123456789")
	})
	candidates := separators
	if declared != 0 {
		candidates = append([]separator{declared}, separators...)
	}
	fewest := 2
	if options.byRow() {
		fewest = 1
	}
	var best layout
	for _, sep := range candidates {
		if own := sep.layoutOf(lines, fewest); own.score > best.score {
			best = own
		}
	}
	if best.score == 0 {
		return best, errors.New("found no rows of two or more numbers; give a row for each mesh, with its size and its error set apart by commas, semicolons, tabs, bars or spaces, or give --ratio R if there are only errors; in a log, print each mesh on one line, as in \"h = 0.1, error = 0.02\"")
	}
	return best, nil
}

// layoutOf finds the commonest pattern in a sample of the lines.
func (sep separator) layoutOf(lines []line, fewest int) layout {
	const sampled = 400
	scores := map[pattern]int{}
	best := layout{separator: sep}
	stride := len(lines)/sampled | 1 // odd, or it could meet only the remarks between the rows
	for i := 0; i < len(lines); i += stride {
		if sep != spaces && lines[i].fields == nil && !strings.ContainsRune(lines[i].text, rune(sep)) {
			continue
		}
		r := cutRow(lines[i], sep)
		p := r.pattern()
		scores[p] += r.weight(fewest)
		if scores[p] > best.score || scores[p] == best.score && p.width >= best.pattern.width {
			best.pattern, best.score = p, scores[p]
		}
	}
	return best
}

var rowCount = regexp.MustCompile(`^\s*\d+ (?:rows?|records?)\b`)

// holds reports whether r is a row of the table, if perhaps a damaged one.
func (l layout) holds(r row) bool {
	if r.comment || r.header || r.zone || rowCount.MatchString(r.text) {
		return false
	}
	p, numbers, words := r.pattern(), count(r.cells, number), count(r.cells, word)
	for _, c := range r.cells {
		if c.unit.size != 0 {
			words++ // as in the footer "Elapsed: 3.2 s"
		}
	}
	return numbers > 0 && (words == 0 || r.fields != nil || p == l.pattern || p.firstNumber == l.pattern.firstNumber && numbers >= min(words, 2))
}

// isCaption reports whether r is prose that starts with a number, such as "3 runs on 4 cores".
func (l layout) isCaption(r row) bool {
	return r.pattern() != l.pattern && count(r.cells, word) > count(r.cells, number)
}

// numbersColumns reports whether r is the header that pandas gives unnamed columns: 0, 1, 2…
func (l layout) numbersColumns(r row) bool {
	cells := r.cells
	if len(cells) > 0 && cells[0].text == "" {
		cells = cells[1:]
	}
	for i, c := range cells {
		if c.value != float64(i) || strings.Trim(c.text, "0123456789") != "" {
			return false
		}
	}
	return len(cells) >= 2 && len(r.cells) >= l.pattern.width-1
}

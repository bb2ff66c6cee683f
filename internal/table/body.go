package table

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
)

// row is a line cut into cells.
type row struct {
	line
	cells []cell
}

func cutRow(l line, sep separator) row {
	r := row{line: l}
	for _, f := range sep.split(l.text) {
		r.cells = append(r.cells, parseCell(f))
	}
	return r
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

// weight is how much a row looks like a row of numbers, cut in the right places.
func (r row) weight() int {
	numbers := count(r.cells, number)
	switch {
	case r.comment || numbers < 2:
		return 0
	case slices.ContainsFunc(r.cells, func(c cell) bool { return c.kind == word && severalNumbers.MatchString(c.text) }):
		return 1
	case count(r.cells, word) > numbers:
		return 2
	}
	return 4
}

// findLayout tries each separator on a sample of the lines.
func findLayout(lines []line, declared separator) (layout, error) {
	const sampled = 400
	lines = slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.comment || !strings.ContainsAny(l.text, "0123456789") })
	candidates := separators
	if declared != 0 {
		candidates = append([]separator{declared}, separators...)
	}
	var best layout
	for _, sep := range candidates {
		scores := map[pattern]int{}
		own := layout{separator: sep}
		for i := 0; i < len(lines); i += 1 + len(lines)/sampled {
			if sep != spaces && !strings.ContainsRune(lines[i].text, rune(sep)) {
				continue
			}
			r := cutRow(lines[i], sep)
			p := r.pattern()
			scores[p] += r.weight()
			if scores[p] > own.score || scores[p] == own.score && p.width >= own.pattern.width {
				own.pattern, own.score = p, scores[p]
			}
		}
		if own.score > best.score {
			best = own
		}
	}
	if best.score == 0 {
		return best, errors.New("found no rows of two or more numbers; give a row for each mesh, with its size and its error set apart by commas, semicolons, tabs, bars or spaces")
	}
	return best, nil
}

var rowCount = regexp.MustCompile(`^\s*\d+ (?:rows?|records?)\b`)

// holds reports whether r is a row of the table, if perhaps a damaged one.
func (l layout) holds(r row) bool {
	if r.comment || rowCount.MatchString(r.text) {
		return false
	}
	p, numbers, words := r.pattern(), count(r.cells, number), count(r.cells, word)
	return numbers > 0 && (words == 0 || p == l.pattern || p.firstNumber == l.pattern.firstNumber && numbers >= min(words, 2))
}

// findBody parts the lines into those above the table's rows, the rows, and those below.
func (l layout) findBody(lines []line) (above, body, below []row, err error) {
	cells := 0
	for _, text := range lines {
		r := cutRow(text, l.separator)
		if cells += len(r.cells); cells > maxCells {
			return nil, nil, nil, failAt(r.number, "there are more than %d cells; keep only the table, with the columns that you need", maxCells)
		}
		switch {
		case !l.holds(r) || len(body) == 0 && (l.numbersColumns(r) || l.isCaption(r)):
			if len(body) == 0 {
				above = append(above, r)
			} else if !r.comment {
				below = append(below, r)
			}
		case len(below) > 0 && l.isCaption(r):
			below = append(below, r)
		case len(below) > 0:
			return nil, nil, nil, failAt(below[0].number, "%s is not a row of numbers, but more rows follow it; mend it, start it with # if it is a remark, or keep one table in each file",
				quote(strings.TrimSpace(below[0].text)))
		case len(r.cells) > maxColumns:
			return nil, nil, nil, failAt(r.number, "there are more than %d columns; keep those that you need, with a row for each mesh", maxColumns)
		case len(body) == maxRows:
			return nil, nil, nil, failAt(r.number, "there are more than %d rows; keep one for each mesh", maxRows)
		default:
			body = append(body, r)
		}
	}
	if len(body) == 0 {
		return nil, nil, nil, errors.New("found a header but no rows of numbers; give a row for each mesh")
	}
	if len(below) > 0 && l.isNextMesh(below[0], body) {
		return nil, nil, nil, failAt(below[0].number, "%s starts with the next mesh, and has words for its numbers; mend that run, or start the line with #",
			quote(strings.TrimSpace(below[0].text)))
	}
	readSides(body)
	return above, body, below, nil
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

// readSides takes a column like 16^2, 32^2, 64^2 for the sides of a mesh, as it would 16x16.
func readSides(body []row) {
	for at := range body[0].cells {
		var sides []float64
		exponent := ""
		for _, r := range body {
			if at >= len(r.cells) || r.cells[at].kind != number {
				break
			}
			parts := power.FindStringSubmatch(plainNumber(r.cells[at].text))
			if parts == nil || parts[2] != "2" && parts[2] != "3" || parts[2] != cmp.Or(exponent, parts[2]) {
				break
			}
			sides, exponent = append(sides, parseFloat(parts[1])), parts[2]
		}
		for i := 0; len(sides) == len(body) && i < len(sides); i++ {
			body[i].cells[at].value, body[i].cells[at].side = sides[i], true
		}
	}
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

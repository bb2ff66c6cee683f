package field

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// A heading is a line above the numbers: a title, a comment or the header of a table.
type heading struct {
	line    int
	text    string
	comment bool
}

const maxHeadings = 1000

// readText reads a table, if the text has a column for each state, and otherwise a bare matrix.
func readText(ctx context.Context, file source, want request) (*array, error) {
	l, err := newLines(file)
	if err != nil {
		return nil, err
	}
	headings, err := l.toFirstRow()
	if err != nil {
		return nil, err
	}
	var a *array
	t, err := findTable(headings, l, want)
	if t == nil && err == nil {
		t = unheadedTable(headings, len(l.cells), want)
	}
	switch {
	case err != nil:
		return nil, err
	case t != nil && want.grid.Size() > float64(file.Size()):
		return nil, fmt.Errorf("the table is far too short for the %.0f points of its mesh; check that the program takes the mesh that it is given", want.grid.Size())
	case t != nil:
		if a, err = t.read(l.rows(ctx)); err != nil && t.assumed != "" {
			err = fmt.Errorf("%w (with no header, the columns were taken for %q)", err, t.assumed)
		}
	default:
		a, err = readMatrix(l.rows(ctx), want.grid, file.Size())
	}
	if err != nil {
		return nil, err
	}
	a.precision = l.precision()
	return a, nil
}

// toFirstRow stops on the first line that is mostly numbers, and returns the last few lines above it.
func (l *lines) toFirstRow() (headings []heading, err error) {
	for l.next() {
		if !isComment(l.text) {
			l.separator = separatorOf(l.text)
			if l.cells = split(l.cells[:0], l.text, l.separator); isRow(l.cells) {
				return headings, nil
			}
		}
		h := heading{l.number, l.text, isComment(l.text)}
		if h.comment {
			h.text = strings.TrimLeft(h.text, "#%!/ \t")
		}
		headings = append(headings[max(0, len(headings)-maxHeadings):], h)
	}
	if err := l.err(); err != nil {
		return nil, err
	}
	return nil, errors.New("it holds no line of numbers; write the field as .npy, .npz, or text with numbers parted by blanks or commas")
}

// isRow tells a row with a bad cell or a label from a title, since to pass over a row would go unnoticed.
func isRow(cells []string) bool {
	numbers := 0
	for _, cell := range cells {
		if _, ok := parseNumber(cell); ok {
			numbers++
		}
	}
	return 2*numbers > len(cells)
}

// rows yields the lines with their cells from the first row on, and checks that all have as many.
func (l *lines) rows(ctx context.Context) iter.Seq2[*lines, error] {
	return func(yield func(*lines, error) bool) {
		for columns, more := len(l.cells), true; more; more = l.next() {
			if isComment(l.text) {
				continue
			}
			err := ctx.Err()
			if l.cells = split(l.cells[:0], l.text, l.separator); len(l.cells) != columns {
				err = l.fail("this line has %d column(s), and the first row has %d; check that the file is not cut off, "+
					"write a number in every column, and start other lines with #", len(l.cells), columns)
			}
			if !yield(l, err) {
				return
			}
		}
		if err := l.err(); err != nil {
			yield(l, err)
		}
	}
}

// readMatrix reads a row for each point of the first axis. With one state it may also have a row for each time.
func readMatrix(rows iter.Seq2[*lines, error], g Grid, fileSize int64) (*array, error) {
	size, count, columns := int(g.Size()), 0, 0
	a := &array{Grid: g, values: make([]float64, 0, min(int64(size), fileSize))}
	for row, err := range rows {
		if err != nil {
			return nil, err
		}
		if count, columns = count+1, len(row.cells); columns == size {
			a.values = a.values[:0]
		}
		for column := range columns {
			x, err := row.valueIn(column)
			if err != nil {
				return nil, err
			}
			if len(a.values) < size {
				a.values = append(a.values, x)
			}
		}
	}
	shape, axes := []int{count, columns}, len(g.Axes)
	if axes > 2 && count == g.points(0) && count*columns == size {
		return a, nil
	}
	if axes == 1 && (columns == 1 || count == 1) {
		shape = []int{count * columns}
	}
	_, err := a.timesIn(shape)
	switch {
	case err == nil:
		return a, nil
	case columns > axes && columns <= axes+4 && count > columns && (axes > 1 && count > 2*g.points(0) || axes == 1):
		return nil, g.wrongShape(shape, fmt.Sprintf("if it is a table with coordinates, give it a header that names its columns, such as %q", g.header("u")))
	case axes > 2:
		return nil, g.wrongShape(shape, fmt.Sprintf("as text it needs a row of %d numbers for each point of %s, or else a header such as %q", size/g.points(0), g.Axes[0].Name, g.header("u")))
	}
	return nil, err
}

func (g Grid) header(variable string) string {
	var names []string
	for _, axis := range g.Axes {
		names = append(names, axis.Name)
	}
	return strings.Join(append(names, variable), " ")
}

var unit = regexp.MustCompile(`\s*(\[[^\]]*\]|\([^)]*\))`)

// names splits a heading into the names of columns, without their units.
func (h heading) names() []string {
	text := unit.ReplaceAllString(h.text, "")
	for _, separator := range []byte(";,\t") {
		if strings.IndexByte(text, separator) >= 0 {
			return split(nil, text, separator)
		}
	}
	return split(nil, text, 0)
}

// columnOf finds a name, in another letter case if need be. It gives -1 if there is none.
func columnOf(names []string, name string) int {
	name = unit.ReplaceAllString(name, "")
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

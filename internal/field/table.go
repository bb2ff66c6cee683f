package field

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/suggest"
)

// A table has a row for each point, in any order.
type table struct {
	grid Grid
	// The columns of the states, of the field and of the time, which is -1 if there is none.
	states      []int
	value, time int
	// assumed is the header that the table is taken to have, if it has none.
	assumed string
}

// findTable looks for a header among the headings, the lowest first. It returns nil for a bare matrix.
func findTable(headings []heading, firstRow *lines, want request) (*table, error) {
	columns := len(firstRow.cells)
	var fault error
	for _, h := range slices.Backward(headings) {
		names := h.names()
		t := &table{grid: want.grid, value: columnOf(names, want.variable)}
		for _, axis := range want.grid.Axes {
			t.states = append(t.states, columnOf(names, axis.Name))
		}
		err := t.check(names, columns, want.variable)
		if err == nil {
			t.time = t.timeColumn(names)
			return t, nil
		}
		// Any line may happen to hold a state's name, but one that also fits the rows is meant as a header.
		hasStates, fits := !slices.Contains(t.states, -1), len(names) == columns && columns > 1
		if fault == nil && (hasStates && fits || (hasStates || fits) && t.value >= 0 && !h.comment && columns <= len(names)+1 && columns > 1) {
			fault = lineError{h.line, err}
		}
	}
	return nil, fault
}

// unheadedTable takes the states in order, and then the field, if the rows have just those columns and cannot be a matrix's.
// Reading it checks every coordinate. It returns nil under a heading that may name the columns otherwise.
func unheadedTable(headings []heading, columns int, want request) *table {
	g := want.grid
	mayBeHeader := func(h heading) bool { return len(h.names()) == columns }
	if n := float64(columns); columns != len(g.Axes)+1 || n == g.Size() || n*float64(g.points(0)) == g.Size() || slices.ContainsFunc(headings, mayBeHeader) {
		return nil
	}
	t := &table{grid: g, value: len(g.Axes), time: -1, assumed: g.header(want.variable)}
	for k := range g.Axes {
		t.states = append(t.states, k)
	}
	return t
}

func (t *table) check(names []string, columns int, variable string) error {
	if k := slices.Index(t.states, -1); k >= 0 {
		name := t.grid.Axes[k].Name
		return fmt.Errorf("the header has no column %q; give the column and the [[state]] one name; %s", name, suggest.For(name, names))
	}
	if len(names) != columns {
		return fmt.Errorf("the header names %d columns, and the first row has %d; give each column one name, and do not use commas both between and within numbers", len(names), columns)
	}
	if t.value < 0 || slices.Contains(t.states, t.value) {
		return fmt.Errorf("there is no column %q for the field; name it with variable under [[field]]; %s", variable, suggest.For(variable, names))
	}
	for _, column := range append(slices.Clone(t.states), t.value) {
		if slices.Contains(names[column+1:], names[column]) {
			return fmt.Errorf("two columns are named %q; give each a name of its own", names[column])
		}
	}
	return nil
}

// timeColumn does not take T, which is more often a temperature.
func (t *table) timeColumn(names []string) int {
	for _, column := range []int{columnOf(names, "time"), slices.Index(names, "t")} {
		if column >= 0 && column != t.value && !slices.Contains(t.states, column) {
			return column
		}
	}
	return -1
}

// read takes the rows of the latest time.
func (t *table) read(rows iter.Seq2[*lines, error]) (*array, error) {
	a := &array{Grid: t.grid, values: make([]float64, int(t.grid.Size())), columnsTaken: t.assumed}
	lineOf, latest := make([]int32, len(a.values)), math.Inf(-1)
	// A point holds a value of the latest time if its line is not before the first one of that time.
	firstLine, earliest := int32(1), math.Inf(1)
	for row, err := range rows {
		var offset int
		var value, time float64
		if err == nil {
			offset, value, time, err = t.readRow(row)
		}
		if err != nil {
			return nil, err
		}
		if earliest = min(earliest, time); time > latest {
			latest, firstLine = time, int32(row.number)
		}
		switch earlier := a.values[offset]; {
		case time < latest:
		case lineOf[offset] >= firstLine && math.Float64bits(earlier) != math.Float64bits(value) && earlier != value:
			return nil, row.fail("line %d has another value at %s; write each point once, and do not append to the file; several times need a column t",
				lineOf[offset], a.place(a.pointAt(offset)))
		default:
			a.values[offset], lineOf[offset] = value, int32(row.number)
		}
	}
	lacks := "the table lacks"
	if earliest < latest {
		a.timeTaken = fmt.Sprintf("the latest, t = %.9g", latest)
		lacks = fmt.Sprintf("at its latest time, t = %.9g, %s", latest, lacks)
	}
	present := func(line int32) bool { return line >= firstLine }
	if missing := slices.IndexFunc(lineOf, func(line int32) bool { return !present(line) }); missing >= 0 {
		return nil, fmt.Errorf("%s %d of the %d points of the shape %s, the first at %s; write every point, those on the boundary too, "+
			`check that the file is not cut off, and give boundary = "periodic" to a state whose last node is not stored`,
			lacks, len(slices.DeleteFunc(lineOf, present)), len(a.values), shapeText(a.shape()), a.place(a.pointAt(missing)))
	}
	return a, nil
}

func (t *table) readRow(row *lines) (offset int, value, time float64, err error) {
	for k, column := range t.states {
		x, err := row.numberIn(column)
		if err != nil {
			return 0, 0, 0, err
		}
		i, cause := t.grid.indexOf(k, x, row.cells[column])
		if cause != "" {
			return 0, 0, 0, row.fail("%s = %.40s is not among the %d points that %d cells have with at = %q; %s",
				t.grid.Axes[k].Name, row.cells[column], t.grid.points(k), t.grid.Cells[k], t.grid.At, cause)
		}
		offset = offset*t.grid.points(k) + i
	}
	if t.time >= 0 {
		if time, err = row.numberIn(t.time); err == nil && math.IsNaN(time) {
			err = row.fail("the time is NaN; write a number there")
		}
	}
	if err == nil {
		value, err = row.valueIn(t.value)
	}
	return offset, value, time, err
}

// indexOf finds the point at a coordinate that was written as the given text, or else says why there may be none.
func (g Grid) indexOf(k int, x float64, text string) (index int, cause string) {
	position := (x-g.Axes[k].Min)/g.dx(k) - g.offset()
	nearest := math.Round(position)
	miss, allowed := math.Abs(position-nearest), 1e-3
	if miss > allowed { // the coordinate may have been rounded to 32 bits, or to the digits that are written
		lastDigit := math.Pow(10, math.Floor(math.Log10(math.Abs(x)))+1-float64(significantDigits(text)))
		allowed = min(0.25, allowed+max(0.5*lastDigit, 0x1p-23*math.Abs(x))/g.dx(k))
	}
	switch within := nearest >= 0 && nearest < float64(g.points(k)); {
	case miss <= allowed && within:
		return int(nearest), ""
	case miss <= allowed && g.At == Nodes && nearest == float64(g.Cells[k]):
		return 0, `it is the first node again: leave it out, or remove boundary = "periodic"`
	case !(g.Axes[k].Min <= x && x <= g.Axes[k].Max):
		return 0, "it lies outside the range: leave ghost cells out, or correct the range of that [[state]]"
	case math.Abs(miss-0.5) < 0.05 && g.At == Nodes:
		return 0, `it is the centre of a cell: write at = "centres" or "averages", or check that the program takes the mesh that it is given`
	case math.Abs(miss-0.5) < 0.05:
		return 0, `it is a node: write at = "nodes", or check that the program takes the mesh that it is given`
	}
	return 0, "the mesh must be uniform over the range of that [[state]], and the coordinates written with enough digits"
}

package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

type column struct {
	position int    // from 1
	header   string // as printed
	name     string // unique, and never empty
	role     role
	cells    []cell
	key      bool // its value names the series
}

// String names the column as a flag could.
func (c *column) String() string {
	if c.header == "" {
		return strconv.Itoa(c.position)
	}
	return quote(c.name)
}

// all reports whether the column has numbers, and test holds for each.
func (c *column) all(test func(float64) bool) bool {
	return count(c.cells, number) > 0 && !slices.ContainsFunc(c.cells, func(at cell) bool { return at.kind == number && !test(at.value) })
}

func whole(x float64) bool { return x == math.Trunc(x) && !math.IsInf(x, 0) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// counts reports whether the column holds only positive whole numbers.
func (c *column) counts() bool { return c.all(func(x float64) bool { return x > 0 && whole(x) }) }

func (c *column) constant() bool {
	return len(c.cells) > 1 && c.all(func(x float64) bool { return x == c.cells[0].value })
}

// numbersRows reports whether the column counts the rows from 0 or 1, in any order.
func (c *column) numbersRows() bool {
	values := c.numbers()
	slices.Sort(values)
	for i, value := range values {
		if value != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}

func (c *column) isIndex() bool { return c.header == "" && c.position == 1 && c.all(whole) }

func (c *column) isDuration() bool {
	return c.role == unknownRole && slices.ContainsFunc(c.cells, func(at cell) bool { return at.unit.time })
}

// powerOf is the p for which the column is most like a multiple of h^p. It is NaN unless every cell is positive.
func (c *column) powerOf(h []float64) float64 {
	_, p := stat.LinearRegression(logarithms(h), logarithms(c.numbers()), nil, false)
	return p
}

func logarithms(numbers []float64) []float64 {
	logs := make([]float64, len(numbers))
	for i, x := range numbers {
		logs[i] = math.Log(x)
	}
	return logs
}

// A rateFormula takes the factor by which an error falls from one row to the next, and that by which h does.
type rateFormula func(fall, refinement float64) float64

func orderBetween(fall, refinement float64) float64 { return math.Log(fall) / math.Log(refinement) }

// isRateOf reports whether the column holds the orders or ratios from row to row of errors.
func (c *column) isRateOf(errors *column, h []float64) bool {
	return c.holdsResultsOf(orderBetween, errors, h) ||
		c.holdsResultsOf(func(fall, _ float64) float64 { return math.Log2(fall) }, errors, h) ||
		c.holdsResultsOf(func(fall, _ float64) float64 { return fall }, errors, h)
}

// holdsResultsOf compares to the digits that are usual for a rate.
func (c *column) holdsResultsOf(formula rateFormula, errors *column, h []float64) bool {
	matches := 0
	for i := 1; i < len(h); i++ {
		rate := formula(errors.cells[i-1].value/errors.cells[i].value, h[i-1]/h[i])
		if !finite(rate) {
			continue
		}
		if math.IsNaN(c.cells[i].value) || math.Abs(c.cells[i].value-rate) > 0.06+0.01*math.Abs(rate) {
			return false
		}
		// Any small error is near a rate of zero.
		if math.Abs(rate) > 0.2 {
			matches++
		}
	}
	first := c.cells[0].value
	return matches >= 3 || matches >= 1 && (math.IsNaN(first) || first == 0)
}

// shownMark is the decimal mark, or both, that the column's unambiguous numbers use.
func (c *column) shownMark() mark {
	var m mark
	for _, at := range c.cells {
		m |= at.mark & (decimalPoint | decimalComma)
	}
	return m
}

// settleMarks accepts numbers like 1,024 as decimals where their column, or else the whole table, uses that mark.
// What stays in doubt is refused only if its column is used.
func (s *sheet) settleMarks() {
	for _, c := range s.columns {
		s.decimal |= c.shownMark()
	}
	for _, c := range s.columns {
		decimal := cmp.Or(c.shownMark(), s.decimal)
		for i, at := range c.cells {
			if at.mark == doubtfulPoint && decimal&decimalComma == 0 || at.mark == doubtfulComma && decimal == decimalComma {
				c.cells[i].mark = noMark
			}
		}
	}
}

// settleThousands reads 1,024 as a whole number in a column of counts, where the table uses the other decimal mark.
func (s *sheet) settleThousands(c *column) {
	if slices.ContainsFunc(c.cells, func(at cell) bool { return !at.inDoubt() && !whole(at.value) }) {
		return
	}
	for i, at := range c.cells {
		if at.mark == doubtfulPoint && s.decimal == decimalComma || at.mark == doubtfulComma && s.decimal == decimalPoint {
			c.cells[i].value, c.cells[i].mark = math.Round(at.value*1000), noMark
		}
	}
}

// requireNumbers refuses a column that is about to be used, if a cell cannot be read for certain.
// It also puts numbers with units into the unit of the first.
func (c *column) requireNumbers() error {
	first := slices.IndexFunc(c.cells, func(at cell) bool { return at.unit.size != 0 })
	for i, at := range c.cells {
		switch {
		case at.kind == word:
			return failAt(at.line, "%s in column %s is not a number; mend it, write NaN for a failed run or - for a missing one, or choose other columns with --size, --count, --errors or --values", quote(at.text), c)
		case at.inDoubt():
			return failAt(at.line, "%s in column %s could have a decimal mark or a thousands separator; write the table with decimal points and no thousands separators", quote(at.text), c)
		case first < 0 || math.IsNaN(at.value):
		case at.unit.size == 0 || at.unit.time != c.cells[first].unit.time:
			return failAt(at.line, "%s in column %s has no unit like that of %s; give every number one, or put it in the header", quote(at.text), c, quote(c.cells[first].text))
		default:
			c.cells[i].value, c.cells[i].unit = at.value*(at.unit.size/c.cells[first].unit.size), c.cells[first].unit
		}
	}
	return nil
}

func (c *column) numbers() []float64 {
	numbers := make([]float64, len(c.cells))
	for i, at := range c.cells {
		numbers[i] = at.value
	}
	return numbers
}

// fallsAlong reports whether the column is clearly smaller on the finest mesh than on the coarsest, with h = sizes^exponent.
func (c *column) fallsAlong(sizes []float64, exponent float64) bool {
	coarsest, finest := -1, -1
	for i, at := range c.cells {
		if !finite(at.value) {
			continue
		}
		if coarsest < 0 || exponent*sizes[i] > exponent*sizes[coarsest] {
			coarsest = i
		}
		if finest < 0 || exponent*sizes[i] < exponent*sizes[finest] {
			finest = i
		}
	}
	return coarsest == finest || math.Abs(c.cells[finest].value) < 0.75*math.Abs(c.cells[coarsest].value)
}

// proportional reports whether the column is a multiple of other^exponent, to four digits.
func (c *column) proportional(other *column, exponent float64) bool {
	ratio := func(i int) float64 { return c.cells[i].value / math.Pow(other.cells[i].value, exponent) }
	for i := range c.cells {
		if off := math.Abs(ratio(i)/ratio(0) - 1); math.IsNaN(off) || off > 1e-4 {
			return false
		}
	}
	return true
}

// Package words spells figures and users' text the same way in every report.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/record"
)

// Missing stands for a figure that does not exist.
const Missing = "–"

// Lines replaces whatever could steer a terminal, reorder text or break XML. Line ends and tabs stay.
func Lines(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\t':
			return r
		case r == '\r' || r == '\u2028' || r == '\u2029':
			return '\n'
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xFFFE || r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
}

// Line is Lines on one line.
func Line(text string) string { return strings.Join(strings.Fields(Lines(text)), " ") }

// Count reads like "1 check" or "2 checks".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func spell(n record.Number, format byte, precision int) string {
	if !n.Exists() {
		return Missing
	}
	return strconv.FormatFloat(float64(n), format, precision, 64)
}

// Order spells an order of convergence.
func Order(n record.Number) string {
	switch size := math.Abs(float64(n)); {
	case size >= 1e4:
		return spell(n, 'e', 2)
	case size < 0.0005:
		return "0.000" // never "-0.000"
	}
	return spell(n, 'f', 3)
}

// Interval spells the interval of an order.
func Interval(ends [2]record.Number) string {
	if !ends[0].Exists() || !ends[1].Exists() {
		return Missing
	}
	return Order(ends[0]) + " to " + Order(ends[1])
}

// OrderWithin spells an order and, where it has one, its interval.
func OrderWithin(fit record.Order) string {
	if interval := Interval(fit.Interval); interval != Missing && fit.Order.Exists() {
		return Order(fit.Order) + " (" + interval + ")"
	}
	return Order(fit.Order)
}

// TailDiffers reports whether the tail order reads differently from the order.
func TailDiffers(fit record.Order) bool {
	return fit.Tail.Exists() && Order(fit.Tail) != Order(fit.Order)
}

// Error spells an error so that a column of them lines up.
func Error(n record.Number) string {
	if n == 0 {
		return "0"
	}
	return spell(n, 'e', 3)
}

// Size spells a mesh size, a time, a coordinate or a cost.
func Size(n record.Number) string { return spell(n+0, 'g', 6) }

// Value spells a quantity whose changes between meshes lie in its later digits.
func Value(n record.Number) string { return spell(n, 'g', 10) }

// Rough spells a timing or an estimate.
func Rough(n record.Number) string {
	if n >= 100 && n < 1e7 {
		return spell(n, 'f', 0)
	}
	return spell(n, 'g', 3)
}

// Percent spells a fraction.
func Percent(n record.Number) string {
	if !(100 * n).Exists() {
		return Missing
	}
	return Rough(100*n) + "%"
}

// PathCost sets the cost of a path beside the value that it should equal.
func PathCost(path *record.Path) string {
	start := make([]string, len(path.States[0]))
	for i, coordinate := range path.States[0] {
		start[i] = Size(record.Number(coordinate))
	}
	return fmt.Sprintf("The path from (%s) costs %s; V there at t = %s is %s.",
		strings.Join(start, ", "), Size(path.Cost), Size(record.Number(path.Times[0])), Size(path.Value))
}

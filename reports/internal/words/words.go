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

// List reads like "a, b and c".
func List(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Some is List, but only counts the items after the first few.
func Some(items []string) string {
	const few = 5
	if len(items) > few+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:few], ", "), len(items)-few)
	}
	return List(items)
}

// Place reads like "x = 1, y = 0.5".
func Place(coordinates record.Named[record.Number]) string {
	var parts []string
	for _, coordinate := range coordinates {
		parts = append(parts, coordinate.Name+" = "+Brief(coordinate.Value))
	}
	return strings.Join(parts, ", ")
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

// TrueOrder spells what is known of the order as h → 0. A range is rounded outwards.
func TrueOrder(fit record.Order) string {
	switch {
	case fit.Exponential != nil:
		return "exponential, rate " + Rate(fit.Exponential.Rate)
	case fit.Asymptotic != nil:
		ends := outwards(fit.Asymptotic.Range, 1e-3)
		return Order(ends[0]) + " to " + Order(ends[1])
	case fit.NoRange != "":
		return "cannot tell"
	}
	return Missing
}

// Limit spells the range of a limit, rounded outwards, with two digits of its width.
func Limit(ends *[2]record.Number) string {
	if ends == nil {
		return Missing
	}
	size, width := math.Max(math.Abs(float64(ends[0])), math.Abs(float64(ends[1]))), float64(ends[1]-ends[0])
	last := math.Floor(math.Log10(width)) - 1
	digits := math.Floor(math.Log10(size)) - last + 1
	if !(digits <= 15) || last < -300 {
		return spell(ends[0], 'g', -1) + " to " + spell(ends[1], 'g', -1)
	}
	rounded, precision := outwards(*ends, math.Pow(10, last)), max(6, int(digits))
	return spell(rounded[0], 'g', precision) + " to " + spell(rounded[1], 'g', precision)
}

// outwards widens a range to multiples of unit. The slack keeps round-off from moving an end that is one.
func outwards(ends [2]record.Number, unit float64) [2]record.Number {
	const slack = 1e-9
	return [2]record.Number{record.Number(math.Floor(float64(ends[0])/unit+slack)*unit + 0), record.Number(math.Ceil(float64(ends[1])/unit-slack)*unit + 0)}
}

// Rate spells the rate of an exponential law.
func Rate(n record.Number) string { return spell(n, 'g', 4) }

// Law spells an exponential law.
func Law(study *record.Study, law record.Exponential) string {
	return fmt.Sprintf("%s·exp(−%s/%s)", Rough(law.Constant), Rate(law.Rate), SizeSymbol(study))
}

// SizeSymbol stands for what the study refines.
func SizeSymbol(study *record.Study) string {
	if study.RefinesDt {
		return "Δt"
	}
	return "h"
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

// Brief is Size in a figure.
func Brief(n record.Number) string {
	if math.Abs(float64(n)) >= 1e3 {
		return Size(n)
	}
	return spell(n+0, 'g', 4)
}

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
func PathCost(s *record.Snapshots, spell func(record.Number) string) string {
	path := s.Path
	start := make([]string, len(path.States[0]))
	for i, coordinate := range path.States[0] {
		start[i] = spell(record.Number(coordinate))
	}
	stop := ""
	if path.Exited {
		stop = "stops at t = " + Rough(record.Number(path.Times[len(path.Times)-1])) + " and "
	}
	return fmt.Sprintf("The path from (%s) %scosts %s; V at its start is %s.", strings.Join(start, ", "), stop, spell(path.Cost), spell(path.Value))
}

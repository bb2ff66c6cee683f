package table

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

type cellKind uint8

const (
	absent cellKind = iota
	number
	word
)

// mark is what a number shows of its file's decimal mark.
type mark uint8

const (
	noMark       mark = 0
	decimalPoint mark = 1
	decimalComma mark = 2
	// A doubtful mark, as in 1,234, may as well group thousands. The cell's value takes it as decimal.
	doubtfulPoint mark = 4
	doubtfulComma mark = 8
)

type cell struct {
	field
	value float64
	kind  cellKind
	mark  mark
	// sides is set if the cell was like 64x32. Its value is then one of them.
	sides []float64
	// unit is the zero unit if the number has none.
	unit unit
}

// unit is a length or a time, in metres or seconds.
type unit struct {
	size float64
	time bool
}

var units = map[string]unit{
	"km": {size: 1e3}, "m": {size: 1}, "cm": {size: 1e-2}, "mm": {size: 1e-3}, "µm": {size: 1e-6}, "μm": {size: 1e-6}, "um": {size: 1e-6}, "nm": {size: 1e-9},
	"min": {60, true}, "s": {1, true}, "sec": {1, true}, "ms": {1e-3, true}, "µs": {1e-6, true}, "μs": {1e-6, true}, "us": {1e-6, true}, "ns": {1e-9, true}, "ps": {1e-12, true}, "fs": {1e-15, true},
}

func (c cell) inDoubt() bool { return c.mark&(doubtfulPoint|doubtfulComma) != 0 }

// label is the cell as the name of a series, in which 1 and 1.0 are the same.
func (c cell) label() string {
	if c.kind == number && c.sides == nil && c.unit.size == 0 && !c.inDoubt() && !strings.ContainsAny(c.text, "/%") {
		return strconv.FormatFloat(c.value, 'g', -1, 64)
	}
	return norm.NFC.String(cleanName(c.text))
}

var (
	absentCell = cell{value: math.NaN()}
	absentText = []string{"na", "n/a", "n.a.", "<na>", "none", "null", "missing"}
	notANumber = regexp.MustCompile(`^(?:[-+]?[qs]?nan[qs]?(?:\(\w*\))?|\*{3,}|[-+]?1\.#(?:ind|qnan|snan)\d*|#(?:div/0!|num!|value!|ref!|n/a|zahl!|wert!|nv))$`)
	infinity   = regexp.MustCompile(`^[-+]?(?:inf|infinity|infty|∞|1\.#inf\d*)$`)

	numpyScalar = regexp.MustCompile(`^np\.(?:float|int)\d+\((.*)\)$`)
	latexRatio  = regexp.MustCompile(`\\[dt]?frac\{(\d+|\d*\\pi|\\sqrt\{\d\})\}\{(\d+)\}`)
	superscript = regexp.MustCompile(`[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	lowered     = strings.NewReplacer("⁻", "-", "⁺", "+", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
	markup      = strings.NewReplacer(`\times`, "x", `\cdot`, "x", "×", "x", "·", "x", "⋅", "x", "**", "^", "*^", "e", "*", "x", `\infty`, "inf", "⁄", "/", "½", "1/2", "¼", "1/4", "⅛", "1/8", "’", "'",
		`\num`, "", `\mathrm`, "", `\textbf`, "", `\mathbf`, "", `\text`, "", `\,`, "", `\(`, "", `\)`, "", `\%`, "%", "$", "", "{", "", "}", "", "<sup>", "^", "</sup>", "")

	// The exponent is that of C, Fortran, a typeset power of ten, or the 1.2(-3) of older papers.
	scientific = regexp.MustCompile(`^([-+]?[\d.,' _]*[\d.,])(?:[edq]([-+]?\d+)| ?x ?10\^\(?([-+]?\d+)\)?|\(([-+]\d+)\))?$`)
	// Fortran drops the E to make room for a third digit.
	bareExponent = regexp.MustCompile(`^([-+]?\d?\.\d+)([-+]\d{3})$`)
	// The base of a power is short. After a longer number, a raised digit marks a footnote.
	power = regexp.MustCompile(`^(\d+(?:\.\d)?)\^\(?([-+]?\d+(?:\.\d+)?)\)?$`)
	// The side or the diagonal of a domain may stand over a count of cells.
	irrational = regexp.MustCompile(`^(?:(\d*)x?(?:\\?pi|π)|(?:\\?sqrt|√)\(?(\d)\)?)$`)
	meshSides  = regexp.MustCompile(`^([1-9]\d*) ?x ?([1-9]\d*)(?: ?x ?([1-9]\d*))?$`)

	plainDecimal = regexp.MustCompile(`^[-+]?(?:\d+[.,]?\d*|[.,]\d+)$`)
	doubtful     = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped      = regexp.MustCompile(`^([-+]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?:[ '_]\d{3})+))([.,]\d+)?$`)
)

func parseCell(f field) cell {
	const longestNumber = 100
	c := cell{field: f, kind: word, value: math.NaN()}
	if len(f.text) > longestNumber {
		return c
	}
	text := strings.ToLower(f.text)
	switch {
	case notANumber.MatchString(text):
		c.kind = number
	case strings.Trim(text, "-$. ") == "" || slices.Contains(absentText, text):
		c.kind = absent
	default:
		digits := strings.TrimRightFunc(f.text, unicode.IsLetter)
		if c.unit = units[f.text[len(digits):]]; c.unit.size != 0 {
			text = strings.ToLower(strings.TrimSpace(digits))
		}
		c.readNumber(plainNumber(text))
	}
	return c
}

// plainNumber removes Markdown, LaTeX and Python from around a number.
func plainNumber(text string) string {
	if strings.Trim(text, "0123456789.,+-e") == "" {
		return text
	}
	text = strings.Trim(text, "*`'")
	text = numpyScalar.ReplaceAllString(text, "$1")
	text = latexRatio.ReplaceAllString(text, "$1/$2")
	text = superscript.ReplaceAllStringFunc(text, func(raised string) string { return "^" + lowered.Replace(raised) })
	return strings.TrimSpace(markup.Replace(text))
}

// readNumber leaves c a word if text is no number.
func (c *cell) readNumber(text string) {
	set := func(value float64, m mark) { c.kind, c.value, c.mark = number, value, m }
	if value, m, ok := parseScientific(text); ok {
		set(value, m)
	} else if top, bottom, isRatio := strings.Cut(text, "/"); isRatio {
		a, okA := parseNumerator(strings.TrimSpace(top))
		b, m, okB := parseScientific(strings.TrimSpace(bottom))
		if okA && okB && m&(doubtfulComma|doubtfulPoint) == 0 {
			set(a/b, noMark)
		}
	} else if share, isPercent := strings.CutSuffix(text, "%"); isPercent {
		if value, m, ok := parseScientific(strings.TrimSpace(share)); ok {
			set(value/100, m)
		}
	} else if parts := power.FindStringSubmatch(text); parts != nil {
		set(math.Pow(parseFloat(parts[1]), parseFloat(parts[2])), noMark)
	} else if parts := meshSides.FindStringSubmatch(text); parts != nil {
		set(parseFloat(parts[1]), noMark)
		for _, side := range slices.DeleteFunc(parts[1:], func(side string) bool { return side == "" }) {
			c.sides = append(c.sides, parseFloat(side))
		}
	} else if infinity.MatchString(text) {
		set(math.Inf(1-2*strings.Count(text, "-")), noMark)
	} else if notANumber.MatchString(text) {
		set(math.NaN(), noMark)
	}
}

func parseNumerator(text string) (value float64, ok bool) {
	switch parts := irrational.FindStringSubmatch(text); {
	case parts == nil:
		value, _, ok = parseScientific(text)
		return value, ok
	case parts[2] != "":
		return math.Sqrt(parseFloat(parts[2])), true
	default:
		return parseFloat(cmp.Or(parts[1], "1")) * math.Pi, true
	}
}

func parseScientific(text string) (value float64, m mark, ok bool) {
	parts := scientific.FindStringSubmatch(text)
	if parts == nil {
		if parts = bareExponent.FindStringSubmatch(text); parts == nil {
			return 0, noMark, false
		}
	}
	exponent := strings.Join(parts[2:], "")
	digits, m, ok := plainMantissa(parts[1], exponent != "")
	if exponent != "" {
		digits += "e" + exponent
	}
	return parseFloat(digits), m, ok
}

// plainMantissa rewrites digits with a decimal point and no grouping.
func plainMantissa(digits string, hasExponent bool) (plain string, m mark, ok bool) {
	if plainDecimal.MatchString(digits) {
		inDoubt := !hasExponent && doubtful.MatchString(digits)
		switch point, comma := strings.Contains(digits, "."), strings.Contains(digits, ","); {
		case point && inDoubt:
			m = doubtfulPoint
		case point:
			m = decimalPoint
		case comma && inDoubt:
			m = doubtfulComma
		case comma:
			m = decimalComma
		}
		return strings.Replace(digits, ",", ".", 1), m, true
	}
	parts := grouped.FindStringSubmatch(digits)
	if parts == nil || hasExponent || parts[2] != "" && strings.Contains(parts[1], parts[2][:1]) {
		return "", noMark, false
	}
	switch {
	case strings.Contains(parts[1], ",") || strings.HasPrefix(parts[2], "."):
		m = decimalPoint
	case strings.Contains(parts[1], ".") || strings.HasPrefix(parts[2], ","):
		m = decimalComma
	}
	return ungroup.Replace(parts[1]) + strings.Replace(parts[2], ",", ".", 1), m, true
}

var ungroup = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "_", "")

// parseFloat reads digits that a pattern has vetted. Too large a number is infinite.
func parseFloat(digits string) float64 {
	value, err := strconv.ParseFloat(digits, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return math.NaN()
	}
	return value
}

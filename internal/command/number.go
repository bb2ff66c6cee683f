package command

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimal = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))(?:[edq]([+-]?\d+))?$`)
	// Fortran drops the letter to make room for a third digit: 1.5-100.
	bareExponent = regexp.MustCompile(`^([+-]?\d*\.\d+)([+-]\d{3})$`)
	fraction     = regexp.MustCompile(`^(\d+)/([1-9]\d*)$`)
	notANumber   = regexp.MustCompile(`^[+-]?nan(?:\(\w*\))?$`)
	infinity     = regexp.MustCompile(`^[+-]?inf(?:inity)?$`)
	numpyScalar  = regexp.MustCompile(`^np\.float\d+\((.*)\)$`)
)

// parseNumber reads all of text as one number, as C, Fortran or Python would print it.
func parseNumber(text string) (float64, bool) {
	text = numpyScalar.ReplaceAllString(strings.ToLower(strings.TrimSpace(text)), "$1")
	text = bareExponent.ReplaceAllString(text, "${1}e$2")
	if parts := fraction.FindStringSubmatch(text); parts != nil {
		above, _ := parseNumber(parts[1])
		below, _ := parseNumber(parts[2])
		return above / below, true
	}
	switch parts := decimal.FindStringSubmatch(text); {
	case notANumber.MatchString(text):
		return math.NaN(), true
	case infinity.MatchString(text):
	case parts == nil:
		return 0, false
	case parts[2] != "":
		text = parts[1] + "e" + parts[2]
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil || errors.Is(err, strconv.ErrRange)
}

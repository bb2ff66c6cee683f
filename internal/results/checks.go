package results

import (
	"cmp"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/record"
)

// Expectation is a check of one column.
type Expectation struct {
	Column string
	fit.Expectation
	Source string
	// Blanket marks a check that is made of all columns alike, and so passes over one of zeros.
	Blanket bool
}

// A fitted is a column's fit, of errors or of values.
type fitted struct {
	column  string
	verdict fit.Verdict
	check   func(want fit.Expectation) (got float64, passed bool, reason string)
}

// check passes over exact columns only if a check is left, since with none the study could not fail.
func (r Request) check(study *record.Study, columns []fitted) {
	for _, skipExact := range []bool{true, false} {
		for _, c := range columns {
			for _, want := range r.Expected {
				if skipped := skipExact && want.Blanket && c.verdict == fit.Exact; want.Column == c.column && !skipped {
					addCheck(study, want, c)
				}
			}
		}
		if len(study.Checks) > 0 {
			return
		}
	}
}

func addCheck(study *record.Study, want Expectation, c fitted) {
	got, passed, reason := c.check(want.Expectation)
	if study.Failure != "" {
		passed, reason = false, "the study did not finish"
	}
	check := record.Check{Error: want.Column, Expected: record.None(), Fit: string(cmp.Or(want.Figure, fit.FigureOrder)),
		Got: record.Number(got), Passed: passed, Source: want.Source, Reason: reason}
	// Twelve decimals undo the round-off of order ± tolerance.
	tidy := func(x float64) float64 { return math.Round(x*1e12) / 1e12 }
	switch lower, upper := record.Number(want.Min).Exists(), record.Number(want.Max).Exists(); {
	case lower && upper:
		check.Expected = record.Number(tidy((want.Min + want.Max) / 2))
		check.Want = fmt.Sprintf("%g ± %g", check.Expected, tidy((want.Max-want.Min)/2))
	case lower:
		check.Want = fmt.Sprintf("≥ %g", want.Min)
	default:
		check.Want = fmt.Sprintf("≤ %g", want.Max)
	}
	study.Checks = append(study.Checks, check)
}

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

// checker is the fit of errors or of values.
type checker interface {
	Check(want fit.Expectation) (got float64, passed bool, reason string)
}

func (r Request) check(study *record.Study, column string, fitted checker, verdict fit.Verdict) {
	for _, want := range r.Expected {
		if want.Column == column && (!want.Blanket || verdict != fit.Exact) {
			addCheck(study, want, fitted)
		}
	}
}

func addCheck(study *record.Study, want Expectation, fitted checker) {
	got, passed, reason := fitted.Check(want.Expectation)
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

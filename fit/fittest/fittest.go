// Package fittest fails a Go test when a method misses its order of convergence.
package fittest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"

	"github.com/convstudy/convstudy/fit"
)

// Tolerance is how far Order lets the fitted order be from the one wanted.
const Tolerance = 0.1

// Order calls errorAt for each mesh size in h, and fails t, showing the table of errors,
// unless they fall at the order want, within Tolerance.
func Order(t testing.TB, want float64, h []float64, errorAt func(h float64) float64) {
	t.Helper()
	Check(t, fit.Near(want, Tolerance), h, errorAt)
}

// Asymptotic is Order for the order as h → 0: it fails t unless that has a range, and the range comes within Tolerance of want.
// Unlike Order it forgives coarse meshes and a floor, and it takes three meshes or more.
func Asymptotic(t testing.TB, want float64, h []float64, errorAt func(h float64) float64) {
	t.Helper()
	expectation := fit.Near(want, Tolerance)
	expectation.Figure = fit.FigureAsymptotic
	Check(t, expectation, h, errorAt)
}

// Check is Order for any expectation: another tolerance, a lower bound or the tail.
// What passes is decided by [fit.Result.Check]. The fit's warnings go to the test's log.
func Check(t testing.TB, want fit.Expectation, h []float64, errorAt func(h float64) float64) {
	t.Helper()
	h = slices.Sorted(slices.Values(h))
	slices.Reverse(h)
	errors := make([]float64, len(h))
	for i := range h {
		errors[i] = errorAt(h[i])
	}
	result, err := fit.Order(h, errors)
	if err != nil {
		t.Errorf("cannot fit an order: %v", err)
		return
	}
	for _, warning := range result.Warnings {
		t.Logf("warning: %s", warning)
	}
	if got, passed, reason := result.Check(want); !passed {
		t.Errorf("%s is %s, want %s\n%s%s", cmp.Or(want.Figure, fit.FigureOrder), formatOrder(got), formatRange(want),
			formatTable(h, errors, result.Pairwise), cmp.Or(reason, "the verdict is "+string(result.Verdict)))
	}
}

func formatOrder(order float64) string {
	if math.IsNaN(order) {
		return "none"
	}
	return fmt.Sprintf("%.3f", order)
}

func formatRange(want fit.Expectation) string {
	switch {
	case math.IsNaN(want.Max) || math.IsInf(want.Max, 1):
		return fmt.Sprintf("at least %.6g", want.Min)
	case math.IsNaN(want.Min) || math.IsInf(want.Min, -1):
		return fmt.Sprintf("at most %.6g", want.Max)
	}
	return fmt.Sprintf("%.6g to %.6g", want.Min, want.Max)
}

func formatTable(h, errors, pairwise []float64) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "h\terror\torder")
	for i := range h {
		order := "-"
		if i > 0 {
			order = formatOrder(pairwise[i-1])
		}
		fmt.Fprintf(table, "%.6g\t%.4e\t%s\n", h[i], errors[i], order)
	}
	_ = table.Flush() // a strings.Builder cannot fail
	return text.String()
}

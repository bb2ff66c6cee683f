package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Result is the fit of one sequence of errors.
type Result struct {
	// Order is the least-squares slope of log error on log h, over all rows with a positive, finite error.
	Order float64
	// Interval is Student's 95% interval of Order. It measures scatter, not bias, and so often misses
	// the true order: see Asymptotic. It takes three rows.
	Interval [2]float64
	// Constant is C in the fitted line, error = C·h^Order.
	Constant float64
	// Pairwise[i] is the order from row i to row i+1, with the rows sorted from coarse to fine.
	Pairwise []float64
	// Tail is the order over the settled run of finest meshes, before any floor.
	Tail float64
	// Corrected is the order that allows for the reference's own error; see OrderAgainst.
	Corrected float64
	// NearReference tells that the reference is near enough to inflate Order.
	NearReference bool
	// Asymptotic is the order as h → 0, with a range.
	Asymptotic Asymptotic
	// Law is LawPower where Asymptotic has a range. The figures of Exponential exist where it is LawExponential.
	Law         Law
	Exponential Exponential
	// Verdict names the shape of the sequence.
	Verdict Verdict
	// Advice says what to do next.
	Advice string
	// Warnings name the rows left out, and a reference that is too near.
	Warnings []string

	curve        curve
	shape        shape
	logReference float64
	// broken tells that an error is negative or not finite.
	broken bool
}

// Order fits error = C·h^p to the errors measured at the mesh sizes h.
//
// It fails only if h is unusable: not of the errors' length, or not positive, finite and distinct.
// Errors that are NaN, infinite or negative, or too few, give the verdict Invalid.
// Zeros are left out with a warning, unless all are zero, which is Exact.
func Order(h, errors []float64) (Result, error) {
	rows, err := sortedRows(h, errors)
	if err != nil {
		return Result{}, err
	}
	nan := math.NaN()
	r := Result{
		Order: nan, Interval: [2]float64{nan, nan}, Constant: nan, Tail: nan, Corrected: nan,
		Pairwise: pairwise(rows), curve: logarithms(rows), logReference: nan,
	}
	if len(r.curve) >= 2 {
		line := r.curve.line()
		margin := r.curve.margin()
		r.Order, r.Constant = line.slope, math.Exp(line.intercept)
		r.Interval = [2]float64{line.slope - margin, line.slope + margin}
	}

	zeros := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.value != 0 })
	if len(zeros) > 0 && len(zeros) < len(rows) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("left out of the fit, as the error there is zero: h = %s", listSizes(zeros)))
	}
	broken := slices.IndexFunc(rows, func(r row) bool { return r.value < 0 || !finite(r.value) })
	switch {
	case broken >= 0:
		r.Verdict, r.Advice, r.broken = Invalid, brokenRowAdvice(rows[broken]), true
	case len(rows) >= 2 && len(zeros) == len(rows):
		r.Verdict = Exact
		r.Advice = "Every error is zero, so there is no order: check that the solution is not compared with itself, then try a problem that the scheme cannot solve exactly."
	case len(r.curve) < 2:
		r.Verdict = Invalid
		r.Advice = fmt.Sprintf("An order takes two meshes with a positive error, and this has %d: add meshes.", len(r.curve))
	default:
		r.adopt(classify(r.curve))
	}
	next := "add meshes"
	if len(rows) > 0 {
		next = halve(slices.Min(h))
	}
	r.findLaw(r.curve, 0, next)
	return r, nil
}

func (r *Result) adopt(s shape) {
	r.shape, r.Verdict, r.Tail = s, s.verdict, math.NaN()
	if tail := r.curve.within(s.tail); len(tail) >= 2 {
		r.Tail = tail.line().slope
	}
	r.Advice = r.advice()
}

func pairwise(rows []row) []float64 {
	orders := make([]float64, max(len(rows)-1, 0))
	for i := range orders {
		orders[i] = math.NaN()
		if pair := logarithms(rows[i : i+2]); len(pair) == 2 {
			orders[i] = pair.step(0)
		}
	}
	return orders
}

func listSizes(rows []row) string {
	const shown = 8
	var sizes []string
	for _, r := range rows[:min(len(rows), shown)] {
		sizes = append(sizes, fmt.Sprintf("%.6g", r.h))
	}
	list := strings.Join(sizes, ", ")
	if len(rows) > shown {
		list += fmt.Sprintf(" and %d more", len(rows)-shown)
	}
	return list
}

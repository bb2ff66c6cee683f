package fit

import (
	"fmt"
	"math"
)

// Figure names one of a Result's orders.
type Figure string

// The figures that can be checked. The empty Figure is FigureOrder.
const (
	FigureOrder     Figure = "order"
	FigureTail      Figure = "tail"
	FigureCorrected Figure = "corrected"
	// FigureAsymptotic passes if the range of the true order exists and overlaps the one expected.
	FigureAsymptotic Figure = "asymptotic"
)

// absurdOrder is above any method's order: only a collapse of the error gives it.
const absurdOrder = 20

// Expectation is the range, ends included, in which a figure should lie.
// An open end is an infinity or NaN; zero is a bound like any other.
type Expectation struct {
	Min, Max float64
	Figure   Figure
}

// Near expects the plain order to be within tolerance of order.
func Near(order, tolerance float64) Expectation {
	return Expectation{Min: order - tolerance, Max: order + tolerance}
}

// AtLeast expects the plain order to be order or more.
func AtLeast(order float64) Expectation { return Expectation{Min: order, Max: math.Inf(1)} }

// Check returns the expected figure and whether it is in range. The reason explains
// a failure that the range and the figure do not, and is otherwise empty.
//
// Invalid never passes, nor does a figure that does not exist. Exact has no order and so fails:
// a caller that checks every column alike should skip those whose Verdict is Exact.
// A lower bound alone is easily met by accident, so the sequence must bear it out too:
// the error must fall, with no collapse, and a tail that differs from the order must meet the bound as well.
func (r Result) Check(want Expectation) (got float64, passed bool, reason string) {
	got, absent := r.figure(want.Figure)
	switch {
	case r.Verdict == Invalid || r.Verdict == Exact:
		return got, false, r.because()
	case r.Verdict == "":
		return math.NaN(), false, "nothing was fitted"
	case math.IsNaN(got):
		return got, false, absent
	case below(got, want.Min) || below(want.Max, got):
		if r.Verdict != Converging {
			reason = r.because()
		}
		return got, false, reason
	case finite(want.Min) && !finite(want.Max):
		reason = r.doubt(want.Min)
	}
	return got, reason == "", reason
}

// figure also returns what to say if the figure does not exist.
func (r Result) figure(name Figure) (value float64, absent string) {
	switch name {
	case "", FigureOrder:
		return r.Order, "there is no order"
	case FigureTail:
		return r.Tail, "there is no tail; " + r.because()
	case FigureCorrected:
		return r.Corrected, "there is no corrected order: it takes a fine reference, and errors that fit C·(hᵖ − h_refᵖ) for some p > 0"
	}
	return math.NaN(), fmt.Sprintf("there is no figure %q; use order, tail or corrected", name)
}

func (r Result) because() string { return fmt.Sprintf("the verdict is %s. %s", r.Verdict, r.Advice) }

// doubt is why the sequence does not bear out a lower bound that its figure meets, if it does not.
func (r Result) doubt(bound float64) string {
	const unsupported = "the bound is met, but "
	switch {
	case r.Order > absurdOrder || r.Tail > absurdOrder:
		return fmt.Sprintf(unsupported+"an order above %d is a collapse of the error, not a rate; if it is meant, give an upper bound too", absurdOrder)
	case r.Verdict == Converging:
		return ""
	case math.IsNaN(r.Tail), bound > 0 && (r.Verdict == Stalled || r.Verdict == Diverging):
		return unsupported + r.because()
	case below(r.Tail, bound):
		return fmt.Sprintf(unsupported+"only thanks to the coarse meshes: the tail's order is %.3f", r.Tail)
	}
	return ""
}

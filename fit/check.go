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

const unsupported = "the bound is met, but "

var collapse = fmt.Sprintf(unsupported+"an order above %d is a collapse of the error, not a rate; if it is meant, give an upper bound too", absurdOrder)

// leap is the factor by which an error may rise on refining, or lie off an erratic line, and still be scatter.
const leap = 3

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
// A slope through errors that leap about is an accident, and meets no positive lower bound.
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
	case want.Figure == FigureAsymptotic:
		return r.Asymptotic.check(want)
	case !want.holds(got):
		if r.Verdict != Converging {
			reason = r.because()
		}
		return got, false, reason
	case finite(want.Min) && !finite(want.Max):
		reason = r.doubt(want.Min)
	}
	if reason == "" && want.Min > 0 {
		reason = r.leaps(want)
	}
	return got, reason == "", reason
}

func (want Expectation) holds(order float64) bool {
	return !below(order, want.Min) && !below(want.Max, order)
}

func (a Asymptotic) check(want Expectation) (got float64, passed bool, reason string) {
	switch {
	case a.NoRange != "":
		return math.NaN(), false, "the true order has no range. " + a.NoRange
	case below(a.Range[1], want.Min) || below(want.Max, a.Range[0]):
		return a.Estimate, false, fmt.Sprintf("the true order lies from %.3f to %.3f", a.Range[0], a.Range[1])
	}
	return a.Estimate, true, ""
}

// leaps is why the errors are too wild for their slope to mean anything, if they are.
// Where a firm tail meets the expectation too, the meshes before it and past a floor may do as they like.
func (r Result) leaps(want Expectation) string {
	const accident = "the order is in range only by accident: "
	c := r.curve
	switch {
	case (r.Verdict == Floor || r.shape.tail.steady()) && want.holds(r.Tail):
		return ""
	case below(math.Log(leap), c.rise()):
		return fmt.Sprintf(accident+"refining makes the error up to %.3g times larger, and %s", math.Exp(c.rise()), r.because())
	case r.Verdict == Erratic && below(math.Log(leap), c.scatter()):
		return fmt.Sprintf(accident+"an error is off the fitted line by a factor of %.3g, and %s", math.Exp(c.scatter()), r.because())
	}
	return ""
}

// Check is Result.Check for a value. FigureOrder and FigureTail are both the order of the three finest meshes,
// never an assumed one. FigureAsymptotic takes its range from the changes between four meshes or more.
// A lower bound alone is not met by a value that oscillates.
func (e Extrapolation) Check(want Expectation) (got float64, passed bool, reason string) {
	boundAlone := finite(want.Min) && !finite(want.Max)
	switch {
	case e.Verdict == Assumed:
		reason = "an assumed order cannot be checked; add a third mesh"
	case e.Verdict != Monotone && e.Verdict != Oscillatory:
		reason = "the verdict is " + string(e.Verdict)
	case want.Figure == FigureAsymptotic:
		return e.asymptotic.check(want)
	case want.Figure != "" && want.Figure != FigureOrder && want.Figure != FigureTail:
		return math.NaN(), false, fmt.Sprintf("a value has no figure %q; use order, tail or asymptotic", want.Figure)
	case !want.holds(e.Order):
		return e.Order, false, ""
	case boundAlone && e.Verdict == Oscillatory:
		reason = unsupported + "the value swings from mesh to mesh, so its order is only a guide"
	case boundAlone && e.Order > absurdOrder:
		reason = collapse
	}
	return e.Order, reason == "", reason
}

// figure also returns what to say if the figure does not exist.
func (r Result) figure(name Figure) (value float64, absent string) {
	switch name {
	case "", FigureOrder:
		return r.Order, "there is no order"
	case FigureTail:
		return r.Tail, "there is no tail; " + r.because()
	case FigureCorrected:
		return r.Corrected, "there is no corrected order: it takes a fine reference from a scheme of no higher order, and errors that fit C·(hᵖ − h_refᵖ) for some p > 0"
	case FigureAsymptotic:
		return r.Asymptotic.Estimate, "the true order has no range. " + r.Asymptotic.NoRange
	}
	return math.NaN(), fmt.Sprintf("there is no figure %q; use order, tail, corrected or asymptotic", name)
}

func (r Result) because() string { return fmt.Sprintf("the verdict is %s. %s", r.Verdict, r.Advice) }

// doubt is why the sequence does not bear out a lower bound that its figure meets, if it does not.
func (r Result) doubt(bound float64) string {
	switch {
	case r.Order > absurdOrder || r.Tail > absurdOrder:
		return collapse
	case r.Verdict == Converging:
		return ""
	case math.IsNaN(r.Tail), bound > 0 && (r.Verdict == Stalled || r.Verdict == Diverging):
		return unsupported + r.because()
	case below(r.Tail, bound):
		return fmt.Sprintf(unsupported+"only thanks to the coarse meshes: the tail's order is %.3f", r.Tail)
	}
	return ""
}

package fit

import (
	"math"
	"slices"
)

// SizeFor estimates the mesh size at which the error reaches target.
//
// It interpolates between the meshes that were run, and follows the tail's order beyond them.
// Against a fine reference it aims at the error from the true solution, which is larger than
// the one measured, by fitting the corrected model to the tail.
// An exponential law is followed instead, if there is one.
// It is NaN where there is neither that nor a settled, falling tail, and for a target below a floor.
func (r Result) SizeFor(target float64) float64 {
	if target <= 0 || !finite(target) {
		return math.NaN()
	}
	if r.Law == LawExponential {
		return r.exponentialSizeFor(logarithm(target))
	}
	if !r.predicts() {
		return math.NaN()
	}
	c, order := r.curve, r.Tail
	if r.Verdict == Floor {
		c = c.within(curve{c[0], r.shape.floor})
	}
	if !math.IsNaN(r.logReference) {
		order = c.within(r.shape.tail).correctedOrder(r.logReference)
		if math.IsNaN(order) {
			return math.NaN()
		}
		c = c.unbiased(r.logReference, order)
	}

	y := logarithm(target)
	from := func(p point, order float64) float64 { return math.Exp(p.x + (y-p.y)/order) }
	if below(y, c.finest().y) {
		if r.Verdict == Floor {
			return math.NaN()
		}
		return from(c.finest(), order)
	}
	for i, p := range slices.Backward(c[:c.steps()]) {
		if below(y, p.y) {
			return from(p, c.step(i))
		}
	}
	if r.shape.tail[0].x < c[0].x {
		// The tail says nothing of coarser meshes, but the coarsest one is known to do.
		return math.Exp(c[0].x)
	}
	return from(c[0], order)
}

// exponentialSizeFor goes straight in 1/h, between the meshes that were run and beyond them.
func (r Result) exponentialSizeFor(y float64) float64 {
	c := r.curve
	if r.Verdict == Floor {
		if c = c.within(curve{c[0], r.shape.floor}); below(y, c.finest().y) {
			return math.NaN()
		}
	}
	for i, p := range slices.Backward(c) {
		if !below(y, p.y) {
			continue
		}
		rate := r.Exponential.Rate
		if i < c.steps() {
			rate = (p.y - c[i+1].y) / (math.Exp(-c[i+1].x) - math.Exp(-p.x))
		}
		return 1 / (math.Exp(-p.x) + (p.y-y)/rate)
	}
	return math.Exp(c[0].x)
}

// predicts reports whether the tail is firm enough to follow.
func (r Result) predicts() bool {
	switch r.Verdict {
	case Converging:
		return true
	case Floor:
		return r.shape.tail != nil
	case PreAsymptotic:
		// A reference bends the tail, and the corrected model allows for that.
		return r.shape.tail.steady() || !math.IsNaN(r.logReference) && r.shape.tail.steps() >= 2
	}
	return false
}

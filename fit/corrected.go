package fit

import (
	"fmt"
	"math"
	"slices"
)

// nearReference is the gap between the plain and the corrected order that earns a warning.
const nearReference = 0.1

// OrderAgainst is Order for errors measured against a solution on a finer mesh, of size referenceH.
//
// That solution has an error of its own, which steepens the slope. Corrected is the p that best fits
//
//	log e = log C + log(hᵖ − referenceHᵖ),
//
// or NaN where no p > 0 does. A drift of the order that this model explains does not count against the verdict.
// Asymptotic allows for the reference in the same way, step by step.
//
// The model takes the reference to come from the same scheme. For one of higher order, use Order.
func OrderAgainst(h, errors []float64, referenceH float64) (Result, error) {
	r, err := Order(h, errors)
	if err != nil {
		return Result{}, err
	}
	if !finerThanAll(referenceH, h) {
		return Result{}, fmt.Errorf("the reference's mesh size is %g; it must be positive, and finer than every mesh", referenceH)
	}
	if r.Verdict == Invalid || r.Verdict == Exact {
		return r, nil
	}
	r.logReference = logarithm(referenceH)
	r.Corrected = r.curve.correctedOrder(r.logReference)
	if !math.IsNaN(r.Corrected) && (r.Verdict == PreAsymptotic || r.Verdict == Erratic) {
		if s := classify(r.curve.unbiased(r.logReference, r.Corrected)); s.verdict == Converging {
			r.adopt(s)
		}
	}
	r.warnOfReference(referenceH)
	freed := r.curve.freedOf(func(float64) float64 { return r.logReference })
	// The correction is too much where the errors of the meshes differ in shape, as at a jump. A fault in its growth
	// over the last three steps shows as drift, but what it had reached before them is in doubt.
	spaced := r.curve.thinned()
	step := max(spaced.steps()-3, 0)
	overcorrection := max(spaced.step(step)-freed.thinned().step(step), 0)
	r.findLaw(freed, overcorrection, halve(slices.Min(h))+", with a finer reference")
	if r.Law == "" && r.Verdict != Floor && len(r.curve) > 2 && below(flatOrder, spaced.lastStep()) && below(freed.thinned().lastStep(), flatOrder) {
		r.Asymptotic = noRange("Nearing the reference explains the whole of the last fall in the error: use a finer reference.")
	}
	return r, nil
}

// warnOfReference also takes back advice to quote a figure that the reference inflates.
func (r *Result) warnOfReference(referenceH float64) {
	falls := r.Verdict == Converging || r.Verdict == PreAsymptotic
	var advice string
	switch {
	case math.IsNaN(r.Corrected) && falls:
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"the order %.3f may come only from nearing the reference (h = %.6g), as no corrected order fits; use a finer reference", r.Order, referenceH))
		advice = "The error falls no faster than nearing the reference would explain: use a finer reference before quoting an order."
	case math.Abs(r.Corrected-r.Order) > nearReference:
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"the reference (h = %.6g) is near enough to inflate the order: %.3f as fitted, %.3f corrected for it; use a finer reference", referenceH, r.Order, r.Corrected))
		advice = fmt.Sprintf("The near reference inflates the order and the tail: prefer the corrected order, %.2f, and confirm it with a finer reference.", r.Corrected)
		if r.Verdict == PreAsymptotic {
			advice = fmt.Sprintf("The order has not settled, and the near reference inflates it: take the corrected order, %.2f, as a guide, and use finer meshes and a finer reference.", r.Corrected)
		}
	default:
		return
	}
	r.NearReference = true
	if falls && len(r.curve) > 2 {
		r.Advice = advice
	}
}

// unbiased turns errors C·(hᵖ − referenceᵖ) into C·hᵖ.
func (c curve) unbiased(logReference, p float64) curve {
	out := make(curve, len(c))
	for i, at := range c {
		out[i] = point{at.x, at.y - math.Log(-math.Expm1(-p*(at.x-logReference)))}
	}
	return out
}

// correctedOrder scans p for the minima of the misfit, and returns the lowest.
func (c curve) correctedOrder(logReference float64) float64 {
	const smallest, largest, stride = 1e-3, 1e3, 1.25
	gradient := func(p float64) float64 {
		_, g := c.misfit(logReference, p)
		return g
	}
	best := math.NaN()
	least, atLo := c.misfit(logReference, smallest)
	for lo := smallest; lo < largest; lo *= stride {
		atHi := gradient(lo * stride)
		if atLo < 0 && atHi >= 0 {
			p := bisect(gradient, lo, lo*stride)
			if squares, _ := c.misfit(logReference, p); squares < least {
				best, least = p, squares
			}
		}
		atLo = atHi
	}
	return best
}

// misfit is the sum of squared residuals of the corrected model at its best C, and the sum's derivative in p.
func (c curve) misfit(logReference, p float64) (squares, gradient float64) {
	residuals, mean := make([]float64, len(c)), 0.0
	for i, at := range c.unbiased(logReference, p) {
		residuals[i] = at.y - p*(at.x-logReference)
		mean += residuals[i] / float64(len(c))
	}
	for i, at := range c {
		residual, distance := residuals[i]-mean, at.x-logReference
		squares += residual * residual
		gradient += 2 * residual * distance / math.Expm1(-p*distance)
	}
	return squares, gradient
}

package fit

import (
	"fmt"
	"math"
	"slices"
)

// safetyFactor is that of Celik et al. for three meshes.
const safetyFactor = 1.25

// Extrapolation is what three meshes tell of a value whose limit is unknown.
type Extrapolation struct {
	// Order is the apparent order. It is not positive for a value that diverges.
	Order float64
	// Value is the estimate of the limit as h → 0.
	Value float64
	// GCI is the grid convergence index: the uncertainty of the finest mesh's value, as a fraction of it.
	GCI float64
	// Range is for the limit. The package's documentation gives the rule, and docs/orders.md how often it holds.
	Range [2]float64
	// NoRange says why Range is NaN and what to run next. It is empty where there is a range.
	NoRange string
	// Verdict is Monotone, Oscillatory, Diverging, Exact, Invalid or Assumed.
	Verdict Verdict
	// Advice says what to do next.
	Advice string
	// AssumedOrder took the place of Order in Value and GCI. It is zero except from RichardsonAssuming.
	AssumedOrder float64

	finest     row
	coarsestH  float64
	asymptotic Asymptotic
}

const (
	overflow        = "The differences between the values overflow: rescale them."
	sameOnTwoMeshes = "The value is the same on the two finest meshes, which may be chance: print more digits, or add a mesh."
	atRoundOff      = "The three finest meshes agree to 12 digits, so the changes are round-off and show no order: quote the finest value, and use coarser meshes for an order."
	swings          = "The value swings from mesh to mesh, so the extrapolation is only a guide: add a finer mesh, and quote the range of the values."
)

// Richardson extrapolates from the three finest meshes, whose ratios need not be equal, after
// Celik et al., J. Fluids Eng. 130 (2008) 078001. Unlike theirs, its order keeps its sign,
// so values that move apart are Diverging and are not extrapolated.
//
// It fails only if h is unusable, as Order does. Fewer than three rows, or any value that is not finite, are Invalid.
func Richardson(h, values []float64) (Extrapolation, error) {
	rows, err := sortedRows(h, values)
	if err != nil {
		return Extrapolation{}, err
	}
	for _, r := range rows {
		if !finite(r.value) {
			return noExtrapolation(Invalid, fmt.Sprintf("The value at h = %.6g is %g: mend that run before extrapolating.", r.h, r.value)), nil
		}
	}
	if len(rows) < 3 {
		return noExtrapolation(Invalid, fmt.Sprintf("Extrapolation takes three meshes, and this has %d: add meshes.", len(rows))), nil
	}
	e := extrapolate(rows[len(rows)-1], rows[len(rows)-2], rows[len(rows)-3])
	if e.Verdict == Invalid {
		return e, nil
	}
	e.Range, e.NoRange = [2]float64{math.NaN(), math.NaN()}, overflow
	e.findRange(rows)
	if e.Verdict == Diverging && agreeToRoundOff(rows[len(rows)-3:]) {
		if e.Advice = atRoundOff; e.NoRange != "" {
			e.NoRange = atRoundOff
		}
	}
	// Without its NaNs, equal extrapolations still compare equal.
	if e.asymptotic = asymptoticOfValues(rows); e.asymptotic.NoRange != "" {
		e.asymptotic = Asymptotic{NoRange: e.asymptotic.NoRange}
	}
	return e, nil
}

func agreeToRoundOff(rows []row) bool {
	first := rows[0].value
	return !slices.ContainsFunc(rows, func(r row) bool { return math.Abs(r.value-first) > 1e-12*math.Abs(first) })
}

func noExtrapolation(verdict Verdict, advice string) Extrapolation {
	nan := math.NaN()
	return Extrapolation{Order: nan, Value: nan, GCI: nan, Range: [2]float64{nan, nan}, NoRange: advice, Verdict: verdict, Advice: advice}
}

func extrapolate(fine, medium, coarse row) Extrapolation {
	const apart = "The changes do not shrink as the mesh is refined, so there is no limit to estimate: refine further, or check the solver."
	e21, e32 := change(fine.value, medium.value), change(medium.value, coarse.value)
	switch {
	case !finite(e21) || !finite(e32):
		return noExtrapolation(Invalid, overflow)
	case e21 == 0 && e32 == 0:
		e := noExtrapolation(Exact, "The value is the same on the three finest meshes: check that it depends on the mesh, and that enough digits are printed.")
		e.Value, e.GCI = fine.value, 0
		return e
	case e21 == 0:
		e := noExtrapolation(Exact, sameOnTwoMeshes)
		e.Value = fine.value
		return e
	case e32 == 0:
		return noExtrapolation(Diverging, apart)
	}

	oscillates := (e21 < 0) != (e32 < 0)
	logR21, logR32 := logarithm(medium.h)-logarithm(fine.h), logarithm(coarse.h)-logarithm(medium.h)
	p := apparentOrder(logarithm(math.Abs(e32))-logarithm(math.Abs(e21)), logR21, logR32, oscillates)
	if p < 1e-6 {
		e := noExtrapolation(Diverging, apart)
		e.Order = p
		return e
	}
	e := Extrapolation{Order: p, Verdict: Monotone, coarsestH: coarse.h}
	switch {
	case oscillates:
		e.Verdict, e.Advice = Oscillatory, swings
	case p < 0.5:
		e.Advice = "The changes shrink so slowly that the extrapolation reaches far beyond the data: add a finer mesh before quoting it."
	case p > absurdOrder:
		e.Advice = "The last change is too much smaller than the one before for any order, so the GCI means little: check the coarsest of the three meshes, and add a finer one."
	default:
		e.Advice = "The value approaches its limit from one side: if the order is near the scheme's, quote the finest value with its GCI."
	}
	e.follow(fine, medium, p, safetyFactor)
	return e
}

// follow sets the limit and the GCI from two meshes and an order.
func (e *Extrapolation) follow(fine, medium row, order, safety float64) {
	correction := (fine.value - medium.value) / math.Expm1(order*(logarithm(medium.h)-logarithm(fine.h)))
	e.Value, e.GCI = fine.value+correction, safety*math.Abs(correction/fine.value)
	e.finest, e.coarsestH = fine, max(e.coarsestH, medium.h)
	if !finite(e.GCI) {
		e.GCI = math.NaN()
		e.Advice += " There is no GCI, since it is relative to the finest value, which is zero."
	}
}

// change is to − from, or zero where that is within their round-off.
func change(from, to float64) float64 {
	if math.Abs(to-from) <= 0x1p-50*max(math.Abs(from), math.Abs(to)) {
		return 0
	}
	return to - from
}

// apparentOrder solves |e32/e21| = r21ᵖ·(r32ᵖ − s)/(r21ᵖ − s), with s = −1 if the values oscillate and 1 if not.
// The right side grows with p, so the root can be bracketed; the usual fixed-point iteration overflows for uneven ratios.
func apparentOrder(logRatio, logR21, logR32 float64, oscillates bool) float64 {
	// logGap is log|eᵗ − s|, in a form that cannot overflow.
	logGap := func(t float64) float64 {
		if oscillates {
			return max(t, 0) + math.Log1p(math.Exp(-math.Abs(t)))
		}
		return max(t, 0) + math.Log(-math.Expm1(-math.Abs(t)))
	}
	excess := func(p float64) float64 {
		if p == 0 && !oscillates {
			return math.Log(logR32/logR21) - logRatio
		}
		return p*logR21 + logGap(p*logR32) - logGap(p*logR21) - logRatio
	}
	reach := 1.0
	for excess(-reach) > 0 || excess(reach) < 0 {
		reach *= 2
	}
	return bisect(excess, -reach, reach)
}

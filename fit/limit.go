package fit

import (
	"math"
	"slices"
)

// The constants of a limit's range, chosen without the held-out families of fit/internal/corpus.
const (
	// The margin is a share of Richardson's correction, and a share of the last change for noise.
	correctionShare, changeShare = 0.1, 0.01
	// wholeOrderDoubt times its distance from a whole number is the doubt in an order seen only once.
	// Its extrapolation has unconfirmedShare in place of correctionShare.
	wholeOrderDoubt, unconfirmedShare = 5, 0.2
	// An order is not followed if more than doubtShare of it is in doubt, or if it is above highestOrder,
	// which more often marks a passing transient than a method.
	doubtShare, highestOrder = 0.25, 6.5
	// changesSafety times the recent changes bounds a value whose order is not followed.
	changesSafety = 2
)

// findRange bounds the limit of three or more finite rows, of which e is the extrapolation.
func (e *Extrapolation) findRange(rows []row) {
	n := len(rows) - 1
	fine, changes := rows[n], make([]float64, n)
	for i := range changes {
		changes[i] = math.Abs(change(rows[i].value, rows[i+1].value))
	}
	around := func(centre, half float64) {
		if finite(centre-half) && finite(centre+half) {
			e.Range, e.NoRange = [2]float64{centre - half, centre + half}, ""
		}
	}
	recent := max(changes[n-1], changes[n-2])
	switch e.Verdict {
	case Monotone:
		correction := math.Abs(e.Value - fine.value)
		if doubt := e.orderDoubt(rows); below(doubt, doubtShare*e.Order) && below(e.Order, highestOrder) {
			slower := changes[n-1] / math.Expm1((e.Order-doubt)*(logarithm(rows[n-1].h)-logarithm(fine.h)))
			share := correctionShare
			if n == 2 {
				share = unconfirmedShare
			}
			around(e.Value, slower-correction+share*correction+changeShare*changes[n-1]+e.growthOfMove(rows))
			return
		}
		recent = max(recent, correction)
	case Diverging:
		// Noise can make one change exceed the one before while the changes shrink overall.
		if n == 2 || !below(changes[n-1]/slices.Max(changes[:n-1]), 1) {
			e.NoRange = "The changes do not shrink: check the solver, and " + halve(fine.h) + "."
			return
		}
	case Exact:
		for i := n - 3; i >= 0 && recent == 0; i-- {
			recent = changes[i]
		}
		if recent == 0 {
			e.NoRange = "The value never changes, so nothing shows its error: print more digits, or add a coarser mesh."
			return
		}
	}
	around(fine.value, changesSafety*recent)
}

// orderDoubt is how far the order of the three finest rows may be from the one that holds beyond them.
func (e *Extrapolation) orderDoubt(rows []row) float64 {
	n := len(rows) - 1
	if n == 2 {
		return wholeOrderDoubt * math.Abs(e.Order-max(1, math.Round(e.Order)))
	}
	earlier := extrapolate(rows[n-1], rows[n-2], rows[n-3])
	if earlier.Verdict != Monotone {
		return math.Inf(1)
	}
	return math.Abs(e.Order-earlier.Order) / ((logarithm(rows[n-3].h) - logarithm(rows[n].h)) / 3)
}

// growthOfMove is how much further the last row moved the extrapolation than the row before did, or 0.
// Such growth is the first sign of round-off or noise, which the extrapolation magnifies.
func (e *Extrapolation) growthOfMove(rows []row) float64 {
	n := len(rows) - 1
	if n < 4 {
		return 0
	}
	before, earlier := extrapolate(rows[n-1], rows[n-2], rows[n-3]).Value, extrapolate(rows[n-2], rows[n-3], rows[n-4]).Value
	if growth := math.Abs(e.Value-before) - math.Abs(before-earlier); growth > 0 {
		return growth
	}
	return 0
}

// asymptoticOfValues takes the order from the finest changes that have one sign.
func asymptoticOfValues(rows []row) Asymptotic {
	n := len(rows) - 1
	var h, changes []float64
	for i := n - 1; i >= 0; i-- {
		step := change(rows[i].value, rows[i+1].value)
		if step == 0 || (step < 0) != (rows[n].value < rows[n-1].value) {
			break
		}
		h, changes = append(h, rows[i].h), append(changes, math.Abs(step))
	}
	r, err := OrderOfDifferences(h, changes, rows[n].h)
	if err != nil || len(h) < 3 {
		return noRange("A range for the order of a value takes four meshes on which it moves one way: %s.", halve(rows[n].h))
	}
	return r.Asymptotic
}

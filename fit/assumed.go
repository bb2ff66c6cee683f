package fit

import (
	"fmt"
	"math"
)

// twoMeshSafetyFactor is Roache's for an order that was assumed and not observed.
const twoMeshSafetyFactor = 3

// RichardsonAssuming extrapolates from the two finest meshes, taking the value's error to fall at the given order.
// The GCI has a safety factor of 3.
//
// With two rows the verdict is Assumed. With more, Order, Verdict and Range are those of Richardson,
// so that the assumption can be judged, and values that diverge are still not extrapolated.
func RichardsonAssuming(h, values []float64, order float64) (Extrapolation, error) {
	if order <= 0 || !finite(order) {
		return Extrapolation{}, fmt.Errorf("the assumed order is %g; it must be positive", order)
	}
	e, err := Richardson(h, values)
	if err != nil {
		return Extrapolation{}, err
	}
	e.AssumedOrder = order
	rows, _ := sortedRows(h, values)
	if len(rows) < 2 {
		e.Advice = fmt.Sprintf("Extrapolation with an assumed order takes two meshes, and this has %d: add meshes.", len(rows))
		return e, nil
	}
	fine, medium := rows[len(rows)-1], rows[len(rows)-2]
	e21 := change(fine.value, medium.value)
	switch {
	case len(rows) == 2 && e21 == 0:
		e.Verdict, e.Value, e.Advice = Exact, fine.value, sameOnTwoMeshes
		return e, nil
	case len(rows) == 2 && finite(e21) && finite(fine.value) && finite(medium.value):
		e.Verdict, e.NoRange = Assumed, "A range takes three meshes: "+halve(fine.h)+"."
		e.Advice = fmt.Sprintf("Two meshes cannot confirm the assumed order, %g: quote the finest value with its GCI, and add a third mesh if you can.", order)
	case e.Verdict == Monotone:
		e.Advice = fmt.Sprintf("The assumed order is %g and the three finest meshes show %.2f: if these are near, quote the finest value with its GCI.", order, e.Order)
	case e.Verdict == Oscillatory:
		e.Advice = swings
	default:
		return e, nil
	}
	e.follow(fine, medium, order, twoMeshSafetyFactor)
	return e, nil
}

// SizeFor estimates the mesh size at which the value comes within target of the extrapolated one.
// It is NaN unless the verdict is Monotone or Assumed.
func (e Extrapolation) SizeFor(target float64) float64 {
	if e.Verdict != Monotone && e.Verdict != Assumed || target <= 0 || !finite(target) {
		return math.NaN()
	}
	order := e.Order
	if e.AssumedOrder > 0 {
		order = e.AssumedOrder
	}
	// Nothing is known of meshes coarser than those that the extrapolation used.
	return min(e.coarsestH, e.finest.h*math.Pow(target/math.Abs(e.finest.value-e.Value), 1/order))
}

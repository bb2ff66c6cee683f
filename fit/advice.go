package fit

import (
	"fmt"
	"math"
)

func brokenRowAdvice(r row) string {
	if r.value < 0 && finite(r.value) {
		return fmt.Sprintf("The error at h = %.6g is negative (%g): give its size, as a norm or an absolute value.", r.h, r.value)
	}
	return fmt.Sprintf("The error at h = %.6g is %g: mend that run before trusting any order.", r.h, r.value)
}

func (r Result) advice() string {
	if len(r.curve) == 2 {
		return "Two meshes prove little, since a line fits any two points: add another."
	}
	tail := r.curve.within(r.shape.tail)
	switch r.Verdict {
	case Converging:
		return fmt.Sprintf("The error falls at one order over all %d meshes: compare it with the order that you expect.", len(tail))
	case PreAsymptotic:
		if r.Law == LawPower {
			return "The order changes with h, so the coarse meshes tilt the fitted slope: quote the true order, with its range."
		}
		if !r.shape.tail.steady() {
			return fmt.Sprintf("The order is still changing, and is %.2f on the finest meshes: add finer ones before quoting it.", r.Tail)
		}
		return fmt.Sprintf("The order settles only from h = %.6g down: quote the tail (the slope from there on), %.2f, or drop the coarser meshes.", math.Exp(tail[0].x), r.Tail)
	case Floor:
		if r.curve.rebounds(r.shape.floor) {
			return fmt.Sprintf("The error falls to %.2g, at h = %.6g, and then grows again: check stability, and then round-off, before you quote the tail or any order.",
				math.Exp(r.shape.floor.y), math.Exp(r.shape.floor.x))
		}
		next := "add coarser meshes to measure the order"
		if len(tail) > 0 {
			next = fmt.Sprintf("quote the tail, %.2f", r.Tail)
		}
		return fmt.Sprintf("The error stops falling near %.2g, at h = %.6g: %s, and look for round-off, a solver tolerance or a fixed time step.",
			math.Exp(r.shape.floor.y), math.Exp(r.shape.floor.x), next)
	case Stalled:
		return "Refining hardly changes the error: check the reference, the boundary conditions and whatever is not refined with h."
	case Diverging:
		return "The error grows as the mesh is refined: check stability and round-off, and that h is a size and not a count."
	default:
		return "The pairwise orders follow no pattern, so the fitted order means little: use more meshes, nested if possible, and look for noise or round-off."
	}
}

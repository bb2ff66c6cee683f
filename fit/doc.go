// Package fit measures orders of convergence and says what each is worth.
//
// Order, OrderAgainst and OrderOfDifferences take errors; Richardson takes values whose limit is unknown.
// Rows may come in any order, and no order or verdict depends on their units.
// A figure that does not exist is NaN.
//
// docs/orders.md gives the rule for the range of the true order. The other rules follow.
// A step runs from one mesh to the next, and a pairwise order is that of one step.
// With more than nine rows, verdicts and the order's range use meshes that are about 1.35 times apart or more,
// since the order between close meshes is mostly noise.
//
// # Orders that agree
//
// The tail and the verdict rest on pairwise orders that agree. They do if each is within 10%, or 0.05, of the order
// over the finer steps. Steps shorter than a halving get up to three times that room, unless their orders move one way.
// They also agree if they swing about one line, no error is more than 35% off it, and Interval is within 25% of the slope.
//
// # The exponential law
//
// The law is judged before any floor or round-off. It is exponential if the last pairwise order is 2.5 or more and above
// the two before it, and a line in 1/h fits log error twice as closely as a line in log h.
// With four rows it must fit five times as closely. Three are too few.
//
// # Extrapolation
//
// The three finest meshes are h₁ < h₂ < h₃, with values f₁, f₂ and f₃. Their ratios are r₂₁ = h₂/h₁ and r₃₂ = h₃/h₂,
// their changes are ε₂₁ = f₂ − f₁ and ε₃₂ = f₃ − f₂, and s is the sign of ε₃₂/ε₂₁.
//
//	|ε₃₂/ε₂₁| = r₂₁ᵖ·(r₃₂ᵖ − s)/(r₂₁ᵖ − s)       gives the order p, with its sign
//	extrapolated = f₁ − ε₂₁/(r₂₁ᵖ − 1)
//	GCI = 1.25·|ε₂₁/f₁|/(r₂₁ᵖ − 1)               none where f₁ is zero
//
// Where f₁ = f₂ the verdict is Exact, and the GCI is 0 if f₃ equals them too.
//
// # The range of a limit
//
// The range lies around the extrapolated value. The correction is the distance from f₁ to that value.
// The doubt in p is its change per unit of log h since the three meshes before or, with only three rows,
// five times its distance from a whole number. The half-width is the sum of:
//
//   - how far the extrapolation moves if p is lowered by the doubt;
//   - a tenth of the correction (a fifth with three rows), and a hundredth of ε₂₁;
//   - how much further the last row moved the extrapolation than the row before did, if it did.
//
// That takes a monotone value, a doubt under p/4, and p under 6.5. Otherwise the range lies around f₁, and its half-width is
// twice the largest of ε₂₁, ε₃₂ and the correction. There is none if the value never changes, or if its last change is its largest.
package fit

package fit

import "math"

// Law is how an error falls with h. It is empty where the rows do not tell.
type Law string

// The laws.
const (
	LawPower       Law = "power"       // error = C·hᵖ, with a range for p
	LawExponential Law = "exponential" // error = C·exp(−rate/h)
)

// Exponential is the law error = Constant·exp(−Rate/h). Rate has the units of h.
type Exponential struct{ Rate, Constant float64 }

// exponentialOrder is the least last pairwise order of an exponential law. A power's orders climb too, on coarse meshes.
const exponentialOrder = 2.5

// exponential fits that law to the points before any floor, if they follow it far better than they follow a power.
func (c curve) exponential() (law Exponential, found bool) {
	if len(c) < 4 {
		return law, false
	}
	if s := classify(c); s.verdict == Floor {
		c = c.within(curve{c[0], s.floor})
		c = c[:c.steps()] // the floor has cut the last step short
	}
	spaced := c.thinned()
	if len(spaced) < 4 {
		return law, false
	}
	n := spaced.steps() - 1
	last, before, earlier := spaced.step(n), spaced.step(n-1), spaced.step(n-2)
	if below(last, exponentialOrder) || !below(max(before, earlier), last) || below(min(before, earlier), flatOrder) {
		return law, false
	}
	// The abscissa is 1/h, in units of the finest mesh's.
	inverse := make(curve, len(c))
	for i, p := range c {
		inverse[i] = point{math.Exp(c.finest().x - p.x), p.y}
	}
	// Four points lie near a line by chance more easily than five.
	closer := 2.0
	if len(c) == 4 {
		closer = 5
	}
	line := inverse.line()
	law = Exponential{Rate: -line.slope * math.Exp(c.finest().x), Constant: math.Exp(line.intercept)}
	return law, line.slope < 0 && below(closer*inverse.misfitOfLine(), c.misfitOfLine())
}

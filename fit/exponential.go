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

// roundOffDrop is how far an error must fall before a halt in it is put down to round-off.
const roundOffDrop = 1e6

// exponential fits that law to the points before any floor.
func (c curve) exponential() (law Exponential, found bool) {
	if len(c) < 4 {
		return law, false
	}
	before := c
	if s := classify(c); s.verdict == Floor {
		before = c.within(curve{c[0], s.floor})
		before = before[:before.steps()] // the floor has cut the last step short
	}
	if law, found = before.followsExponential(); !found {
		return c.beforeRoundOff().followsExponential()
	}
	return law, true
}

// beforeRoundOff ends at the steepest step before the error first halts, if it has fallen far and stays down. Otherwise it is nil.
// Between close meshes round-off gives such wild orders that no floor is seen.
func (c curve) beforeRoundOff() curve {
	steepest := 0
	for i := range c.steps() {
		if below(c.step(i), flatOrder) {
			rest := c[i:]
			if !below(math.Log(roundOffDrop), c[0].y-rest[rest.peak()].y) {
				return nil
			}
			return c[:steepest+2]
		}
		if below(c.step(steepest), c.step(i)) {
			steepest = i
		}
	}
	return nil
}

// followsExponential fits that law, if the points follow it far better than they follow a power.
func (c curve) followsExponential() (law Exponential, found bool) {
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

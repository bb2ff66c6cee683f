package fit

import "math"

// Verdict names the shape of a sequence.
type Verdict string

// Order gives the first eight verdicts. Richardson gives the next two, and Diverging, Exact or Invalid.
// Only RichardsonAssuming gives the last.
const (
	Converging    Verdict = "converging"     // the error falls at one order throughout
	PreAsymptotic Verdict = "pre-asymptotic" // the error falls, but the order changes with h
	Floor         Verdict = "floor"          // the error falls, then stops falling
	Stalled       Verdict = "stalled"        // the error hardly changes
	Diverging     Verdict = "diverging"      // refining makes it worse
	Erratic       Verdict = "erratic"        // the pairwise orders follow no pattern
	Exact         Verdict = "exact"          // every error is zero, or the value does not change
	Invalid       Verdict = "invalid"        // a number is unusable, or there are too few
	Monotone      Verdict = "monotone"       // the value approaches its limit from one side
	Oscillatory   Verdict = "oscillatory"    // the value swings about its limit, less each time
	Assumed       Verdict = "assumed"        // two meshes were extrapolated with an order that they cannot confirm
)

// shape is what classify finds.
type shape struct {
	verdict Verdict
	// tail is the settled run, if there is one.
	tail curve
	// floor is the point at which the error stops falling, for the verdict Floor.
	floor point
}

// classify judges two or more points, from differences of logarithms alone.
func classify(all curve) shape {
	s := classifySpaced(all.thinned())
	// Thinning must not hide a wild row.
	if tail := all.within(s.tail); len(tail) > len(s.tail) && below(s.tail.scatter()+math.Ln2, tail.scatter()) {
		return shape{verdict: Erratic}
	}
	return s
}

func classifySpaced(c curve) shape {
	run := c.settled()
	order := run.line().slope
	whole := len(run) == len(c)
	falling := !below(order, flatOrder)
	// In a sequence that jumps about, two steps can agree by chance.
	trusted := run.steps() >= 3 || run.steps() == 2 && (c[c.peak():].falls() || c.turns() <= 1 && c.steps() <= 4)
	var tail curve
	if whole || run.steps() >= 2 {
		tail = run
	}

	switch {
	case whole && falling:
		return shape{verdict: Converging, tail: run}
	case whole && below(order, -flatOrder), c.blowsUp():
		return shape{verdict: Diverging, tail: tail}
	case falling && trusted:
		return shape{verdict: PreAsymptotic, tail: run}
	}
	if s, ok := c.findFloor(); ok {
		return s
	}
	flat := !falling && !below(order, -flatOrder)
	switch {
	case flat && (whole || trusted || c.turns() == 0), c.level():
		return shape{verdict: Stalled, tail: tail}
	case falling && c.drifts():
		return shape{verdict: PreAsymptotic, tail: run}
	case !falling && trusted:
		return shape{verdict: Diverging, tail: tail}
	}
	return shape{verdict: Erratic}
}

// level reports whether the errors only scatter about a constant.
func (c curve) level() bool {
	return below(math.Abs(c.line().slope), flatOrder) && below(c.scatter(), noisyScatter)
}

// blowsUp reports whether the error ends in growth that is no mere floor.
func (c curve) blowsUp() bool {
	if c.steps() < 2 {
		return false
	}
	last, before := c.lastStep(), c[:c.steps()]
	if below(c.line().slope+c.margin(), -flatOrder) && below(last, flatOrder) {
		return true
	}
	if !below(last, -flatOrder) {
		return false
	}
	// Round-off grows no faster than about h⁻⁴, in a fourth-order operator.
	leaps := below(last, -5) && below(math.Log(100), c.finest().y-before.finest().y)
	worst := c.finest().y - before[before.peak()].y
	keepsGrowing := below(before.lastStep(), -flatOrder) && below(c[0].y, c.finest().y) && (below(0, worst) || c.turns() == 0)
	return leaps || keepsGrowing || below(math.Ln2, worst)
}

// drifts reports whether the pairwise order moves as a higher-order term moves it:
// one way, or back after one overshoot, and with no sudden collapse of the error.
func (c curve) drifts() bool {
	n := c.steps()
	last, before := c.step(n-1), c.step(n-2)
	if below(3*math.Abs(before)+4, last) {
		return false
	}
	switch c.turns() {
	case 0:
		return true
	case 1:
		return c.falls() && below(2*math.Abs(last-before), math.Abs(before-c.step(n-3)))
	}
	return false
}

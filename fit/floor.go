package fit

import "math"

const (
	// floorShare is the part of its earlier order that an error at a floor may keep.
	floorShare = 1.0 / 3
	// floorOrder bounds that order too where no settled run comes first: a steep start is not a rate.
	floorOrder = 0.3
	// floorDrop is the factor by which the error must have fallen; with less it has merely stalled.
	floorDrop = 3
	// kneeShare is how much slower than the run before it a step may be, without counting as bent by the floor.
	kneeShare = 0.03
)

// findFloor looks for the coarsest point that the error falls to, and not much beyond.
func (c curve) findFloor() (shape, bool) {
	for k := 1; k < c.steps(); k++ {
		fall, rest := c[c[:k+1].peak():k+1], c[k:]
		drop := fall[0].y - c[k].y
		if below(drop, math.Log(floorDrop)) {
			continue
		}
		tail := fall.beforeKnee()
		limit := min(floorShare*fall.chord(), floorOrder)
		if tail != nil {
			limit = floorShare * tail.chord()
		} else if !fall.falls() || below(drop/3, rest[rest.peak()].y-c[k].y) {
			continue
		}
		if below(rest.step(0), limit) && below(rest.line().slope, limit) && below(rest.chord(), limit) {
			return shape{verdict: Floor, tail: tail, floor: c[k]}, true
		}
	}
	return shape{}, false
}

// rebounds reports whether the error leaps up past a floor, and so gives back a good part of its fall, as that of an unstable scheme does.
func (c curve) rebounds(floor point) bool {
	fall, rest := c.within(curve{c[0], floor}), c.within(curve{floor, c.finest()})
	drop, rise := fall[fall.peak()].y-floor.y, rest[rest.peak()].y-floor.y
	return below(max(math.Log(leap), drop/3), rise)
}

// beforeKnee is the finest settled run of two or more steps in a fall that ends at a floor, or nil.
// It prefers a run that the floor has not yet bent.
func (c curve) beforeKnee() curve {
	var bent curve
	for end := len(c); end >= 3; end-- {
		run := c[:end].settled()
		if run.steps() < 2 || below(run.chord(), flatOrder) {
			continue
		}
		if !below(run.lastStep(), (1-kneeShare)*run[:run.steps()].chord()) {
			if bent != nil && run.finest().x >= bent[0].x && run.steps() < bent.steps() {
				break
			}
			return run
		}
		if bent == nil {
			bent = run
		}
	}
	return bent
}

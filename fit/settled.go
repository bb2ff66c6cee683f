package fit

import "math"

const (
	// flatOrder is the order below which an error counts as not changing.
	flatOrder = 0.1
	// Orders agree within relativeBand of their size, or within absoluteBand if that is more.
	relativeBand = 0.1
	absoluteBand = 0.05
	// noisyScatter is how far, in log error, noise may take a point from its line: about 35%.
	noisyScatter = 0.3
	// noisyMargin is the widest interval, as a share of the order, that noise may cause.
	noisyMargin = 0.25
)

// band is how far step i may be from order and still agree with it.
// The same noise in the errors moves the order of a step shorter than a halving further.
func (c curve) band(i int, order float64) float64 {
	return halvingBand(order) * min(max(math.Ln2/c.width(i), 1), 3)
}

func halvingBand(order float64) float64 { return max(absoluteBand, relativeBand*math.Abs(order)) }

// steady reports whether a settled run is firm enough at its fine end to quote, and to extrapolate.
func (c curve) steady() bool {
	if c.steps() < 2 {
		return false
	}
	last := c.lastStep()
	return c.noisyLine() || !below(max(absoluteBand, relativeBand/2*math.Abs(last)), math.Abs(last-c.step(c.steps()-2)))
}

// settled is the longest run of finest meshes that has one order. It is at least the last step.
func (c curve) settled() curve {
	start := c.steps() - 1
	for start > 0 && c.continues(start) {
		start--
	}
	// Three steps that agree are better evidence than a longer, noisy run, unless that is the whole curve.
	if c.noisyLine() {
		return c
	}
	if c.steps()-start < 3 {
		for earlier := 1; earlier < start; earlier++ {
			if c[earlier:].noisyLine() {
				return c[earlier:]
			}
		}
	}
	return c[start:]
}

// continues reports whether the step before point start agrees with the run from there on.
func (c curve) continues(start int) bool {
	order := c[start:].chord()
	band := max(c.band(start-1, order), curve{c[start], c.finest()}.band(0, order))
	if start+1 < c.steps() && below(0, (c.step(start-1)-c.step(start))*(c.step(start)-c.step(start+1))) {
		band = halvingBand(order) // a trend is not noise, however short its steps
	}
	return !below(band, math.Abs(c.step(start-1)-order))
}

// noisyLine reports whether the steps swing to and fro about one order, which the points fix well all the same.
func (c curve) noisyLine() bool {
	if c.steps() < 3 {
		return false
	}
	order := c.line().slope
	var crossings signChanges
	for i := range c.steps() {
		crossings.add(c.step(i)-order, 0)
	}
	return crossings.count >= 2 && below(c.scatter(), noisyScatter) && below(c.margin(), noisyMargin*math.Abs(order))
}

// turns counts how often the pairwise order changes direction, by more than orders that agree do.
func (c curve) turns() int {
	var changes signChanges
	for i := 1; i < c.steps(); i++ {
		changes.add(c.step(i)-c.step(i-1), c.band(i, c.step(i)))
	}
	return changes.count
}

type signChanges struct {
	last  float64
	count int
}

func (s *signChanges) add(x, negligible float64) {
	if !below(negligible, math.Abs(x)) {
		return
	}
	if x*s.last < 0 {
		s.count++
	}
	s.last = x
}

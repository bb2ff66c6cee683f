package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
)

// A sample is H and its slope at one value of a single control. What is not known is NaN.
type sample struct{ a, h, slope float64 }

// A bracket closes in on one well of a single control. It holds the best sample between two that are no lower.
//
// At a smooth bottom it takes secant steps on the slope, and at a kink it goes to where two tangents meet.
// Both converge faster than linearly. At a jump, or where neither gains enough, it bisects.
type bracket struct {
	lane lane
	// latest is the last sample, other than best, that has a slope.
	lo, best, hi, latest sample
	next                 float64
	// span is the first width of the bracket, and finest the least.
	span, finest float64
	// Differences of H are round-off below noise, and do not matter below tolerance.
	noise, tolerance, shortening float64
	// doubts are how far H could still fall after each of the last two steps.
	doubts [2]float64
	steps  int
}

const maxSteps = 200

// learn takes in the sample at next, and reports whether there is more to do.
func (b *bracket) learn(h, slope float64) bool {
	s := sample{b.next, h, slope}
	switch b.steps++; {
	case math.IsNaN(h):
		b.best = s
		return false
	case b.steps == 1:
		b.start(s)
		return !math.IsInf(h, 0) && b.advance()
	case h <= b.best.h+b.noise:
		s, b.best = b.best, s
	}
	if b.latest = s; s.a < b.best.a {
		b.lo = s
	} else {
		b.hi = s
	}
	return b.steps < maxSteps && b.advance()
}

func (b *bracket) start(s sample) {
	b.best, b.span, b.doubts = s, b.hi.a-b.lo.a, [2]float64{math.Inf(1), math.Inf(1)}
	size := math.Abs(s.h)
	if change := 16 * math.Abs(s.slope) * b.span; change <= math.MaxFloat64 && b.shortening == 0 {
		size += change
	}
	if b.noise, b.tolerance = 1e-15*size, accuracy*size; b.shortening > 0 {
		b.tolerance = min(b.tolerance, 1e-6*b.shortening*b.span) // the shortening must be felt
	}
}

// advance chooses next, and reports whether H can still fall by enough to matter.
func (b *bracket) advance() bool {
	// Distances and slopes are taken from the best sample towards the end that H falls to.
	end, way, fall := &b.hi, 1.0, math.Abs(b.best.slope)
	blind := !(fall <= math.MaxFloat64)
	if blind && b.best.a-b.lo.a > b.hi.a-b.best.a || !blind && b.best.slope > 0 {
		end, way = &b.lo, -1
	}
	width := way * (end.a - b.best.a)
	if width <= b.finest {
		return false
	}
	rise, climb := end.h-b.best.h, way*end.slope
	step, doubt := width/2, fall*width
	switch {
	case blind || !(rise <= math.MaxFloat64):
	case math.IsNaN(climb):
		step = fall * width * width / (2 * (rise + fall*width))
	case climb > 0:
		meeting := (climb*width - rise) / (fall + climb)
		if meeting < -1e-3*width || meeting >= width {
			break // H is not convex here
		}
		// A tangent misleads where H bends down, by an amount that falls with the square of the width.
		bent := width * width / b.span
		step, doubt = max(meeting, bent/64), fall*min(width, max(meeting, -meeting, bent))
		if secant := way * b.best.slope * (b.latest.a - b.best.a) / (b.best.slope - b.latest.slope); math.Abs(meeting/width-0.5) < 0.1 && secant > 0 {
			step = secant
		}
	}
	if doubt <= b.tolerance && !blind {
		return false
	}
	if !(0 < step && step < width) || doubt > b.doubts[0]/4 {
		step = width / 2
	}
	b.next, b.doubts = b.best.a+way*max(step, b.finest/2), [2]float64{b.doubts[1], doubt}
	return true
}

// brackets refines the wells of a single control. It also looks on and beside the roots of comparisons, where H may jump.
type brackets struct {
	probe
	// The roots are among the row's coefficients.
	firstRoot, roots int
	list             []bracket
	active           []*bracket
}

func (r *brackets) refine(found []candidate, s *scanner, work *task) []candidate {
	nodes, nan := s.grid.nodes[0], math.NaN()
	finest := 0x1p-51 * max(-nodes[0], nodes[len(nodes)-1])
	r.list = resize(r.list, len(s.wells))
	for i, w := range s.wells {
		p, in, b := int(w.point), int(w.lane), &r.list[i]
		below, above := max(p-1, 0), min(p+1, len(nodes)-1)
		b.lane, b.next, b.finest, b.steps, b.latest.slope = work.lanes[in], nodes[p], finest, 0, nan
		b.lo, b.hi = sample{nodes[below], s.at(below, in), nan}, sample{nodes[above], s.at(above, in), nan}
	}
	for _, roots := range work.row.Coefficients[r.firstRoot:][:r.roots] {
		for _, l := range work.lanes {
			r.besideRoot(l, kernel.At(roots, int(l.node)), nodes[0], nodes[len(nodes)-1], finest)
		}
	}
	for list := range slices.Chunk(r.list, descentsAtOnce) {
		r.descend(list, work)
	}
	for i := range r.list {
		b := &r.list[i]
		found = append(found, work.candidate(b.lane, point{b.best.a}, b.best.h))
	}
	return found
}

// besideRoot adds a bracket that is the root alone, and one for a cell to each side of it.
func (r *brackets) besideRoot(l lane, root, lo, hi, finest float64) {
	add := func(start, end float64) {
		if end = min(max(end, lo), hi); lo <= start && start <= hi {
			unknown := func(a float64) sample { return sample{a, math.NaN(), math.NaN()} }
			r.list = append(r.list, bracket{lane: l, lo: unknown(min(start, end)), hi: unknown(max(start, end)), latest: unknown(start), next: start, finest: finest})
		}
	}
	cell, aside := (hi-lo)/float64(scanCells[1]), 16*finest
	add(root, root)
	add(root-aside, root-cell)
	add(root+aside, root+cell)
}

func (r *brackets) descend(list []bracket, work *task) {
	r.active = r.active[:0]
	for i := range list {
		if r.active, list[i].shortening = append(r.active, &list[i]), 0; work.shortening != nil {
			list[i].shortening = work.shortening[list[i].lane.node]
		}
	}
	for left := len(list); left > 0 && !work.row.stopped(); {
		r.active, r.lanes = slices.DeleteFunc(r.active, func(b *bracket) bool { return b == nil }), r.lanes[:0]
		for i, b := range r.active {
			r.lanes, r.controls[0][:i+1][i] = append(r.lanes, b.lane), b.next
		}
		r.load(work.row)
		for 4*left > 3*len(r.active) {
			r.evaluate(work.shortening)
			next, h, slopes := r.controls[0], r.outputs[0], r.outputs[1]
			for i, b := range r.active {
				switch {
				case b == nil:
				case b.learn(h[i], slopes[i]):
					next[i] = b.next
				default:
					r.active[i] = nil
					left--
				}
			}
		}
	}
}

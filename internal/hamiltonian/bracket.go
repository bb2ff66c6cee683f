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
	// latest is the last sample other than best.
	lo, best, hi, latest sample
	next                 float64
	// span is the first width of the bracket, and finest the least.
	span, finest float64
	// curvature is that of the parabola through the first three samples.
	curvature float64
	// Differences of H are round-off below noise, and do not matter below tolerance.
	noise, tolerance, shortening float64
	// doubts are how far H could still fall after each of the last two steps.
	doubts [2]float64
	steps  int
}

const maxSteps = 200

// open sets out a bracket around a sample that has no slope yet. Where it can, it first tries the bottom of the parabola through the three.
func (b *bracket) open(l lane, lo, best, hi sample, finest float64) {
	b.lane, b.lo, b.best, b.hi, b.latest, b.next = l, lo, best, hi, best, best.a
	b.span, b.finest, b.steps, b.doubts = hi.a-lo.a, finest, 0, [2]float64{math.Inf(1), math.Inf(1)}
	left, right := (best.h-lo.h)/(best.a-lo.a), (hi.h-best.h)/(hi.a-best.a)
	b.curvature = 2 * (right - left) / b.span
	if bottom := (lo.a+best.a)/2 - left/b.curvature; lo.a < bottom && bottom < hi.a {
		b.next = bottom
	}
}

// measure sets the tolerances from the first sample.
func (b *bracket) measure(s *sample) {
	size := math.Abs(s.h)
	if change := 16 * math.Abs(s.slope) * b.span; change <= math.MaxFloat64 && b.shortening == 0 {
		size += change
	}
	if !(size <= math.MaxFloat64) {
		size = 0
	}
	if b.noise, b.tolerance = 1e-15*size, accuracy*size; b.shortening > 0 {
		b.tolerance = min(b.tolerance, 1e-6*b.shortening*b.span) // the shortening must be felt
	}
}

// learn takes in the sample at next, and reports whether there is more to do.
func (b *bracket) learn(h, slope float64) bool {
	s := sample{b.next, h, slope}
	if b.steps++; b.steps == 1 {
		b.measure(&s)
	}
	switch {
	case math.IsNaN(h):
		b.best = s
		return false
	case s.a == b.best.a:
		b.best = s
		return !math.IsInf(h, 0) && b.steps < maxSteps && b.advance()
	case h <= b.best.h+b.noise:
		s, b.best = b.best, s
	case b.steps == 1:
		b.next = b.best.a // the parabola was no guide, so the slope is needed there after all
	}
	if b.latest = s; s.a < b.best.a {
		b.lo = s
	} else {
		b.hi = s
	}
	return b.steps == 1 && math.IsNaN(b.best.slope) && b.next == b.best.a || b.steps < maxSteps && b.advance()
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
	step, doubt := width/2, fall*width
	// H is smooth if it bends between the last two samples much as it does between the points of the scan.
	bend := (b.best.slope - b.latest.slope) / (b.best.a - b.latest.a)
	switch rise, climb := end.h-b.best.h, way*end.slope; {
	case blind:
	case b.curvature < 1.5*bend && bend < 1.5*b.curvature:
		step = fall / bend
		doubt = min(doubt, 100*fall*step)
	case b.steps == 1 && b.curvature > 0 && fall < b.curvature*width/8:
		step = fall / b.curvature
	case !(rise <= math.MaxFloat64):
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
		if math.Abs(meeting-width/2) < width/10 && bend > 0 {
			step = fall / bend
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
	easyWells
	// The roots are among the row's coefficients.
	firstRoot, roots int
	list             []bracket
	active           []*bracket
}

func (r *brackets) refine(found []candidate, s *scanner, work *task) []candidate {
	nodes, nan := s.grid.nodes[0], math.NaN()
	finest := 0x1p-51 * max(-nodes[0], nodes[len(nodes)-1])
	found, hard := r.settle(found, s, work)
	r.list = resize(r.list, len(hard))
	for i, w := range hard {
		p, in := int(w.point), int(w.lane)
		at := func(p int) sample { return sample{nodes[p], s.at(p, in), nan} }
		lo, hi := max(p-1, 0), min(p+1, len(nodes)-1)
		// The point just inside an end may differ from it by round-off alone.
		if p == 0 {
			hi = min(2, len(nodes)-1)
		} else if p == len(nodes)-1 {
			lo = max(p-2, 0)
		}
		r.list[i].open(work.lanes[in], at(lo), at(p), at(hi), finest)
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
		found = work.add(found, b.lane, &point{b.best.a}, b.best.h)
	}
	return found
}

// besideRoot adds a bracket that is the root alone, and one for a cell to each side of it.
func (r *brackets) besideRoot(l lane, root, lo, hi, finest float64) {
	add := func(start, end float64) {
		if end = min(max(end, lo), hi); lo <= start && start <= hi {
			unknown := func(a float64) sample { return sample{a, math.NaN(), math.NaN()} }
			r.list = append(r.list, bracket{})
			r.list[len(r.list)-1].open(l, unknown(min(start, end)), unknown(start), unknown(max(start, end)), finest)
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
		r.load(work)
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

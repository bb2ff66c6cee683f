package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A descent closes in on one well of several controls by the ellipsoid method.
// It needs only a subgradient, so no kink stalls it. The ellipsoid always holds the best point so far.
type descent struct {
	lane             lane
	best             point
	least            float64
	noise, tolerance float64
	// The ellipsoid is centre + shape·u for |u| ≤ 1. It began around from, with the half-axes reach.
	centre, from, reach point
	shape               [formula.MaxControls]point
	cuts, restarts      int
	done                bool
}

const maxRestarts = 8

// surround begins afresh, a little off the best point, which may be a kink or a saddle.
func (d *descent) surround(n int) {
	d.from, d.shape, d.cuts = d.best, [formula.MaxControls]point{}, 0
	for j := range n {
		d.centre[j], d.shape[j][j] = d.best[j]+d.reach[j]/(89+7*float64(j)), d.reach[j]
	}
}

// cut keeps the part where normal·(a − centre) ≤ −excess, and returns how far normal·a varied before.
func (d *descent) cut(n int, normal *point, excess float64) (width float64) {
	d.cuts++
	var p point
	for i := range n {
		for j := range n {
			p[j] += d.shape[i][j] * normal[i]
		}
	}
	if width = p.length(); !(width > 0) {
		return width
	}
	m, depth, perWidth := float64(n), min(excess/width, 0.9), 1/width
	step := (1 + m*depth) / (m + 1)
	across := m * math.Sqrt((1-depth*depth)/(m*m-1))
	flatten := (across - (1 - step)) * perWidth
	for i := range n {
		move := d.shape[i].dot(&p) * perWidth
		d.centre[i] -= step * move
		for j := range n {
			d.shape[i][j] = across*d.shape[i][j] - flatten*move*p[j]
		}
	}
	return width
}

// learn cuts by what H and its gradient are at the centre.
func (d *descent) learn(n int, h float64, gradient *point) (converged bool) {
	if h <= d.least+d.noise {
		d.best, d.least = d.centre, min(h, d.least)
		return !(d.cut(n, gradient, 0) > d.tolerance)
	}
	away := d.centre.minus(&d.best)
	if rise := gradient.dot(&away); rise > 0 && !math.IsInf(rise, 1) {
		return d.cut(n, gradient, 0) <= d.tolerance && h <= d.least+d.tolerance
	}
	// H is not convex here, and the gradient leads away from the best point.
	for j := range n {
		away[j] /= d.reach[j] * d.reach[j]
	}
	return !(d.cut(n, &away, 0) > 1e-30)
}

// advance finds the next centre inside the region, or ends the descent.
func (d *descent) advance(r *region, converged bool) {
	maxCuts := 120 * r.n * (r.n + 1)
	for {
		if converged || d.cuts > maxCuts {
			if d.done = !d.restart(r.n); d.done {
				d.centre = d.best
				return
			}
		}
		normal, excess := r.violation(&d.centre)
		if excess <= 0 {
			return
		}
		converged = !(d.cut(r.n, &normal, excess) > 0)
	}
}

// restart widens a descent that ended near its rim, as in a long valley.
func (d *descent) restart(n int) bool {
	travelled := d.best.minus(&d.from)
	for j := range n {
		travelled[j] /= d.reach[j]
		d.reach[j] *= 2
	}
	if d.restarts++; travelled.length() < 0.5 || d.restarts > maxRestarts {
		return false
	}
	d.surround(n)
	return true
}

// ellipsoids refines the wells of several controls.
type ellipsoids struct {
	*probe
	list   []descent
	active []*descent
}

func (r *ellipsoids) refine(found []candidate, s *scanner, work *task) []candidate {
	r.list = r.list[:0]
	for _, w := range s.wells {
		r.list = append(r.list, newDescent(s, w, work))
	}
	for list := range slices.Chunk(r.list, descentsAtOnce) {
		r.descend(list, work)
	}
	for i := range r.list {
		found = work.add(found, r.list[i].lane, &r.list[i].best, r.list[i].least)
	}
	return found
}

// newDescent covers the cells around a well.
func newDescent(s *scanner, w well, work *task) descent {
	p, in, within := int(w.point), int(w.lane), work.within
	d := descent{lane: work.lanes[in], best: s.grid.point(p), least: s.at(p, in)}
	size := math.Abs(d.least)
	for j, stride := range s.grid.strides {
		d.reach[j] = 1.5 * math.Sqrt(float64(within.n)) * (within.hi[j] - within.lo[j]) / float64(scanCells[within.n])
		// The gentler side gives the size of H, since a penalty may stand on the other.
		if i := s.grid.index(p, j); 0 < i && i < len(s.grid.nodes[j])-1 {
			if rise := min(s.at(p-stride, in), s.at(p+stride, in)) - d.least; rise <= math.MaxFloat64 {
				size += float64(scanCells[within.n]) * rise
			}
		}
	}
	d.noise, d.tolerance = 1e-15*size, accuracy*size
	if work.shortening != nil {
		d.tolerance = min(d.tolerance, Tie*work.shortening[d.lane.node]*d.reach[0]) // the shortening must be felt
	}
	d.surround(within.n)
	d.advance(within, false)
	return d
}

func (r *ellipsoids) descend(list []descent, work *task) {
	for !work.row.stopped() {
		r.active, r.lanes = r.active[:0], r.lanes[:0]
		for i := range list {
			if d := &list[i]; !d.done {
				r.active, r.lanes = append(r.active, d), append(r.lanes, d.lane)
			}
		}
		if len(r.active) == 0 {
			return
		}
		r.load(work)
		for left := len(r.active); 2*left > len(r.active) && !work.row.stopped(); {
			left -= r.step(work)
		}
	}
}

// step cuts each ellipsoid once, and counts the descents that this ends.
func (r *ellipsoids) step(work *task) (ended int) {
	for j, controls := range r.controls {
		for i, d := range r.active {
			controls[i] = d.centre[j]
		}
	}
	r.evaluate(work.shortening)
	for i, d := range r.active {
		if d.done {
			continue
		}
		var gradient point
		for j, slopes := range r.outputs[1:] {
			gradient[j] = slopes[i]
		}
		if d.advance(work.within, d.learn(work.within.n, r.outputs[0][i], &gradient)); d.done {
			ended++
		}
	}
	return ended
}

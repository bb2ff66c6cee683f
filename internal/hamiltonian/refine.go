package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A descent closes in on one well by the ellipsoid method, which with one control is bisection.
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
	if n == 1 {
		half := d.shape[0][0]
		width = math.Abs(half * normal[0])
		if width > 0 {
			d.shape[0][0] = half * (1 - min(excess/width, 0.9)) / 2
			d.centre[0] -= math.Copysign(half-d.shape[0][0], normal[0])
		}
		return width
	}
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
	if d.restarts++; n == 1 || travelled.length() < 0.5 || d.restarts > maxRestarts {
		return false
	}
	d.surround(n)
	return true
}

// A refiner runs many descents side by side, so that H is still evaluated a row at a time.
type refiner struct {
	objective *objective
	region    region
	// shortening·|a| is added to H, which leads to the shortest of the controls that tie.
	shortening float64
	descents   []descent
	active     []*descent
	lanes      []lane
	centres    []*point
}

func (r *refiner) refine(row *Row) {
	for i := range r.descents {
		r.descents[i].advance(&r.region, false)
	}
	for left := r.gather(row); left > 0 && !row.stopped(); {
		outputs := r.objective.atEach(r.centres)
		for i, d := range r.active {
			if d.done {
				continue
			}
			var gradient point
			h := kernel.At(outputs[0], i)
			for j, slope := range outputs[1:] {
				gradient[j] = kernel.At(slope, i)
			}
			if r.shortening > 0 {
				length := max(d.centre.length(), 1e-300)
				h += r.shortening * length
				for j := range r.region.n {
					gradient[j] += r.shortening * (d.centre[j] / length)
				}
			}
			if d.advance(&r.region, d.learn(r.region.n, h, &gradient)); d.done {
				left--
			}
		}
		if 2*left < len(r.active) {
			r.gather(row)
		}
	}
}

// gather loads the descents that are not done, and counts them.
func (r *refiner) gather(row *Row) int {
	r.active, r.lanes, r.centres = r.active[:0], r.lanes[:0], r.centres[:0]
	for i := range r.descents {
		if d := &r.descents[i]; !d.done {
			r.active, r.lanes, r.centres = append(r.active, d), append(r.lanes, d.lane), append(r.centres, &d.centre)
		}
	}
	r.objective.load(row, r.lanes)
	return len(r.active)
}

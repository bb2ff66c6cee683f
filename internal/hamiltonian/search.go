package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// accuracy is the share of the size of H near a well to which its depth is found.
const accuracy = 1e-13

// A refiner closes in on the bottom of each well that a scan has found, and appends them to found.
type refiner interface {
	refine(found []candidate, s *scanner, work *task) []candidate
}

// scanAndRefine scans the whole region, and then refines each well that the scan shows.
func (t *numerical) scanAndRefine(b *builder, h *formula.Expr) func() finder {
	newObjective, newGradient := t.objective(b, h), t.gradient(b, h)
	firstRoot := len(b.coefficients)
	b.coefficients = append(b.coefficients, t.roots...)
	return func() finder {
		s := &scanner{objective: newObjective(), cells: scanCells[len(t.list)]}
		probe := &probe{gradient: newGradient(), controls: NewRows(len(t.list)), outputs: NewRows(1 + len(t.list))}
		var r refiner = &ellipsoids{probe: probe}
		if len(t.list) == 1 {
			r = &brackets{easyWells: easyWells{probe: probe}, firstRoot: firstRoot, roots: len(t.roots)}
		}
		if t.coarse {
			s, r = &scanner{objective: s.objective, cells: coarseCells}, &coarseWells{easyWells: easyWells{probe: probe}, fine: s, refiner: r}
		}
		return func(found []candidate, work *task) []candidate {
			if !s.scan(work) {
				return found
			}
			if origin := s.grid.point(s.grid.origin); work.shortening != nil {
				for i, l := range work.lanes {
					found = work.add(found, l, &origin, s.at(s.grid.origin, i))
				}
			}
			return r.refine(s.addBroken(found, work), s, work)
		}
	}
}

// addBroken sees to it that a cost that is NaN somewhere leaves no plausible minimum.
func (s *scanner) addBroken(found []candidate, work *task) []candidate {
	for _, i := range s.broken {
		found = append(found, candidate{node: work.lanes[i].node, h: math.NaN()})
	}
	return found
}

// add appends a candidate, and takes the shortening off H again.
func (w *task) add(found []candidate, l lane, a *point, h float64) []candidate {
	if w.shortening != nil {
		h -= w.shortening[l.node] * a.length()
	}
	found = append(found, candidate{})
	c := &found[len(found)-1]
	c.node, c.a, c.h = l.node, *a, h
	return found
}

// A probe evaluates H and its gradient for many descents side by side, each at a control of its own.
type probe struct {
	gradient gradient
	lanes    []lane
	// controls has a row for each control, and outputs one for H and one for each slope.
	controls, outputs [][]float64
}

// descentsAtOnce keeps the rows of a probe in the nearest cache.
const descentsAtOnce = 256

// load takes up the probe's lanes.
func (p *probe) load(work *task) {
	for i := range p.controls {
		p.controls[i] = p.controls[i][:len(p.lanes)]
	}
	p.gradient.load(work, p.lanes)
}

// evaluate fills the outputs, with any shortening.
func (p *probe) evaluate(shortening []float64) {
	for i, output := range p.gradient.at(p.controls) {
		kernel.Fill(p.outputs[i][:len(p.lanes)], output)
	}
	for i := 0; shortening != nil && i < len(p.lanes); i++ {
		weight, squares := shortening[p.lanes[i].node], 0.0
		for _, a := range p.controls {
			squares += a[i] * a[i]
		}
		if squares == 0 {
			continue
		}
		length := math.Sqrt(squares)
		p.outputs[0][i] += weight * length
		for j, a := range p.controls {
			p.outputs[1+j][i] += weight * (a[i] / length)
		}
	}
}

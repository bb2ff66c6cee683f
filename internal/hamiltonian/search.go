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
		s := &scanner{objective: newObjective()}
		var r refiner = &ellipsoids{probe: newProbe(newGradient(), len(t.list))}
		if len(t.list) == 1 {
			r = &brackets{probe: newProbe(newGradient(), 1), firstRoot: firstRoot, roots: len(t.roots)}
		}
		return func(found []candidate, work *task) []candidate {
			if !s.scan(work) {
				return found
			}
			// A cost that is NaN somewhere must not leave a plausible minimum.
			for _, i := range s.broken {
				found = append(found, candidate{node: work.lanes[i].node, h: math.NaN()})
			}
			if origin := s.grid.point(s.grid.origin); work.shortening != nil {
				for i, l := range work.lanes {
					found = append(found, work.candidate(l, origin, s.at(s.grid.origin, i)))
				}
			}
			return r.refine(found, s, work)
		}
	}
}

// candidate takes the shortening off H again.
func (work *task) candidate(l lane, a point, h float64) candidate {
	if work.shortening != nil {
		h -= work.shortening[l.node] * a.length()
	}
	return candidate{l.node, a, h}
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

func newProbe(g gradient, n int) probe {
	return probe{gradient: g, controls: NewRows(n), outputs: NewRows(1 + n)}
}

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

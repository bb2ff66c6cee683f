package hamiltonian

import (
	"math"
	"slices"
)

// A guess is the bottom of the quartic through five points of a scan, around a well of a single control.
type guess struct {
	well
	a, h, curvature float64
}

// easyWells settles the two commonest wells of a single control, each with at most one more value of H:
// an end of the range from which H rises, and a smooth bottom.
type easyWells struct {
	*probe
	guesses []guess
	hard    []well
}

// settle appends the easy wells to found, and returns the others too.
func (e *easyWells) settle(found []candidate, s *scanner, work *task) ([]candidate, []well) {
	e.guesses, e.hard = e.guesses[:0], e.hard[:0]
	for _, w := range s.wells {
		if p, lane := int(w.point), int(w.lane); s.risesFromEnd(p, lane) {
			found = work.add(found, work.lanes[lane], &point{s.grid.nodes[0][p]}, s.at(p, lane))
		} else if g, ok := s.guess(w); ok {
			e.guesses = append(e.guesses, g)
		} else {
			e.hard = append(e.hard, w)
		}
	}
	for guesses := range slices.Chunk(e.guesses, descentsAtOnce) {
		found = e.check(found, guesses, s.grid.cell, work)
	}
	return found, e.hard
}

// check accepts a guess if H there is as the quartic says, and so level that it can fall no further.
func (e *easyWells) check(found []candidate, guesses []guess, cell float64, work *task) []candidate {
	e.lanes = resize(e.lanes, len(guesses))
	controls := e.controls[0][:len(guesses)]
	for i := range guesses {
		e.lanes[i], controls[i] = work.lanes[guesses[i].lane], guesses[i].a
	}
	e.load(work)
	e.evaluate(work.shortening)
	for i := range guesses {
		g, h := &guesses[i], e.outputs[0][i]
		step := e.outputs[1][i] / g.curvature
		if math.Abs(step) < smoothStep*cell && math.Abs(h-g.h) < 1e-3*g.curvature*cell*cell {
			found = work.add(found, e.lanes[i], &point{g.a - step}, h-g.curvature*step*step/2)
			found[len(found)-1].curvature = g.curvature
		} else {
			e.hard = append(e.hard, g.well)
		}
	}
	return found
}

// smoothStep is the longest step of Newton's method, in cells, that is taken on trust.
// Were a kink to lie within it, H would be off by 1e-12 of its curvature times the range squared.
const smoothStep = 2e-4

// risesFromEnd tells that point p is an end, and that H is higher just inside it by more than round-off.
func (s *scanner) risesFromEnd(p, lane int) bool {
	inwards := 1
	if last := s.grid.size - 1; p != 0 && p != last || last < scanCells[1] {
		return false
	} else if p == last {
		inwards = -1
	}
	h := s.at(p, lane)
	return s.at(p+inwards, lane)-h > 1e-14*math.Abs(h)+1e-12*math.Abs(s.at(p+2*inwards, lane)-h)
}

func (s *scanner) guess(w well) (g guess, ok bool) {
	p, lane, cell := int(w.point), int(w.lane), s.grid.cell
	if !s.grid.even[p] {
		return g, false
	}
	h := s.at(p, lane)
	farLeft, left, right, farRight := s.at(p-2, lane)-h, s.at(p-1, lane)-h, s.at(p+1, lane)-h, s.at(p+2, lane)-h
	// The quartic is h + c1·u + c2·u² + c3·u³ + c4·u⁴, with u in cells.
	c3, c4 := (farRight-farLeft-2*(right-left))*(1.0/12), (farRight+farLeft-4*(right+left))*(1.0/24)
	c1, c2 := (right-left)/2-c3, (right+left)/2-c4
	if !(math.Abs(c3)+10*math.Abs(c4) < c2/4) {
		return g, false
	}
	u := -c1 / (2 * c2)
	curvature := 2*c2 + u*(6*c3+12*c4*u)
	u -= (c1 + u*(2*c2+u*(3*c3+4*c4*u))) / curvature
	curvature = 2*c2 + u*(6*c3+12*c4*u)
	return guess{w, s.grid.nodes[0][p] + u*cell, h + u*(c1+u*(c2+u*(c3+u*c4))), curvature / (cell * cell)}, math.Abs(u) < 1
}

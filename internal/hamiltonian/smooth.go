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

// easyWells settles the two commonest wells of a single control, each with at most two more values of H:
// an end of the range from which H rises, and a smooth bottom.
type easyWells struct {
	*probe
	guesses []guess
	hard    []well
}

// settle appends the easy wells to found, and returns the others too.
func (e *easyWells) settle(found []candidate, s *scanner, work *task) ([]candidate, []well) {
	e.guesses, e.hard = e.guesses[:0], e.hard[:0]
	for i, w := range s.wells {
		if p, lane := int(w.point), int(w.lane); s.risesFromEnd(p, lane) && (s.cells != coarseCells || s.hidesNoWell(i)) {
			found = work.add(found, work.lanes[lane], &point{s.grid.nodes[0][p]}, s.at(p, lane))
		} else if g, ok := s.guess(w); ok {
			e.guesses = append(e.guesses, g)
		} else {
			e.hard = append(e.hard, w)
		}
	}
	for guesses := range slices.Chunk(e.guesses, descentsAtOnce) {
		// A coarse scan gives a coarse guess, which a first check mends for a second.
		for round := 0; len(guesses) > 0; round++ {
			found, guesses = e.check(found, guesses, s, work, round == 0)
		}
	}
	return found, e.hard
}

// check accepts a guess if H there is as the quartic says, and so level that it can fall no further.
// If told to retry, it returns better guesses for those that failed only the second test.
func (e *easyWells) check(found []candidate, guesses []guess, s *scanner, work *task, retry bool) (_ []candidate, better []guess) {
	e.lanes, better = resize(e.lanes, len(guesses)), guesses[:0]
	controls, cell := e.controls[0][:len(guesses)], s.grid.cell
	for i := range guesses {
		e.lanes[i], controls[i] = work.lanes[guesses[i].lane], guesses[i].a
	}
	e.load(work)
	e.evaluate(work.shortening)
	for i, g := range guesses {
		h, step := e.outputs[0][i], e.outputs[1][i]/g.curvature
		asExpected := math.Abs(h-g.h) < 1e-3*g.curvature*cell*cell
		g.a, g.h = g.a-step, h-g.curvature*step*step/2
		switch {
		case asExpected && math.Abs(step) < smoothStep*cell*float64(s.cells):
			found = work.add(found, e.lanes[i], &point{g.a}, g.h)
			found[len(found)-1].curvature = g.curvature
		case asExpected && retry && math.Abs(step) < cell/200:
			better = append(better, g)
		default:
			e.hard = append(e.hard, g.well)
		}
	}
	return found, better
}

// smoothStep is the longest step of Newton's method, as a share of the range, that is taken on trust.
// Were a kink to lie within it, H would be off by 1e-12 of its curvature times the range squared.
const smoothStep = 1.5e-6

// risesFromEnd tells that point p is an end, and that H is higher just inside it by more than round-off.
func (s *scanner) risesFromEnd(p, lane int) bool {
	inwards := 1
	if last := s.grid.size - 1; p != 0 && p != last || last < s.cells {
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

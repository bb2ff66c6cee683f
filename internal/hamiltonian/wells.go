package hamiltonian

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
)

// A well is a point of the grid that has no lower neighbour in a lane.
type well struct{ lane, point int32 }

// A scanner keeps a bit for each point and lane, in the whole numbers that a float64 holds. One kernel makes a group of them.
const marksInWord, marksInGroup = 48, 8

var noNeighbour = []float64{math.Inf(1)}

func (s *scanner) words() int { return (s.grid.size + marksInWord - 1) / marksInWord }

func (s *scanner) word(p int) []float64 { return s.marks[p/marksInWord*s.lanes:][:s.lanes] }

// markFalls marks, in a group of points of a single control, those that are lower than the one before.
func (s *scanner) markFalls(first int) {
	before, marks := noNeighbour, s.word(first)
	if first > 0 {
		before = s.row(first - 1)
	}
	row := func(i int) []float64 { return s.row(min(first+i, s.grid.size-1)) }
	kernel.MarkFalls(marks, marks, float64(uint64(1)<<(first%marksInWord)), before, row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7))
}

// markWells marks the wells of several controls.
func (s *scanner) markWells() {
	s.neighbours = resize(s.neighbours, 2*s.lanes)
	for p := s.grid.size - 1; p >= 0; p-- {
		kernel.MarkWells(s.word(p), s.word(p), s.row(p), s.lowestNeighbour(p, -1, s.neighbours[:s.lanes]), s.lowestNeighbour(p, 1, s.neighbours[s.lanes:]))
	}
}

// lowestNeighbour looks from a point to one side along each control.
func (s *scanner) lowestNeighbour(p, side int, scratch []float64) []float64 {
	lowest, seen := noNeighbour, false
	for j, stride := range s.grid.strides {
		if i := s.grid.index(p, j) + side; i < 0 || i >= len(s.grid.nodes[j]) {
			continue
		}
		if neighbour := s.row(p + side*stride); seen {
			kernel.Min(scratch, lowest, neighbour)
			lowest = scratch
		} else {
			lowest, seen = neighbour, true
		}
	}
	return lowest
}

// listWells lists the lowest wells of each lane, from the marks.
func (s *scanner) listWells() {
	s.wells, s.broken = s.wells[:0], s.broken[:0]
	words, single := s.words(), s.grid.n == 1
	for lane := range s.lanes {
		first, nextFalls := len(s.wells), uint64(0)
		for word := words - 1; word >= 0; word-- {
			marks := s.marks[word*s.lanes+lane]
			if math.IsNaN(marks) {
				s.wells, s.broken = s.wells[:first], append(s.broken, lane)
				break
			}
			set := uint64(int64(marks))
			if single { // a well is where a fall ends
				set, nextFalls = set&^(set>>1|nextFalls), set&1<<(marksInWord-1)
			}
			for ; set != 0; set &= set - 1 {
				s.wells = append(s.wells, well{int32(lane), int32(word*marksInWord + bits.TrailingZeros64(set))})
			}
		}
		if most := first + maxWells[s.grid.n]; len(s.wells) > most {
			slices.SortStableFunc(s.wells[first:], func(v, w well) int { return cmp.Compare(s.at(int(v.point), lane), s.at(int(w.point), lane)) })
			s.wells = s.wells[:most]
		}
	}
}

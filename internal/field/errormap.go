package field

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/record"
)

// The most entries that a map has along an axis, if it has one axis and if it has two.
const mostOnALine, mostOnAPlane = 400, 100

// An errorMap keeps the largest difference in each block of an array's points.
type errorMap struct {
	*array
	// blocks and strides have, for each axis, the points in a block and the step from one block's entry to the next.
	blocks, strides []int
	entries         []float64
	largest         float64
	largestAt       int
	gaps            [formula.MaxRow]float64
}

func newErrorMap(a *array) *errorMap {
	m := &errorMap{array: a, blocks: a.shape(), strides: make([]int, len(a.Axes))}
	most, size := mostOnAPlane, 1
	if len(a.Axes) == 1 {
		most = mostOnALine
	}
	for k := min(len(a.Axes), 2) - 1; k >= 0; k-- {
		m.blocks[k], m.strides[k] = (a.points(k)+most-1)/most, size
		size *= (a.points(k) + m.blocks[k] - 1) / m.blocks[k]
	}
	m.entries = slices.Repeat([]float64{math.NaN()}, size)
	return m
}

func (m *errorMap) add(s *slab, want, counts []float64) {
	got, last := s.own(), len(s.lattice)-1
	block, stride := m.blocks[s.lattice[last].State], m.strides[s.lattice[last].State]
	for piece := range s.lattice.Pieces() {
		node, offset, n := s.lattice.Piece(piece)
		gaps := m.gaps[:n]
		if kernel.Sub(gaps, got[offset:], want[offset:]); counts != nil {
			kernel.Select(gaps, counts[offset:], gaps, []float64{math.NaN()})
		}
		node[0] += s.first
		entry := node[last] / block * stride
		for depth, axis := range s.lattice[:last] {
			entry += node[depth] / m.blocks[axis.State] * m.strides[axis.State]
		}
		for from, to := 0, block-node[last]%block; from < n; from, to, entry = to, to+block, entry+stride {
			size := math.Abs(m.entries[entry]) // NaN at first
			for i, gap := range gaps[from:min(to, n)] {
				if z := math.Abs(gap); !(z <= size) && z <= math.MaxFloat64 {
					if size, m.entries[entry] = z, gap; z > m.largest {
						m.largest, m.largestAt = z, s.start+offset+from+i
					}
				}
			}
		}
	}
}

func (m *errorMap) record(name string, h float64) record.ErrorMap {
	r := record.ErrorMap{Field: name, H: record.Number(h), Largest: record.Number(m.largest)}
	at := m.pointAt(m.largestAt)
	for k, axis := range m.Axes {
		if m.largest > 0 {
			r.At = append(r.At, record.Entry[record.Number]{Name: axis.Name, Value: record.Number(at[k])})
		}
		if k >= 2 {
			r.Across = append(r.Across, axis.Name)
			continue
		}
		drawn := record.Axis{Name: axis.Name}
		for i := 0; i < m.points(k); i += m.blocks[k] {
			drawn.Nodes = append(drawn.Nodes, (m.coordinate(k, i)+m.coordinate(k, min(i+m.blocks[k], m.points(k))-1))/2)
		}
		r.Axes = append(r.Axes, drawn)
	}
	for _, entry := range m.entries {
		if m.largest > 0 {
			entry /= m.largest
		}
		r.Relative = append(r.Relative, float32(entry))
	}
	return r
}

package solver

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

func wrapAround(i, n int) int {
	if uint(i) < uint(n) {
		return i
	}
	return (i%n + n) % n
}

// locate finds the stored node that stands for index i of axis k. Where no stored node does, it returns the
// edge node, the direction from there into the domain, and how many cells beyond the edge i lies.
func (s *Solver) locate(k, i int) (stored, inward, beyond int) {
	n := s.grid.Nodes[k]
	if uint(i) < uint(n) {
		return i, 0, 0
	}
	switch boundary := s.model.States[k].Boundary; {
	case boundary.cyclic():
		return wrapAround(i, n), 0, 0
	case boundary == Neumann:
		return min(max(i, 0), n-1), 0, 0
	case i < 0:
		return 0, 1, -i
	}
	return n - 1, -1, i - n + 1
}

func extrapolated(edge, inner float64, beyond int) float64 {
	return edge + float64(float64(beyond)*(edge-inner))
}

func extrapolate(out, edge, inner []float64, beyond int) []float64 {
	for i := range out {
		out[i] = extrapolated(edge[i], inner[i], beyond)
	}
	return out
}

// ghost is V at an index past an end of the last axis. The row has that axis's node 0 at origin.
func (s *Solver) ghost(row []float64, origin, index, slot int, node *formula.Index) float64 {
	last := len(s.grid.Nodes) - 1
	i, inward, beyond := s.locate(last, index)
	switch {
	case beyond == 0:
		return row[origin+i]
	case s.model.States[last].Boundary == ExactValue:
		return s.faces.row(slot, last, -inward*beyond, node)[0]
	}
	return extrapolated(row[origin+i], row[origin+i+inward], beyond)
}

// faces holds the exact solution past the exact boundaries, in a slot for each time that a pass needs.
// Slot 0 belongs to the solver's level.
type faces struct {
	model *model
	axes  [formula.MaxStates]*face
}

type face struct {
	// The lattice has the axis of the ghosts first, so that its rows are long.
	lattice formula.Lattice
	program *formula.Program
	rows    *formula.Rows
	slots   [][]float64
}

func newFaces(m *model, g Grid) *faces {
	f, r := &faces{model: m}, m.method.radius
	for k, state := range m.States {
		if state.Boundary != ExactValue {
			continue
		}
		nodes := make([][]int, len(m.States))
		for i := range r {
			nodes[k] = append(nodes[k], i-r, g.Nodes[k]+i)
		}
		slices.Sort(nodes[k])
		lattice := g.lattice(nodes)
		lattice = slices.Concat(lattice[k:k+1], lattice[:k], lattice[k+1:])
		program := formula.Bind(lattice, 1, m.value)
		f.axes[k] = &face{lattice: lattice, program: program, rows: program.NewRows()}
	}
	return f
}

// fill evaluates a slot. The slots before it must have been filled once.
func (f *faces) fill(slot int, t float64) error {
	for _, face := range f.axes {
		if face == nil {
			continue
		}
		if slot == len(face.slots) {
			face.slots = append(face.slots, make([]float64, face.lattice.Size()))
		}
		values, instant := face.slots[slot], face.program.At(t)
		for piece := range face.lattice.Pieces() {
			node, offset, n := face.lattice.Piece(piece)
			kernel.Fill(values[offset:offset+n], face.rows.Evaluate(instant, &node, n)[0])
		}
		if bad := kernel.FirstNonFinite(values); bad >= 0 {
			return f.model.notFinite("reference.value, which an exact boundary reads outside the domain,",
				values[bad], face.lattice.Point(face.lattice.Node(bad)), nil, t)
		}
	}
	return nil
}

// row returns the ghosts of a row from its column 0 on, or for the last axis its one ghost.
// past counts cells beyond the upper end or, if it is negative, the lower.
func (f *faces) row(slot, k, past int, node *formula.Index) []float64 {
	face, offset := f.axes[k], past+f.model.method.radius
	if past > 0 {
		offset--
	}
	for _, axis := range face.lattice[1:] {
		if offset *= len(axis.Nodes); axis.State != len(face.lattice)-1 {
			offset += node[axis.State]
		}
	}
	return face.slots[slot][offset:]
}

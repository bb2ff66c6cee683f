package solver

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

// A stencil holds V around some nodes of a row, with the boundaries applied. It serves one goroutine.
type stencil struct {
	solver *Solver
	method *method
	axes   int
	// near has the nearest neighbours, and lines has all. virtual has the scheme's own differences.
	near, virtual hamiltonian.Row
	lines         [formula.MaxStates]line
	// These hold rows that are not stored as they are needed, and are made on first use.
	made           [formula.MaxStates]line
	sloped         [formula.MaxStates][2][]float64
	inner, widened []float64
}

func (s *Solver) newStencil() *stencil {
	return &stencil{solver: s, method: s.model.method, axes: len(s.grid.Nodes)}
}

func room(row *[]float64, n int) []float64 {
	if *row == nil {
		*row = hamiltonian.NewRows(1)[0]
	}
	return (*row)[:n]
}

// slopes returns the row at which H is minimised.
func (st *stencil) slopes() *hamiltonian.Row {
	if st.method.differences == nil {
		return &st.near
	}
	n, r := len(st.near.Centre), st.method.radius
	st.virtual.Centre = hamiltonian.Zeros[:n]
	for k := range st.axes {
		st.lines[k][r-1], st.lines[k][r+1] = st.near.Left[k], st.near.Right[k]
		st.virtual.Left[k], st.virtual.Right[k] = room(&st.sloped[k][0], n), room(&st.sloped[k][1], n)
		st.method.differences(st.virtual.Left[k], st.virtual.Right[k], &st.lines[k])
	}
	return &st.virtual
}

// load reads v around n nodes of a row: those from node on or, if columns is not nil, those at the columns.
// Exact boundaries come from the given slot of the faces.
func (st *stencil) load(v []float64, slot int, node *formula.Index, n int, columns []int) {
	s, last, r := st.solver, st.axes-1, st.method.radius
	start := 0
	for k := range last {
		start += node[k] * s.strides[k]
	}
	pick := func(row []float64, scratch *[]float64) []float64 {
		if columns == nil {
			return row[node[last]:][:n]
		}
		picked := room(scratch, n)
		for i, column := range columns {
			picked[i] = row[column]
		}
		return picked
	}
	st.loadAlongRow(v[start:][:s.grid.Nodes[last]], slot, node, n, columns)
	st.near.Centre = st.lines[last][r]
	for k := range last {
		rowAt := func(i int) []float64 { return v[start+(i-node[k])*s.strides[k]:] }
		for place := range 2*r + 1 {
			out, scratch := &st.lines[k][place], &st.made[k][place]
			i, inward, beyond := s.locate(k, node[k]+place-r)
			switch {
			case place == r:
				*out = st.near.Centre
			case beyond == 0:
				*out = pick(rowAt(i), scratch)
			case s.model.States[k].Boundary == ExactValue:
				*out = pick(s.faces.row(slot, k, -inward*beyond, node), scratch)
			default:
				*out = extrapolate(room(scratch, n), pick(rowAt(i), scratch), pick(rowAt(i+inward), &st.inner), beyond)
			}
		}
	}
	for k := range st.axes {
		st.near.Left[k], st.near.Right[k] = st.lines[k][r-1], st.lines[k][r+1]
	}
}

func (st *stencil) loadAlongRow(row []float64, slot int, node *formula.Index, n int, columns []int) {
	s, last, r := st.solver, st.axes-1, st.method.radius
	if columns != nil {
		for place := range 2*r + 1 {
			picked := room(&st.made[last][place], n)
			for i, column := range columns {
				if at := column + place - r; uint(at) < uint(len(row)) {
					picked[i] = row[at]
				} else {
					picked[i] = s.ghost(row, 0, at, slot, node)
				}
			}
			st.lines[last][place] = picked
		}
		return
	}
	from, to := node[last]-r, node[last]+n+r
	wide := row[max(from, 0):min(to, len(row))]
	if len(wide) < to-from {
		if st.widened == nil {
			st.widened = make([]float64, formula.MaxRow+2*maxRadius)
		}
		copy(st.widened[max(-from, 0):], wide)
		wide = st.widened
		for at := from; at < 0; at++ {
			wide[at-from] = s.ghost(row, 0, at, slot, node)
		}
		for at := len(row); at < to; at++ {
			wide[at-from] = s.ghost(row, 0, at, slot, node)
		}
	}
	for place := range 2*r + 1 {
		st.lines[last][place] = wide[place:][:n]
	}
}

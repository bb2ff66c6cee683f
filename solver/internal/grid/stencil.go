package grid

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

// MaxRadius is how far a stencil can reach.
const MaxRadius = formula.StencilRadius

// A Line is the rows of V at each offset along one axis, from −radius to radius.
type Line [2*MaxRadius + 1][]float64

// A Stencil holds V around some nodes of a row, with the boundaries applied. It serves one goroutine.
type Stencil struct {
	*Ghosts
	// Near has the nearest neighbours, and Lines has all.
	Near  hamiltonian.Row
	Lines [formula.MaxStates]Line
	// These hold rows that are not stored as they are needed.
	made                  [formula.MaxStates]Line
	inner, ghost, widened []float64
}

// A Piece is N nodes of a row: those from Node on or, if Columns is not nil, those at the columns.
// A bundle is a piece that runs on over several whole rows.
type Piece struct {
	Node    formula.Index
	N       int
	Columns []int
}

// Select finds in a grid of so many axes a piece of the lattice of some lists of nodes.
func Select(lists [][]int, axes int, node formula.Index, n int) Piece {
	piece := Piece{Node: node, N: n}
	for k, list := range lists {
		if k == axes-1 && list != nil {
			piece.Columns = list[node[k]:][:n]
		} else if list != nil {
			piece.Node[k] = list[node[k]]
		}
	}
	return piece
}

func (g *Grid) rowStart(p *Piece) (start int) {
	for k := range len(g.Axes) - 1 {
		start += p.Node[k] * g.Strides[k]
	}
	return start
}

// pick takes the piece from a row that starts at column 0.
func (p *Piece) pick(row []float64, last int, scratch *[]float64) []float64 {
	if p.Columns == nil {
		return row[p.Node[last]:][:p.N]
	}
	picked := Room(scratch, p.N)
	for i, column := range p.Columns {
		picked[i] = row[column]
	}
	return picked
}

// Pick returns a piece of an array, in place or in scratch.
func (g *Grid) Pick(v []float64, p *Piece, scratch *[]float64) []float64 {
	return p.pick(v[g.rowStart(p):], len(g.Axes)-1, scratch)
}

// Load reads v around a piece. Known ends come from the given slot.
func (s *Stencil) Load(v []float64, slot int, p *Piece) {
	last, r, start := len(s.Axes)-1, s.Radius, s.rowStart(p)
	bundled := p.Columns == nil && p.N > s.Axes[last].Nodes
	if bundled {
		s.loadAlongRows(v[start:][:p.N], slot, p.Node)
	} else {
		s.loadAlongRow(v[start:][:s.Axes[last].Nodes], slot, p)
	}
	s.Near.Centre = s.Lines[last][r]
	for k := range last {
		for place := range 2*r + 1 {
			switch out, scratch := &s.Lines[k][place], &s.made[k][place]; {
			case place == r:
				*out = s.Near.Centre
			case bundled && k == last-1:
				*out = s.shiftedRows(v, start, slot, p, place-r, scratch)
			default:
				*out = s.shifted(v, start, slot, p, k, place-r, scratch)
			}
		}
	}
	for k := range s.Axes {
		s.Near.Left[k], s.Near.Right[k] = s.Lines[k][r-1], s.Lines[k][r+1]
	}
}

// shifted is V on a piece, whose row begins at start, moved by some nodes along an axis on which it has one index.
func (s *Stencil) shifted(v []float64, start, slot int, p *Piece, k, by int, scratch *[]float64) []float64 {
	last := len(s.Axes) - 1
	rowAt := func(i int) []float64 { return v[start+(i-p.Node[k])*s.Strides[k]:] }
	i, inward, beyond, rule := s.Axes[k].Locate(p.Node[k] + by)
	switch {
	case rule == nil:
		return p.pick(rowAt(i), last, scratch)
	case rule.Known:
		return p.pick(s.Known(slot, k, inward, beyond, &p.Node), last, scratch)
	}
	return rule.PastRow(scratch, p.pick(rowAt(i), last, scratch), p.pick(rowAt(i+inward), last, &s.inner), beyond)
}

// shiftedRows is shifted for a bundle, along the axis on which its rows lie side by side.
func (s *Stencil) shiftedRows(v []float64, start, slot int, p *Piece, by int, scratch *[]float64) []float64 {
	k := len(s.Axes) - 2
	width, first := s.Strides[k], p.Node[k]+by
	rows := p.N / width
	from, to := max(0, -first), min(rows, s.Axes[k].Nodes-first) // the rows that stay in the grid
	if from == 0 && to == rows {
		return v[start+by*width:][:p.N]
	}
	out := Room(scratch, p.N)
	if from < to {
		copy(out[from*width:to*width], v[start+(by+from)*width:])
	}
	for i := range rows {
		if i < from || i >= to {
			copy(out[i*width:], s.shifted(v, start, slot, &Piece{Node: p.Node, N: width}, k, by+i, &s.ghost))
		}
	}
	return out
}

// loadAlongRows moves a whole bundle along the last axis, and then puts the ghosts at the ends of each row.
func (s *Stencil) loadAlongRows(rows []float64, slot int, first formula.Index) {
	last, r := len(s.Axes)-1, s.Radius
	width := s.Axes[last].Nodes
	for place := range 2*r + 1 {
		by := place - r
		if s.Lines[last][place] = rows; by == 0 {
			continue
		}
		out, from, to := Room(&s.made[last][place], len(rows)), 0, min(-by, width)
		if by > 0 {
			from, to = max(0, width-by), width
		}
		if from > 0 || to < width {
			copy(out[max(0, -by):], rows[max(0, by):])
		}
		for node, origin := first, 0; origin < len(rows); node[last-1], origin = node[last-1]+1, origin+width {
			for column := from; column < to; column++ {
				out[origin+column] = s.AlongRow(rows, origin, column+by, slot, &node)
			}
		}
		s.Lines[last][place] = out
	}
}

// pickInside picks the columns, each moved by some nodes, until one lies past an end. It returns how many it picked.
func pickInside(picked, row []float64, columns []int, by int) int {
	picked = picked[:len(columns)]
	for i, column := range columns {
		if uint(column+by) >= uint(len(row)) {
			return i
		}
		picked[i] = row[column+by]
	}
	return len(columns)
}

func (s *Stencil) loadAlongRow(row []float64, slot int, p *Piece) {
	last, r := len(s.Axes)-1, s.Radius
	if p.Columns != nil {
		for place := range 2*r + 1 {
			picked := Room(&s.made[last][place], p.N)
			for i := 0; i < p.N; i++ {
				if i += pickInside(picked[i:], row, p.Columns[i:], place-r); i < p.N {
					picked[i] = s.AlongRow(row, 0, p.Columns[i]+place-r, slot, &p.Node)
				}
			}
			s.Lines[last][place] = picked
		}
		return
	}
	from, to := p.Node[last]-r, p.Node[last]+p.N+r
	wide := row[max(from, 0):min(to, len(row))]
	if len(wide) < to-from {
		copy(Room(&s.widened, formula.MaxRow+2*MaxRadius+64)[max(-from, 0):], wide)
		wide = s.widened
		for at := from; at < 0; at++ {
			wide[at-from] = s.AlongRow(row, 0, at, slot, &p.Node)
		}
		for at := len(row); at < to; at++ {
			wide[at-from] = s.AlongRow(row, 0, at, slot, &p.Node)
		}
	}
	for place := range 2*r + 1 {
		s.Lines[last][place] = wide[place:][:p.N]
	}
}

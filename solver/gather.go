package solver

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// pieces is a way to cut up a selection.
type pieces interface {
	grid.Pieces
	Piece(piece int) (start formula.Index, offset, n int)
}

// rowGroups cuts a selection into pieces of several whole rows.
type rowGroups struct {
	formula.Lattice
	nodes int
}

func (g rowGroups) Pieces() int { return (g.Size() + g.nodes - 1) / g.nodes }

func (g rowGroups) Piece(piece int) (start formula.Index, offset, n int) {
	offset = piece * g.nodes
	return g.Node(offset), offset, min(g.nodes, g.Size()-offset)
}

// fieldPieces groups the rows of a slice that has few nodes on the last axis, since finding A costs as much for one node as for dozens.
func (p *Probe) fieldPieces() pieces {
	const shortRow, group = 16, 128
	if rows, ok := p.source.(*rowSource); ok && rows.width() <= shortRow && p.want.Control && !p.want.Slopes && p.sought < 0 {
		return rowGroups{p.lattice, group / rows.width() * rows.width()}
	}
	return p.lattice
}

func (r *rowSource) width() int { return len(r.lattice[len(r.lattice)-1].Nodes) }

// gather reads V and A on a group of rows, which it copies end to end.
func (r *rowSource) gather(s *sampler, offset, n int) *Sample {
	long, width := &s.row, r.width()
	if long.Stop = r.stop; long.Coefficients == nil {
		long.Coefficients = make([][]float64, len(r.argmin.Coefficients))
	}
	for from := 0; from < n; from += width {
		put := func(into *[]float64, values []float64) {
			if *into = grid.Room(into, n); values != nil {
				kernel.Fill((*into)[from:from+width], values)
			}
		}
		node, row := r.lattice.Node(offset+from), s.view.At.Slopes
		s.view.Load(r.v, 0, new(grid.Select(r.want.Nodes, len(r.lattice), node, width)))
		s.view.Difference()
		put(&s.scratch, s.view.Near.Centre)
		put(&long.Centre, row.Centre)
		for k := range r.lattice {
			put(&long.Left[k], row.Left[k])
			put(&long.Right[k], row.Right[k])
			put(&long.Bend[k], row.Bend[k])
		}
		for i, values := range s.rows.Evaluate(r.instant, &node, width) {
			put(&long.Coefficients[i], values)
		}
	}
	s.choose(s.A, long)
	s.V = s.scratch
	return &s.Sample
}

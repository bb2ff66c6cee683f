package formula

import "github.com/convstudy/convstudy/internal/kernel"

// Bundles cuts a lattice into pieces of several whole rows, where rows are so short that starting one costs more than its nodes.
// The rows of a piece differ only on the last axis but one.
type Bundles struct {
	Lattice
	// Rows is the most rows in a piece. Where it is 1, the pieces are the lattice's own.
	Rows int
}

// shortRow is the longest row that is bundled.
const shortRow = 128

// Bundles returns pieces of nearly equal size.
func (l Lattice) Bundles() Bundles {
	if len(l) < 2 || l.rowLength() > shortRow {
		return Bundles{l, 1}
	}
	rows := len(l[len(l)-2].Nodes)
	return Bundles{l, ceilDiv(rows, ceilDiv(rows, MaxRow/2/l.rowLength()))}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (b Bundles) rowsInPlane() int { return len(b.Lattice[len(b.Lattice)-2].Nodes) }

// Pieces is the number of pieces.
func (b Bundles) Pieces() int {
	if b.Rows == 1 {
		return b.Lattice.Pieces()
	}
	return b.Size() / (b.rowsInPlane() * b.rowLength()) * ceilDiv(b.rowsInPlane(), b.Rows)
}

// Piece is as for a Lattice.
func (b Bundles) Piece(piece int) (start Index, offset, n int) {
	if b.Rows == 1 {
		return b.Lattice.Piece(piece)
	}
	rows := b.rowsInPlane()
	perPlane := ceilDiv(rows, b.Rows)
	first := piece % perPlane * b.Rows
	offset = (piece/perPlane*rows + first) * b.rowLength()
	return b.Node(offset), offset, min(b.Rows, rows-first) * b.rowLength()
}

// An expansion is a field written out on the rows of a bundle, from the value at first on.
type expansion struct {
	first  *float64
	values []float64
}

// of returns a field on a bundle of n nodes from start. It copies only where they are not stored side by side, nor left from the last call.
func (e *expansion) of(f *field, l Lattice, start *Index, n int) []float64 {
	last, width := len(l)-1, l.rowLength()
	row := f.row(start, last, width)
	switch {
	case len(row) == 1 && f.strides[last-1] == 0:
		return row
	case len(row) == width && f.strides[last-1] == width:
		return row[:n]
	case e.first == &row[0] && len(e.values) >= n:
		return e.values[:n]
	case e.values == nil:
		e.values = kernel.NewRow(MaxRow)
	}
	e.first, e.values = &row[0], e.values[:n]
	for from, at := 0, 0; from < n; from, at = from+width, at+f.strides[last-1] {
		kernel.Fill(e.values[from:from+width], row[at:at+len(row)])
	}
	return e.values
}

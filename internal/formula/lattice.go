package formula

import "github.com/convstudy/convstudy/internal/kernel"

// MaxRow is the longest piece of a row that is evaluated at once.
const MaxRow = 1024

// Lattice is a product of coordinate lists. Its rows run along the last axis.
type Lattice []Axis

// Axis is the coordinates that one state takes in a lattice.
type Axis struct {
	State int
	Nodes []float64
}

// Index is a node of a lattice.
type Index [MaxStates]int

// Size is the number of nodes.
func (l Lattice) Size() int {
	size := 1
	for _, axis := range l {
		size *= len(axis.Nodes)
	}
	return size
}

// Only returns the lattice with one node left on the axes that uses does not name.
func (l Lattice) Only(uses Uses) Lattice {
	reduced := make(Lattice, len(l))
	for i, axis := range l {
		if reduced[i] = axis; uses&(1<<axis.State) == 0 {
			reduced[i].Nodes = axis.Nodes[:1]
		}
	}
	return reduced
}

func (l Lattice) rowLength() int    { return len(l[len(l)-1].Nodes) }
func (l Lattice) piecesPerRow() int { return (l.rowLength() + MaxRow - 1) / MaxRow }

// Pieces is the number of pieces of rows that make up the lattice.
func (l Lattice) Pieces() int { return l.Size() / l.rowLength() * l.piecesPerRow() }

// Piece returns the first node of a piece, that node's place in row-major order, and the piece's length.
func (l Lattice) Piece(piece int) (start Index, offset, n int) {
	row, from := piece/l.piecesPerRow(), piece%l.piecesPerRow()*MaxRow
	offset = row*l.rowLength() + from
	return l.Node(offset), offset, min(MaxRow, l.rowLength()-from)
}

// PieceAt returns the piece that holds a node, and that node's place in row-major order.
func (l Lattice) PieceAt(node *Index) (piece, offset int) {
	last, row := len(l)-1, 0
	for k := range last {
		row = row*len(l[k].Nodes) + node[k]
	}
	return row*l.piecesPerRow() + node[last]/MaxRow, row*l.rowLength() + node[last]
}

// Node returns the node at a place in row-major order.
func (l Lattice) Node(offset int) (node Index) {
	for k := len(l) - 1; k >= 0; k-- {
		node[k], offset = offset%len(l[k].Nodes), offset/len(l[k].Nodes)
	}
	return node
}

// Point returns the state at a node.
func (l Lattice) Point(node Index) []float64 {
	x := make([]float64, len(l))
	for k, axis := range l {
		x[axis.State] = axis.Nodes[node[k]]
	}
	return x
}

// A field holds an expression of the state alone, along just the axes on which it depends.
type field struct {
	values  []float64
	strides Index
}

// pitchOf starts long rows on cache lines, since a vector that straddles two loads at half speed.
func pitchOf(length int) int {
	if length < 64 {
		return length
	}
	return (length + 7) &^ 7
}

func newField(l Lattice, uses Uses, values []float64) field {
	f, stride := field{values: values}, 1
	for k := len(l) - 1; k >= 0; k-- {
		if uses&(1<<l[k].State) != 0 {
			f.strides[k] = stride
			stride *= len(l[k].Nodes)
		}
		if k == len(l)-1 {
			stride = pitchOf(stride)
		}
	}
	if values == nil {
		f.values = kernel.NewRow(stride)
	}
	return f
}

func (f *field) row(start *Index, last, n int) []float64 {
	offset := 0
	for k := 0; k <= last; k++ {
		offset += start[k] * f.strides[k]
	}
	if f.strides[last] == 0 {
		n = 1
	}
	return f.values[offset : offset+n]
}

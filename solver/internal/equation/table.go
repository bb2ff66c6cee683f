package equation

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A Table evaluates a term on a lattice, for a V that is flat. It serves one goroutine.
type Table struct {
	Lattice formula.Lattice
	// Value is that of V.
	Value float64

	program     *formula.Program
	rows        *formula.Rows
	add         hamiltonian.Adder
	near, flat  hamiltonian.Row
	out, filled []float64
}

// NewTable takes the term's formulas only along the axes on which they depend, so the table's lattice may have fewer nodes.
func NewTable(lattice formula.Lattice, term Term) *Table {
	t := &Table{Lattice: lattice.Only(term.Uses()), out: kernel.NewRow(formula.MaxRow), filled: kernel.NewRow(formula.MaxRow)}
	t.program = formula.Bind(t.Lattice, 1, term.Coefficients...)
	t.rows, t.add = t.program.NewRows(), term.New(&Rows{Near: &t.near, Sided: &t.flat, Slopes: &t.flat})
	return t
}

// Uses is the variables on which the term's coefficients depend.
func (t Term) Uses() (uses formula.Uses) {
	for _, coefficient := range t.Coefficients {
		uses |= coefficient.Uses
	}
	return uses
}

// Each visits the term at a time, a piece of a row at a time.
func (t *Table) Each(time float64, visit func(offset int, values []float64)) {
	instant := t.program.At(time)
	for piece := range t.Lattice.Pieces() {
		node, offset, n := t.Lattice.Piece(piece)
		zeros := hamiltonian.Zeros[:n]
		t.near.Centre, t.flat.Centre, t.flat.Coefficients = t.filled[:n], zeros, t.rows.Evaluate(instant, &node, n)
		kernel.Fill(t.near.Centre, []float64{t.Value})
		for k := range t.Lattice {
			t.flat.Left[k], t.flat.Right[k], t.flat.Bend[k] = zeros, zeros, zeros
		}
		t.add(t.out[:n], zeros, &t.flat)
		visit(offset, t.out[:n])
	}
}

// Point is the state at an offset.
func (t *Table) Point(offset int) []float64 { return t.Lattice.Point(t.Lattice.Node(offset)) }

// Extent is the range of the term's finite values at a time.
func (t *Table) Extent(time float64) formula.Interval {
	extent := Empty
	t.Each(time, func(_ int, values []float64) { extent = Widen(extent, values) })
	return extent
}

// Empty is the interval that holds nothing.
var Empty = formula.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}

// Widen makes an interval hold the finite numbers of a row.
func Widen(extent formula.Interval, values []float64) formula.Interval {
	for _, value := range values {
		if value < extent.Lo && value >= -math.MaxFloat64 {
			extent.Lo = value
		}
		if value > extent.Hi && value <= math.MaxFloat64 {
			extent.Hi = value
		}
	}
	return extent
}

// Plain is a formula of x and t as a term.
func Plain(e *formula.Expr) Term {
	return Term{Coefficients: []*formula.Expr{e}, New: func(*Rows) hamiltonian.Adder {
		return func(out, acc []float64, row *hamiltonian.Row) { kernel.Add(out, acc[:len(out)], row.Coefficients[0]) }
	}}
}

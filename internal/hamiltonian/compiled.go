package hamiltonian

import (
	"math/bits"

	"github.com/convstudy/convstudy/internal/formula"
)

// A compiled formula gets some variables from its term, and the parts without them as coefficients.
type compiled struct {
	*formula.Tape
	// coefficient is, for each leaf, its place among the coefficients, or -1 for a variable.
	coefficient []int
}

// maxFields is the most coefficients of one formula that may each take as much memory as V.
const maxFields = 16

func (b *builder) compile(variables formula.Uses, outputs ...*formula.Expr) compiled {
	b.staged = true
	// A choice costs the same whether its test is stored or made on the spot.
	isTest := func(e *formula.Expr) bool { return e.Op == formula.OpLess && e.Args[0].Is(0) }
	isLeaf := func(e *formula.Expr) bool { return e.Uses&variables == 0 && !isTest(e) || formula.IsVariable(e) }
	c, fields := compiled{Tape: formula.Compile(isLeaf, outputs...)}, 0
	for _, leaf := range c.Leaves {
		if b.fillsGrid(leaf) {
			fields++
		}
	}
	if fields > maxFields {
		c.Tape = formula.Compile(func(e *formula.Expr) bool { return isLeaf(e) && (!b.fillsGrid(e) || !isArithmetic(e)) }, outputs...)
	}
	for _, leaf := range c.Leaves {
		place := -1
		if leaf.Uses&variables == 0 {
			place = b.coefficient(leaf)
		}
		c.coefficient = append(c.coefficient, place)
	}
	return c
}

func (b *builder) fillsGrid(e *formula.Expr) bool {
	return bits.OnesCount32(uint32(e.Uses&formula.States)) >= max(2, len(b.dx))
}

func isArithmetic(e *formula.Expr) bool { return formula.OpAdd <= e.Op && e.Op <= formula.OpSelect }

// An evaluator computes formulas on a row, given a row or one number for each control that they take. It serves one goroutine.
type evaluator func(row *Row, a [][]float64) [][]float64

// The inputs of a formula on a row are numbered as the derivatives that they give, and then comes Centre.
const centreInput = firstBend + formula.MaxStates

// onRows compiles formulas of some controls and of the derivatives of V.
func (b *builder) onRows(controls formula.Uses, outputs ...*formula.Expr) func() evaluator {
	centre := formula.Input(centreInput)
	fromValues := withDerivatives(func(i int) *formula.Expr {
		switch input := formula.Input(i); {
		case i >= firstBend:
			return formula.Scale(1/(b.dx[i-firstBend]*b.dx[i-firstBend]), input)
		case i%2 == 0:
			return formula.Scale(1/b.dx[i/2], formula.Sub(centre, input))
		default:
			return formula.Scale(1/b.dx[i/2], formula.Sub(input, centre))
		}
	})
	var ofValues []*formula.Expr
	for _, e := range outputs {
		ofValues = append(ofValues, fromValues(e))
	}
	c := b.compile(controls|formula.Inputs, ofValues...)

	type source struct{ leaf, index int }
	var coefficients, inputs, chosen []source
	for i, leaf := range c.Leaves {
		switch {
		case c.coefficient[i] >= 0:
			coefficients = append(coefficients, source{i, c.coefficient[i]})
		case leaf.Uses&formula.Inputs != 0:
			inputs = append(inputs, source{i, leaf.Index()})
		default:
			chosen = append(chosen, source{i, leaf.Index()})
		}
	}
	return func() evaluator {
		machine := c.NewMachine()
		return func(row *Row, a [][]float64) [][]float64 {
			leaves := machine.Leaves
			for _, s := range coefficients {
				leaves[s.leaf] = row.Coefficients[s.index]
			}
			for _, s := range inputs {
				leaves[s.leaf] = (*row.input(s.index))[:len(row.Centre)]
			}
			for _, s := range chosen {
				leaves[s.leaf] = a[s.index]
			}
			return machine.Run(len(row.Centre))
		}
	}
}

func (r *Row) input(i int) *[]float64 {
	switch {
	case i == centreInput:
		return &r.Centre
	case i >= firstBend:
		return &r.Bend[i-firstBend]
	case i%2 == 0:
		return &r.Left[i/2]
	}
	return &r.Right[i/2]
}

// given returns, for one goroutine, a function that gives the row for an operator whose coefficients depend on some controls.
func (b *builder) given(controls formula.Uses, coefficients []*formula.Expr) func() func(a [][]float64, row *Row) *Row {
	newEvaluator := b.onRows(controls, coefficients...)
	return func() func([][]float64, *Row) *Row {
		evaluate, inner := newEvaluator(), new(Row)
		return func(a [][]float64, row *Row) *Row {
			*inner = *row
			inner.Coefficients = evaluate(row, a)
			return inner
		}
	}
}

// argminGiven chooses the controls of h, once a holds the given ones.
func (b *builder) argminGiven(controls formula.Uses, h *Hamiltonian) func() Chooser {
	argmin := h.Argmin(b.dx)
	newInner := b.given(controls, argmin.Coefficients)
	return func() Chooser {
		choose, inner := argmin.New(), newInner()
		return func(a [][]float64, row *Row) { choose(a, inner(a, row)) }
	}
}

// minimumGiven is the minimum of h, once a holds the given controls. Its result holds until the next call.
func (b *builder) minimumGiven(controls formula.Uses, h *Hamiltonian) func() func(a [][]float64, row *Row) []float64 {
	minimum := h.minimum(1, b.dx)
	newInner := b.given(controls, minimum.Coefficients)
	return func() func([][]float64, *Row) []float64 {
		add, inner, scratch := minimum.New(), newInner(), NewRows(1)[0]
		return func(a [][]float64, row *Row) []float64 {
			least := scratch[:len(row.Centre)]
			add(least, Zeros, inner(a, row))
			return least
		}
	}
}

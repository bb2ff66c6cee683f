package equation

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// Rows are three views of V around some nodes. Under the upwind scheme they are one and the same.
type Rows struct {
	// Near is V and its true neighbours.
	Near *hamiltonian.Row
	// Sided has the scheme's D⁻V and D⁺V, and Slopes those at which H is taken, as the neighbours of a node.
	Sided, Slopes *hamiltonian.Row
}

// A Term adds Δt times one part of the rate at which V changes in the direction of computing.
type Term struct {
	// Coefficients are the functions of x and t whose rows the caller supplies.
	Coefficients []*formula.Expr
	// New serves one goroutine. Its result is called with at.Slopes, whose Coefficients start with the term's own.
	New func(at *Rows) hamiltonian.Adder
	// OneLoop is as for a hamiltonian.Operator. OfValue tells that the term reads V itself, and not only its differences.
	OneLoop, OfValue bool
}

// A Step is what terms are made for.
type Step struct {
	Dt float64
	Dx []float64
	// Central tells that H is taken at the mean of D⁻V and D⁺V. A Hamiltonian as a formula then needs Speeds.
	Central bool
	Speeds  *Speeds
}

// terms lists the parts of the equation. Each gives nothing where a problem does not have it.
var terms = []func(*Equation, Step) []Term{minimum, formulaTerm, dissipation, discount}

// Terms are all that a step adds to V.
func (e *Equation) Terms(step Step) []Term {
	return append(e.unsourced(step), e.source(step)...)
}

func (e *Equation) unsourced(step Step) (all []Term) {
	for _, term := range terms {
		all = append(all, term(e, step)...)
	}
	return all
}

func termOf(op hamiltonian.Operator[hamiltonian.Adder]) Term {
	return Term{Coefficients: op.Coefficients, OneLoop: op.OneLoop, New: func(*Rows) hamiltonian.Adder { return op.New() }}
}

// minimum is min max [f·∇V + Σ d·∂²V + g].
func minimum(e *Equation, step Step) []Term {
	if e.Hamiltonian.Given() && !e.Diffuses() {
		return nil
	}
	return []Term{termOf(e.confinedMinimum(e.Parts, e.Minimum, step))}
}

// dissipation is Σ α·(D⁺V − D⁻V)/2, which a central scheme needs. α is sup|f| at the node, or the Speeds.
func dissipation(e *Equation, step Step) (all []Term) {
	for k := 0; step.Central && k < len(e.States); k++ {
		var speed Term
		if e.Hamiltonian.Given() {
			speed = step.Speeds.term(k)
		} else {
			speed = onPeak(e.motion(k).Minimum(step.Dt, step.Dx))
		}
		all = append(all, Term{Coefficients: speed.Coefficients, New: func(at *Rows) hamiltonian.Adder {
			add, courant := speed.New(at), kernel.NewRow(formula.MaxRow)
			return func(out, acc []float64, row *hamiltonian.Row) {
				add(courant[:len(out)], hamiltonian.Zeros, row)
				kernel.Dissipate(out, acc, courant, at.Sided.Centre, at.Sided.Left[k], at.Sided.Right[k])
			}
		}})
	}
	return all
}

// Sum is some terms as one.
func Sum(terms ...Term) Term {
	if len(terms) == 1 {
		return terms[0]
	}
	var sum Term
	var starts []int
	for _, term := range terms {
		starts, sum.Coefficients = append(starts, len(sum.Coefficients)), append(sum.Coefficients, term.Coefficients...)
		sum.OfValue = sum.OfValue || term.OfValue
	}
	sum.New = func(at *Rows) hamiltonian.Adder {
		var adders []hamiltonian.Adder
		for _, term := range terms {
			adders = append(adders, term.New(at))
		}
		return func(out, acc []float64, row *hamiltonian.Row) {
			all := row.Coefficients
			for i, add := range adders {
				row.Coefficients = all[starts[i]:]
				add(out, acc, row)
				acc = out
			}
		}
	}
	return sum
}

var minusTwos = slices.Repeat([]float64{-2}, formula.MaxRow)

// Bender returns, for one goroutine, what sets the second differences that diffusion reads. It is nil if there is none.
func (e *Equation) Bender(at *Rows) func() {
	if !e.Diffuses() {
		return nil
	}
	bends := hamiltonian.NewRows(len(e.States))
	return func() {
		for k := range e.States {
			if !e.States[k].Diffusion.Zero() {
				at.Slopes.Bend[k] = bends[k][:len(at.Near.Centre)]
				kernel.Dissipate(at.Slopes.Bend[k], hamiltonian.Zeros, minusTwos, at.Near.Centre, at.Near.Left[k], at.Near.Right[k])
			}
		}
	}
}

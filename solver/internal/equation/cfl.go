package equation

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// CFLLimit is 1, with room for round-off.
const CFLLimit = 1 + 1e-9

// bare is the problem's controls, all minimising, with no motion and no cost.
func (e *Equation) bare() hamiltonian.Problem {
	zero := formula.Const(0)
	return hamiltonian.Problem{Dynamics: slices.Repeat([]*formula.Expr{zero}, len(e.States)), Running: zero, Box: e.Parts.Box, Values: e.Parts.Values, Balls: e.Balls}
}

// motion is H with the dynamics of one axis and nothing else.
func (e *Equation) motion(k int) *hamiltonian.Hamiltonian {
	parts := e.bare()
	parts.Dynamics[k] = e.Parts.Dynamics[k]
	return hamiltonian.Analyse(parts)
}

var minusOnes = slices.Repeat([]float64{-1}, formula.MaxRow)

// onPeak takes a minimum on a peak that drops by 1 to each side, where it is −Δt·sup Σₖ (|fₖ|/Δxₖ + 2dₖ/Δxₖ²).
func onPeak(op hamiltonian.Operator[hamiltonian.Adder]) Term {
	return Term{Coefficients: op.Coefficients, New: func(*Rows) hamiltonian.Adder {
		add, peak := op.New(), new(hamiltonian.Row)
		return func(out, acc []float64, row *hamiltonian.Row) {
			n := len(out)
			for k := range peak.Left {
				peak.Left[k], peak.Right[k], peak.Bend[k] = minusOnes[:n], minusOnes[:n], minusTwos[:n]
			}
			peak.Centre, peak.Coefficients, peak.Stop = hamiltonian.Zeros[:n], row.Coefficients, row.Stop
			add(out, acc, peak)
		}
	}}
}

// courant is minus the CFL number at each node, but for a Hamiltonian formula's part, and whether that is cheap to find.
// Under a central scheme each axis takes its own supremum.
func (e *Equation) courant(g *grid.Grid, central bool) (term Term, cheap bool) {
	joint := e.bare()
	joint.Diffusion, joint.Running = e.Parts.Diffusion, formula.Scale(-1, e.Discount.OrZero())
	var parts []*hamiltonian.Hamiltonian
	for k := 0; central && k < len(e.States); k++ {
		parts = append(parts, e.motion(k))
	}
	if !central {
		joint.Dynamics = e.Parts.Dynamics
	}
	var terms []Term
	cheap = true
	for _, h := range append(parts, hamiltonian.Analyse(joint)) {
		terms, cheap = append(terms, onPeak(h.Minimum(g.Dt, g.Dx()))), cheap && h.Cheap()
	}
	return Sum(terms...), cheap
}

// sample returns a table of a term on every node and level where they are few, and otherwise on an even spread of them.
func (e *Equation) sample(g *grid.Grid, term Term, cheap bool) (*Table, []float64) {
	uses, budget := term.Uses(), 3e5
	if !cheap {
		budget = 2e4 / math.Pow(6, float64(len(e.Controls)))
	}
	varying := 0.0
	for k := range e.States {
		varying += float64(uses >> k & 1)
	}
	count := 1
	if uses&formula.Clock != 0 {
		count = min(g.Steps, max(2, int(math.Pow(budget, 1/(varying+1))))) + 1
	}
	nodes := make([][]int, len(e.States))
	for k := range nodes {
		if nodes[k] = []int{0}; uses>>k&1 != 0 {
			nodes[k] = g.Axes[k].Spread(max(2, int(math.Pow(budget/float64(count), 1/varying))))
		}
	}
	var times []float64
	for i := range count {
		times = append(times, g.Time(int(math.Round(float64(g.Steps)*float64(i)/float64(max(1, count-1))))))
	}
	return NewTable(g.Lattice(nodes), term), times
}

// SampledCFL is Δt·sup [Σₖ (|fₖ|/Δxₖ + 2dₖ/Δxₖ²) + λ], on a large mesh over some of its nodes and levels.
// It passes over nodes where that is not finite, which a step names.
func (e *Equation) SampledCFL(g *grid.Grid, central bool) (cfl float64) {
	term, cheap := e.courant(g, central)
	table, times := e.sample(g, term, cheap)
	for _, t := range times {
		cfl = max(cfl, -table.Extent(t).Lo)
	}
	return cfl
}

// BoundCFL is at least the CFL number, from bounds on the formulas alone.
func (e *Equation) BoundCFL(g *grid.Grid) float64 {
	most := func(f Formula) float64 { return f.OrZero().Bounds(e.Parts.Box).Magnitude() }
	bound := most(e.Discount)
	for k, s := range e.States {
		dx := g.Axes[k].Dx
		bound += most(s.Dynamics)/dx + 2*most(s.Diffusion)/dx/dx
	}
	return bound * g.Dt
}

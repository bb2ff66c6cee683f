package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A remainder is the nodes of a row that a shortcut has left to a slower method, gathered into a row of their own.
// It serves one goroutine.
type remainder struct {
	Row
	nodes []int
	// inputs are the rows of V that the slower method reads. Its coefficients start at first.
	inputs  []int
	first   int
	scratch [][]float64
}

func (b *builder) remainders(of block, coefficients []*formula.Expr) func() *remainder {
	inputs, first := append(of.inputs(), centreInput), len(b.coefficients)
	b.coefficients, b.staged = append(b.coefficients, coefficients...), true
	return func() *remainder {
		return &remainder{Row: Row{Coefficients: make([][]float64, len(coefficients))}, inputs: inputs, first: first, scratch: NewRows(len(inputs) + len(coefficients))}
	}
}

// inputs lists the derivatives of V that a block reads.
func (b block) inputs() (list []int) {
	for _, k := range b.axes {
		list = append(list, minus(k).Index(), plus(k).Index())
	}
	for k := range formula.MaxStates {
		if b.cost.Uses&bend(k).Uses != 0 {
			list = append(list, bend(k).Index())
		}
	}
	return list
}

// gather takes the nodes at which h is NaN, and reports whether there are any.
func (r *remainder) gather(row *Row, h []float64) bool {
	r.nodes, r.Stop = r.nodes[:0], row.Stop
	for node, h := range h {
		if math.IsNaN(h) {
			r.nodes = append(r.nodes, node)
		}
	}
	if len(r.nodes) == 0 {
		return false
	}
	pick := func(into, from []float64) []float64 {
		if len(from) == 1 {
			return from
		}
		for i, node := range r.nodes {
			into[i] = from[node]
		}
		return into[:len(r.nodes)]
	}
	for i, input := range r.inputs {
		*r.input(input) = pick(r.scratch[i], *row.input(input))
	}
	for i := range r.Coefficients {
		r.Coefficients[i] = pick(r.scratch[len(r.inputs)+i], row.Coefficients[r.first+i])
	}
	return true
}

func (r *remainder) scatter(into, from []float64) {
	for i, node := range r.nodes {
		into[node] = from[i]
	}
}

// withShortcut is the minimum of a term over a block. A shortcut gives it where it can prove it, and NaN elsewhere.
func (b *builder) withShortcut(slower term, of block, newShortcut func() func(*Row) []float64) func() pass {
	minimum := (&Hamiltonian{free: zero, terms: []term{slower}}).minimum(1, b.dx)
	newRemainder := b.remainders(of, minimum.Coefficients)
	return addPass(b.dt, func() func(*Row) []float64 {
		shortcut, add, rest, scratch := newShortcut(), minimum.New(), newRemainder(), NewRows(2)
		return func(row *Row) []float64 {
			least := scratch[0][:len(row.Centre)]
			if kernel.Fill(least, shortcut(row)); rest.gather(row, least) {
				add(scratch[1][:len(rest.nodes)], Zeros, &rest.Row)
				rest.scatter(least, scratch[1])
			}
			return least
		}
	})
}

// withChoices is the minimiser of a term over a block. A shortcut sets it, and returns a row that is NaN where it may be wrong.
func (b *builder) withChoices(slower term, of block, newShortcut func() func(a [][]float64, row *Row) []float64) func() Chooser {
	argmin := (&Hamiltonian{terms: []term{slower}}).Argmin(b.dx)
	newRemainder, controls := b.remainders(of, argmin.Coefficients), indices(of.controls)
	return func() Chooser {
		shortcut, choose, rest := newShortcut(), argmin.New(), newRemainder()
		quick, slow := NewRows(formula.MaxControls), NewRows(formula.MaxControls)
		return func(a [][]float64, row *Row) {
			if rest.gather(row, shortcut(cutRows(quick, len(row.Centre)), row)) {
				choose(cutRows(slow, len(rest.nodes)), &rest.Row)
			}
			for _, j := range controls {
				rest.scatter(quick[j], slow[j])
				copy(a[j], quick[j])
			}
		}
	}
}

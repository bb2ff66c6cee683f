package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
)

// Row is V on up to formula.MaxRow nodes and on their neighbours along each axis.
type Row struct {
	Centre      []float64
	Left, Right [formula.MaxStates][]float64
	// Bend is the second difference of V, on each axis whose diffusion is not the constant 0.
	Bend [formula.MaxStates][]float64
	// Coefficients starts with the operator's Coefficients at these nodes.
	Coefficients [][]float64
	// Stop, once closed, lets a slow method return with its output unfinished.
	Stop <-chan struct{}
}

func (r *Row) stopped() bool { return par.Stopped(r.Stop) }

// Zeros is the longest row of zeros. It must stay so.
var Zeros = kernel.NewRow(formula.MaxRow)

// An Adder sets out to acc + Δt·min H. out may be acc, and no other input. It serves one goroutine.
type Adder func(out, acc []float64, row *Row)

// A Chooser sets a[j] to the jth component of the minimiser. It serves one goroutine.
type Chooser func(a [][]float64, row *Row)

// A pass sets out to acc + base + Δt·(the minimum of its terms).
type pass func(out, acc, base []float64, row *Row)

// Operator is the minimum or the minimiser on one mesh.
type Operator[F Adder | Chooser] struct {
	// Coefficients are the functions of x and t whose rows the caller supplies.
	Coefficients []*formula.Expr
	New          func() F
	// OneLoop tells that each node is written after all of it has been read, so the output may be a neighbouring row.
	OneLoop bool
}

// A builder collects what the terms need on one mesh.
type builder struct {
	dt           float64
	dx           []float64
	coefficients []*formula.Expr
	// base is added at every node, whatever V is. least is the sum of the terms whose minimum is a formula of its derivatives.
	base, least       *formula.Expr
	quadratic, linear []evenAxis
	steered           []steeredAxis
	// staged tells that some term runs a compiled formula, and so more than one loop.
	staged bool
}

func (b *builder) coefficient(e *formula.Expr) int {
	b.coefficients = append(b.coefficients, e)
	return len(b.coefficients) - 1
}

// guard makes the result NaN where one of parts is not finite, which a clamp could otherwise hide.
func (b *builder) guard(parts ...*formula.Expr) {
	for _, part := range parts {
		b.base = formula.Add(b.base, formula.Sub(part, part))
	}
}

// add puts Δt times a formula into the minimum.
func (b *builder) add(least *formula.Expr) {
	if least.Uses&formula.Inputs == 0 {
		b.base = formula.Add(b.base, formula.Scale(b.dt, least))
	} else {
		b.least = formula.Add(b.least, least)
	}
}

// addPass returns a pass that adds scale times a row.
func addPass(scale float64, newTerm func() func(*Row) []float64) func() pass {
	factor := []float64{scale}
	return func() pass {
		term := newTerm()
		return func(out, acc, base []float64, row *Row) { kernel.AddProduct(out, acc, base, term(row), factor) }
	}
}

// Minimum returns Δt·min H for a mesh.
func (h *Hamiltonian) Minimum(dt float64, dx []float64) Operator[Adder] {
	operator := h.minimum(dt, dx)
	if newAdder := operator.New; h.constrained {
		operator.New = func() Adder {
			add := newAdder()
			return func(out, acc []float64, row *Row) {
				add(out, acc, row)
				kernel.AddProduct(out, out, kernel.Zero, out, kernel.Zero) // +Inf becomes NaN
			}
		}
	}
	return operator
}

// minimum is +Inf where no control is admitted.
func (h *Hamiltonian) minimum(dt float64, dx []float64) Operator[Adder] {
	b := &builder{dt: dt, dx: dx, base: zero, least: zero}
	b.add(h.free)
	var makers []func() pass
	for _, t := range h.terms {
		if maker := t.minimum(b); maker != nil {
			makers = append(makers, maker)
		}
	}
	makers = slices.Concat(b.steeredPasses(), makers, b.evenPasses())
	if !b.least.Is(0) {
		newEvaluator := b.onRows(0, b.least)
		makers = append(makers, addPass(dt, func() func(*Row) []float64 {
			evaluate := newEvaluator()
			return func(row *Row) []float64 { return evaluate(row, nil)[0] }
		}))
	}
	if len(makers) == 0 {
		makers = append(makers, stateless[pass](func(out, acc, base []float64, _ *Row) { kernel.Add(out, acc, base) }))
	}
	base := b.coefficient(b.base)
	oneLoop := len(makers) == 1 && !b.staged
	return Operator[Adder]{Coefficients: b.coefficients, OneLoop: oneLoop, New: func() Adder {
		passes := makeAll(makers)
		first, rest := passes[0], passes[1:]
		return func(out, acc []float64, row *Row) {
			first(out, acc, row.Coefficients[base], row)
			for _, add := range rest {
				add(out, out, kernel.Zero, row)
			}
		}
	}}
}

// Argmin returns the minimiser of H, by the tie rule, for a mesh.
func (h *Hamiltonian) Argmin(dx []float64) Operator[Chooser] {
	b := &builder{dt: 1, dx: dx}
	var makers []func() Chooser
	for _, t := range h.terms {
		if maker := t.argmin(b); maker != nil {
			makers = append(makers, maker)
		}
	}
	return Operator[Chooser]{Coefficients: b.coefficients, New: func() Chooser {
		choosers := makeAll(makers)
		return func(a [][]float64, row *Row) {
			for _, choose := range choosers {
				choose(a, row)
			}
		}
	}}
}

func stateless[F any](f F) func() F { return func() F { return f } }

func makeAll[F any](makers []func() F) (made []F) {
	for _, maker := range makers {
		made = append(made, maker())
	}
	return made
}

func cutRows(rows [][]float64, n int) [][]float64 {
	for i := range rows {
		rows[i] = rows[i][:n]
	}
	return rows
}

// NewRows returns count rows of the greatest length.
func NewRows(count int) [][]float64 {
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = kernel.NewRow(formula.MaxRow)
	}
	return rows
}

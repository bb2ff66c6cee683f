package hamiltonian

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// drift is an axis that no control moves.
type drift struct {
	axis int
	f    *formula.Expr
	// barrier is +Inf where f leaves a constrained end, and otherwise 0.
	barrier *formula.Expr
}

func (drift) summary() summary               { return summary{} }
func (drift) argmin(*builder) func() Chooser { return nil }
func (d drift) least() *formula.Expr         { return formula.Add(upwind(d.axis, d.f), d.barrier) }

func (d drift) minimum(b *builder) func() pass {
	if d.f.Is(0) {
		return nil
	}
	b.add(d.barrier)
	k, courant := d.axis, b.coefficient(formula.Scale(b.dt/b.dx[d.axis], d.f))
	return stateless[pass](func(out, acc, base []float64, row *Row) {
		kernel.Drift(out, acc, base, row.Centre, row.Left[k], row.Right[k], row.Coefficients[courant])
	})
}

// diffusion is that of an axis, where no control changes it.
type diffusion struct {
	axis int
	d    *formula.Expr
}

func (diffusion) summary() summary               { return summary{} }
func (diffusion) argmin(*builder) func() Chooser { return nil }
func (d diffusion) least() *formula.Expr         { return formula.Mul(d.d, bend(d.axis)) }

func (d diffusion) minimum(b *builder) func() pass {
	k, weight := d.axis, b.coefficient(formula.Scale(b.dt/(b.dx[d.axis]*b.dx[d.axis]), d.d))
	return stateless[pass](func(out, acc, base []float64, row *Row) {
		kernel.AddProduct(out, acc, base, row.Bend[k], row.Coefficients[weight])
	})
}

// fixed is a control that leaves no choice, or whose choice changes nothing.
type fixed struct {
	control int
	value   float64
	finite  bool
}

func (fixed) least() *formula.Expr         { return zero }
func (fixed) minimum(*builder) func() pass { return nil }

func (f fixed) summary() summary {
	if f.finite {
		return summary{methods: []string{byEnumeration}}
	}
	return summary{methods: []string{byClosedForm}}
}

func (f fixed) argmin(*builder) func() Chooser {
	value := []float64{f.value}
	return stateless[Chooser](func(a [][]float64, _ *Row) { kernel.Fill(a[f.control], value) })
}

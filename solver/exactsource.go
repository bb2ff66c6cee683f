package solver

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// exactSource reads the exact solution. Each of its formulas is a row times a factor, so one such as x²·tanh(t) computes no row at all.
type exactSource struct{ programmed }

var ones = slices.Repeat([]float64{1}, formula.MaxRow)

func newExactSource(e *equation.Equation, g Grid, want Selection, lattice formula.Lattice) source {
	s, outputs := &exactSource{programmed{want: want, layout: g.layout}}, []*formula.Expr{e.Value.Expr}
	if want.Slopes {
		outputs = append(outputs, e.ExactGradient()...)
	}
	switch {
	case want.Control && e.Control == nil:
		s.control = e.ExactControl()
	case want.Control:
		outputs = append(outputs, e.ExactControl().Coefficients...)
	}
	first := len(s.control.Coefficients)
	all := formula.WithReciprocals(slices.Concat(s.control.Coefficients, outputs)...)
	for i := range outputs {
		rest, factor := formula.Factored(all[first+i])
		all[first+i] = rest
		all = append(all, factor)
	}
	s.bind(e, lattice, g.threads, all)
	return s
}

func (x *exactSource) read(worker int, node formula.Index, offset, n int) *Sample {
	s := x.samplers.Of(worker)
	x.evaluate(s, x.instant, &node, n)
	for i, factor := range s.factors {
		if factor != 1 {
			kernel.Mul(grid.Room(&s.products[i], n), s.parts[i], s.factors[i:i+1])
			s.parts[i], s.factors[i] = s.products[i][:n], 1
		}
	}
	return s.ofParts(offset)
}

// evaluate sets a sampler's parts and their factors.
func (x *exactSource) evaluate(s *sampler, instant formula.Instant, node *formula.Index, n int) {
	if count := 1 + len(s.Dplus) + len(s.A); s.parts == nil {
		s.parts, s.products, s.factors = make([][]float64, count), make([][]float64, count), slices.Repeat([]float64{1}, count)
	}
	coefficients := s.rows.Evaluate(instant, node, n)
	outputs := coefficients[len(x.control.Coefficients):]
	stated := len(outputs) / 2
	for i, row := range outputs[:stated] {
		if s.parts[i], s.factors[i] = row, outputs[stated+i][0]; len(row) < n {
			s.parts[i], s.factors[i] = ones[:n], row[0]*s.factors[i]
		}
	}
	if s.choose != nil {
		for i := stated; i < len(s.parts); i++ {
			s.parts[i] = grid.Room(&s.products[i], n)
		}
		s.row.Coefficients, s.row.Stop = coefficients, x.stop
		s.choose(s.parts[stated:], &s.row)
	}
}

func (s *sampler) ofParts(offset int) *Sample {
	s.Offset, s.V = offset, s.parts[0]
	for k := range s.Dplus {
		s.Dplus[k], s.Dminus[k] = s.parts[1+k], s.parts[1+k]
	}
	for j := range s.A {
		s.A[j] = s.parts[1+len(s.Dplus)+j]
	}
	return &s.Sample
}

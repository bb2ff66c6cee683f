package solver

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

type namedExpr struct {
	name string
	expr *formula.Expr
}

func (m *model) terminalName() string {
	if m.Exact.Manufactured {
		return "reference.value"
	}
	return "cost.terminal"
}

// data are the formulas of H.
func (m *model) data() []namedExpr {
	var all []namedExpr
	for k, f := range m.parts.Dynamics {
		all = append(all, namedExpr{"the dynamics of " + m.stateName(k), f})
	}
	return append(all, namedExpr{"cost.running", m.parts.Running})
}

func (m *model) exactFormulas() []namedExpr {
	all := []namedExpr{{"reference.value", m.value}}
	for k, slope := range m.gradient {
		name := "reference.gradient"
		if m.Exact.Gradient == nil {
			name = "the derivative of reference.value by " + m.stateName(k)
		}
		all = append(all, namedExpr{name, slope})
	}
	for _, a := range m.control {
		all = append(all, namedExpr{"reference.control", a})
	}
	if m.Exact.Manufactured {
		all = append(all, namedExpr{"the derivative of reference.value by t", m.value.Derivative(formula.Time())})
	}
	return all
}

// place writes a state, a control and a time.
func (m *model) place(x, a []float64, t float64) string {
	var parts []string
	for k, value := range x {
		parts = append(parts, fmt.Sprintf("%s = %.6g", m.stateName(k), value))
	}
	for j, value := range a {
		parts = append(parts, fmt.Sprintf("%s = %.6g", m.controlName(j), value))
	}
	return strings.Join(append(parts, fmt.Sprintf("t = %.6g", t)), ", ")
}

func (m *model) notFinite(name string, value float64, x, a []float64, t float64) error {
	return fmt.Errorf("%s is %g at %s; make it finite there, or keep that point out of the ranges", name, value, m.place(x, a, t))
}

// someControls lists allowed controls, with the ends of the ranges and 0 among them.
func (m *model) someControls(count int) (controls [][]float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range count {
		a, squares := make([]float64, len(m.Controls)), 0.0
		for j, c := range m.Controls {
			if c.Values != nil {
				a[j] = c.Values[random.IntN(len(c.Values))]
			} else {
				scanned := c.Min + (c.Max-c.Min)/128*float64(random.IntN(129))
				a[j] = []float64{min(max(0, c.Min), c.Max), c.Min, c.Max, scanned, scanned}[min(i, random.IntN(5))]
			}
			squares += a[j] * a[j]
		}
		if m.ControlRadius == 0 || math.Sqrt(squares) <= m.ControlRadius {
			controls = append(controls, a)
		}
	}
	return controls
}

// blame finds the formula that has made a quantity not finite at a node. It tries the suspects first.
func (m *model) blame(quantity string, x []float64, t float64, suspects ...namedExpr) error {
	if suspects = append(suspects, m.data()...); m.Exact.Manufactured {
		suspects = append(suspects, m.exactFormulas()...)
	}
	controls := m.someControls(2000)
	for _, suspect := range suspects {
		tried := controls
		if suspect.expr.Uses&formula.Controls == 0 {
			tried = [][]float64{nil}
		}
		for _, a := range tried {
			if value := suspect.expr.At(x, a, t); !finite(value) {
				return m.notFinite(suspect.name, value, x, a, t)
			}
		}
	}
	return fmt.Errorf("%s overflows at %s, where the dynamics and cost.running are finite; rescale the costs, or try a smaller dt_per_dx or another boundary",
		quantity, m.place(x, nil, t))
}

// explain names the cause of the first number in the samples that is not finite.
func explain(probes []*Probe, samples []*Sample) error {
	for i, p := range probes {
		s, sample := p.solver, samples[i]
		for _, row := range slices.Concat([][]float64{sample.V}, sample.Dplus, sample.Dminus, sample.A) {
			bad := kernel.FirstNonFinite(row)
			if bad < 0 {
				continue
			}
			var suspects []namedExpr
			if p.want.Exact {
				suspects = s.model.exactFormulas()
			}
			return s.model.blame("the solution", p.lattice.Point(p.lattice.Node(sample.Offset+bad)), p.time(), suspects...)
		}
	}
	return errors.New("the error overflows; rescale the costs, or check the reference")
}

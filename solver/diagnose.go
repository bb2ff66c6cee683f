package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// Diagnose returns a warning for each likely mistake that shows without solving: an exact solution that
// is none, and data that jump across a periodic seam.
func (p *Problem) Diagnose() ([]string, error) {
	m, err := newModel(*p, Settings{})
	if err != nil {
		return nil, err
	}
	var warnings []string
	if m.value != nil {
		warnings = m.checkExact()
	}
	for k, s := range p.States {
		if s.Boundary.cyclic() {
			warnings = append(warnings, m.checkSeam(k))
		}
	}
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" }), nil
}

// irregular spreads points over a range so that none falls on a kink at a round number.
func irregular(lo, hi float64, count, variant int) (points []float64) {
	_, shift := math.Modf(math.Phi * float64(variant+1))
	for i := range count {
		points = append(points, lo+(hi-lo)*(float64(i)+shift)/float64(count))
	}
	return points
}

func (m *model) irregularLattice() (lattice formula.Lattice) {
	budget := 600.0
	if !m.hamiltonian.Cheap() {
		budget /= math.Pow(3, float64(len(m.Controls)-1))
	}
	for k, s := range m.States {
		count := max(2, int(math.Pow(budget, 1/float64(len(m.States)))))
		lattice = append(lattice, formula.Axis{State: k, Nodes: irregular(s.Min, s.Max, count, k)})
	}
	return lattice
}

// A mismatch gathers the gaps between two things that should be equal.
type mismatch struct {
	gaps       []float64
	scale, gap float64
	x          []float64
	t          float64
}

func (mm *mismatch) add(got, want float64, x []float64, t float64) {
	if !finite(got, want) {
		return // solving names it
	}
	gap := math.Abs(got - want)
	mm.gaps, mm.scale = append(mm.gaps, gap), max(mm.scale, math.Abs(got), math.Abs(want))
	if gap > mm.gap {
		mm.gap, mm.x, mm.t = gap, x, t
	}
}

// isReal tells a mistake from round-off, and from a point or two that lie on a kink.
func (mm *mismatch) isReal() bool {
	count := 0
	for _, gap := range mm.gaps {
		if gap > 1e-6*mm.scale {
			count++
		}
	}
	return count > len(mm.gaps)/1000
}

func (m *model) checkExact() []string {
	lattice, rate, derived := m.irregularLattice(), m.value.Derivative(formula.Time()), m.derivedGradient()
	var equation, terminal, gradient, control mismatch
	tabulate := tabulator(lattice, nil, m.residual(1))
	for _, t := range irregular(0, m.Horizon, 5, formula.MaxStates) {
		tabulate(t, func(offset int, residuals []float64) {
			for i, residual := range residuals {
				x := lattice.Point(lattice.Node(offset + i))
				dvdt := rate.At(x, nil, t)
				equation.add(residual-dvdt, -dvdt, x, t)
				// Where ∂ₜv and H both vanish, the size of v itself says what is small.
				if v := m.value.At(x, nil, t); finite(v) {
					equation.scale = max(equation.scale, 1e-3*math.Abs(v)/m.Horizon)
				}
				for k := range m.Exact.Gradient {
					gradient.add(m.gradient[k].At(x, nil, t), derived[k].At(x, nil, t), x, t)
				}
				if m.control != nil {
					control.add(m.hAtExactControl(x, t, derived), residual-dvdt, x, t)
				}
			}
		})
	}
	for i := range lattice.Size() {
		x := lattice.Point(lattice.Node(i))
		terminal.add(m.value.At(x, nil, m.Horizon), m.terminal.At(x, nil, m.Horizon), x, m.Horizon)
	}
	control.scale, terminal.scale = max(control.scale, equation.scale), max(terminal.scale, 1e-6*equation.scale*m.Horizon)
	if m.Exact.Manufactured {
		equation = mismatch{}
	}
	return []string{
		m.warn(equation, "reference.value does not satisfy the equation: ∂v/∂t + min[f·∇v + g] is off by %.3g at %s; "+
			"correct it, the dynamics or the cost, or set manufactured = true"),
		m.warn(terminal, "reference.value does not meet the terminal cost: they differ by %.3g at %s; correct one of them"),
		m.warn(gradient, "reference.gradient is not the gradient of reference.value: it is off by %.3g at %s; correct it, or leave it out to have it derived"),
		m.warn(control, "reference.control is not the best allowed control: H is off its minimum by %.3g at %s; correct it, or leave it out to have it derived"),
	}
}

func (m *model) hAtExactControl(x []float64, t float64, gradient []*formula.Expr) float64 {
	var a []float64
	for _, component := range m.control {
		a = append(a, component.At(x, nil, t))
	}
	h := m.parts.Running.At(x, a, t)
	for k, f := range m.parts.Dynamics {
		h += f.At(x, a, t) * gradient[k].At(x, nil, t)
	}
	return h
}

func (m *model) warn(mm mismatch, format string) string {
	if !mm.isReal() {
		return ""
	}
	return fmt.Sprintf(format, mm.gap, m.place(mm.x, nil, mm.t))
}

func (m *model) checkSeam(k int) string {
	state, lattice := m.States[k], m.irregularLattice()
	data := append([]namedExpr{{m.terminalName(), m.terminal}}, m.data()...)
	if m.Exact.Manufactured {
		data[0].expr = m.value
	}
	controls, times := m.someControls(64), irregular(0, m.Horizon, 5, formula.MaxStates)
	for _, datum := range data {
		var jump mismatch
		for i := 0; datum.expr.Uses>>k&1 != 0 && len(controls) > 0 && i < 200; i++ {
			x, a, t := lattice.Point(lattice.Node(i*7919%lattice.Size())), controls[i%len(controls)], times[i%len(times)]
			if datum.expr.Uses&formula.Clock == 0 {
				t = m.Horizon
			}
			inside := datum.expr.At(x, a, t)
			x[k] = state.Min
			atMin := datum.expr.At(x, a, t)
			x[k] = state.Max
			if jump.add(atMin, datum.expr.At(x, a, t), x, t); finite(inside) {
				jump.scale = max(jump.scale, math.Abs(inside))
			}
		}
		if jump.isReal() {
			return fmt.Sprintf("%s jumps by %.3g across the periodic seam of %s, at %s, which lowers the order; "+
				`make the data periodic, or use boundary = "neumann"`, datum.name, jump.gap, m.stateName(k), m.place(jump.x, nil, jump.t))
		}
	}
	return ""
}

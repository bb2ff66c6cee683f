package solver

import (
	"context"

	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/lines"
)

// Runge–Kutta methods, as package lines takes them.
var (
	euler = []lines.Stage{{Weight: 1}}
	ssp2  = []lines.Stage{{Weight: 1}, {At: 1, Weight: 0.5}}
	ssp3  = []lines.Stage{{Weight: 1}, {At: 1, Weight: 0.25}, {At: 0.5, Weight: 2.0 / 3}}
	rk4   = []lines.Stage{{Weight: 0.5, Share: 1.0 / 6}, {At: 0.5, Weight: 0.5, Share: 1.0 / 3}, {At: 0.5, Weight: 1, Share: 1.0 / 3}, {At: 1, Share: 1.0 / 6}}
)

// differences is the engine of every scheme that takes one-sided differences in space and Runge–Kutta steps in time.
type differences struct {
	lines.Scheme
	// order is the formal one, or 0. effort is the cost of an update, in those of the upwind scheme.
	order, effort, mayOvershoot float64

	equation *equation.Equation
}

// solving fits the scheme to an equation.
func (d differences) solving(e *equation.Equation, method Method) (engine, error) {
	d.equation, d.Central = e, d.Central || e.Hamiltonian.Given()
	switch {
	case e.Stationary():
		return nil, refuseStationary(method)
	case d.Central && e.Confined():
		return nil, refuse(method, "takes central differences, which a constrained end does not have; use upwind or an ENO scheme")
	}
	return &d, nil
}

func (d *differences) overshoot() float64 { return d.mayOvershoot }

func (d *differences) estimate(g Grid) Estimate {
	e := Estimate{CFL: d.CFL(d.equation, g.layout), Memory: 8 * d.Memory(d.equation, g.layout), Order: d.order, Effort: d.effort,
		Control: len(d.equation.Controls) > 0, Slopes: true}
	if d.Limited && e.CFL > equation.CFLLimit {
		e.Unstable = d.equation.LongStep(e.CFL, g.layout)
	}
	e.ProbeMemory = 8 * g.layout.Cached(d.equation.Argmin(g.Dx).Coefficients...)
	return e.minimisedAs(d.equation)
}

func (d *differences) start(g Grid) (stepper, error) {
	s, err := d.Start(d.equation, g.layout, g.threads)
	if err != nil {
		return nil, err
	}
	return &rowStepper{s, newRowReading(d.equation, &d.Scheme, s.Ghosts, g.threads)}, nil
}

// A rowStepper can read A and the slopes on any nodes, without computing them on all.
type rowStepper struct {
	*lines.Stepper
	*rowReading
}

func (r *rowReading) control(ctx context.Context, out [][]float64, v []float64, level int) error {
	if r.equation.Hamiltonian.Given() {
		return fault("Hamiltonian", 0, "a Hamiltonian formula has no control A; measure V, or state the dynamics and the controls")
	}
	return r.readAll(ctx, Selection{Control: true}, out, v, level)
}

func (r *rowReading) slopes(ctx context.Context, out [][]float64, v []float64, level int) error {
	return r.readAll(ctx, Selection{Slopes: true}, out, v, level)
}

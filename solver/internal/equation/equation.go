// Package equation is a problem as expressions: its terms as operators on rows of nodes, what it sets V to after a
// step, and the conditions under which a step is valid. It knows no scheme.
package equation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A Formula is one part of a problem. Its Expr is nil if the problem leaves it out.
type Formula struct {
	*formula.Expr
	// Name is what messages call it, and Fault makes an error that points to it.
	Name  string
	Fault func(format string, args ...any) error
}

// Given tells whether the problem has the formula.
func (f Formula) Given() bool { return f.Expr != nil }

// Zero tells whether the formula is left out or 0.
func (f Formula) Zero() bool { return f.Expr == nil || f.Is(0) }

// OrZero is the formula, or 0 if it is left out.
func (f Formula) OrZero() *formula.Expr {
	if f.Expr == nil {
		return formula.Const(0)
	}
	return f.Expr
}

// A State is one axis.
type State struct {
	Name string
	grid.Range
	// Held is the value of the ends that hold one.
	Dynamics, Diffusion, Held Formula
	// Fault makes an error that points to the axis's boundary.
	Fault func(format string, args ...any) error
}

// A Control takes the Values or, if they are nil, any in the interval.
type Control struct {
	Name string
	formula.Interval
	Values             []float64
	Maximise, Periodic bool
}

// Equation is a valid problem. Analyse must be called once its fields are set.
type Equation struct {
	States   []State
	Controls []Control
	Balls    []hamiltonian.Ball
	// V is given as Start at the time First, and is computed towards Last. Both are 0 if it is stationary.
	First, Last float64
	// Hamiltonian, if it is given, has the slopes and then v as its inputs.
	Start, Running, Hamiltonian, Discount, Exit, AtLeast, AtMost Formula

	// Value is the exact solution. Gradient and Control are nil unless they were given.
	Value             Formula
	Gradient, Control []Formula
	Manufactured      bool

	Minimiser hamiltonian.Method
	// LongStep is the error of a step past the CFL limit.
	LongStep func(cfl float64, g *grid.Grid) error

	// Parts are what the minimum over the controls is made of, and Minimum is that with no state constraint.
	Parts   hamiltonian.Problem
	Minimum *hamiltonian.Hamiltonian
}

// Analyse finds the structure of the minimum over the controls.
func (e *Equation) Analyse() {
	p := hamiltonian.Problem{Running: e.Running.OrZero(), Balls: e.Balls, Method: e.Minimiser}
	p.Box.Time = formula.Interval{Hi: e.Horizon()}
	for _, s := range e.States {
		p.Dynamics, p.Box.States = append(p.Dynamics, s.Dynamics.OrZero()), append(p.Box.States, formula.Interval{Lo: s.Min, Hi: s.Max})
		if e.Diffuses() {
			p.Diffusion = append(p.Diffusion, s.Diffusion.OrZero())
		}
	}
	for j, c := range e.Controls {
		p.Box.Controls, p.Values = append(p.Box.Controls, c.Interval), append(p.Values, c.Values)
		if c.Maximise {
			p.Maximise |= formula.Control(j).Uses
		}
	}
	e.Parts, e.Minimum = p, hamiltonian.Analyse(p)
}

// Horizon is the length of time, which is 0 for a stationary problem.
func (e *Equation) Horizon() float64 { return math.Abs(e.Last - e.First) }

// Stationary tells whether V has no time.
func (e *Equation) Stationary() bool { return e.First == e.Last }

// Diffuses tells whether any axis has diffusion.
func (e *Equation) Diffuses() bool {
	return slices.ContainsFunc(e.States, func(s State) bool { return !s.Diffusion.Zero() })
}

// Has tells whether any end has such a rule.
func (e *Equation) Has(such func(*grid.Rule) bool) bool {
	return slices.ContainsFunc(e.States, func(s State) bool { return such(s.Ends[0]) || such(s.Ends[1]) })
}

// Confined tells whether any end constrains the state.
func (e *Equation) Confined() bool { return e.Has(func(r *grid.Rule) bool { return r.Confining }) }

// ReadsExact tells whether the exact solution decides V: as a source, or past an end.
func (e *Equation) ReadsExact() bool {
	return e.Manufactured || e.Has(func(r *grid.Rule) bool { return r.Known })
}

// Grid lays a mesh over the domain.
func (e *Equation) Grid(cells []int, steps int) *grid.Grid {
	var domain []grid.Range
	for _, s := range e.States {
		domain = append(domain, s.Range)
	}
	return grid.New(domain, cells, e.First, e.Last, steps)
}

// Ghosts continues V past the ends of a grid.
func (e *Equation) Ghosts(g *grid.Grid, radius int) *grid.Ghosts {
	return grid.NewGhosts(g, radius, e.Value.Expr, func(value float64, x []float64, t float64) error {
		outside := e.Value
		outside.Name += ", which an exact boundary reads outside the domain,"
		return e.NotFinite(outside, value, x, nil, t)
	})
}

func given(formulas ...Formula) []Formula {
	return slices.DeleteFunc(formulas, func(f Formula) bool { return !f.Given() })
}

// Data are the formulas that a step evaluates.
func (e *Equation) Data() []Formula { return given(e.data()...) }

func (e *Equation) data() (all []Formula) {
	for _, s := range e.States {
		all = append(all, s.Dynamics, s.Diffusion)
	}
	return append(all, e.Running, e.Hamiltonian, e.Discount)
}

// Limits are the formulas that V is set to after a step.
func (e *Equation) Limits() []Formula { return given(e.limits()...) }

func (e *Equation) limits() []Formula {
	all := []Formula{e.AtLeast, e.AtMost}
	for _, s := range e.States {
		all = append(all, s.Held)
	}
	return all
}

// Changes tells whether anything in a step depends on the time.
func (e *Equation) Changes() bool {
	ofTime := func(f Formula) bool { return f.Uses&formula.Clock != 0 }
	return slices.ContainsFunc(e.Data(), ofTime) || slices.ContainsFunc(e.Limits(), ofTime) || e.Manufactured && ofTime(e.Value)
}

// Exits tells whether V keeps its given value at a state.
func (e *Equation) Exits(x []float64) bool { return e.Exit.Given() && e.Exit.At(x, nil, e.First) != 0 }

// Place writes a state, a control and a time.
func (e *Equation) Place(x, a []float64, t float64) string {
	var parts []string
	for k, value := range x {
		parts = append(parts, fmt.Sprintf("%s = %.6g", e.States[k].Name, value))
	}
	for j, value := range a {
		parts = append(parts, fmt.Sprintf("%s = %.6g", e.Controls[j].Name, value))
	}
	if !e.Stationary() {
		parts = append(parts, fmt.Sprintf("t = %.6g", t))
	}
	return strings.Join(parts, ", ")
}

// Finite tells whether no number is NaN or infinite.
func Finite(numbers ...float64) bool {
	return !slices.ContainsFunc(numbers, func(x float64) bool { return x-x != 0 })
}

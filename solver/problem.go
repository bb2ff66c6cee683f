// Package solver solves the Hamilton–Jacobi–Bellman equation of a finite-horizon control problem,
//
//	∂ₜv + min over a of [f(x,a,t)·∇v + g(x,a,t)] = 0,   with v(·,T) given,
//
// backwards in time on a uniform grid. [UpwindStep] states the default scheme.
package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

// Function is a number at each state x, control a and time t.
type Function interface {
	At(x, a []float64, t float64) float64
}

// Func is a plain Go function as a Function. It is called from many goroutines, and must not keep or change x or a.
// It has no form to analyse, so its problem is minimised by search.
type Func func(x, a []float64, t float64) float64

// At calls f.
func (f Func) At(x, a []float64, t float64) float64 { return f(x, a, t) }

// Problem is a control problem with 1 to 6 states and 0 to 6 controls.
type Problem struct {
	// Horizon is T.
	Horizon  float64
	States   []State
	Controls []Control
	// ControlRadius, unless it is 0, cuts the box of controls down to the ball of this radius.
	ControlRadius float64
	// Running is g. Terminal is v(·,T); it gets no control, and is nil for a manufactured solution.
	Running, Terminal Function
	// Exact is the solution, where it is known.
	Exact Exact
}

// State is one axis of the domain.
type State struct {
	Name     string
	Min, Max float64
	Boundary Boundary
	// Dynamics is this axis's component of f.
	Dynamics Function
}

// Control takes any value from Min to Max or, if Values is not nil, only those.
type Control struct {
	Name     string
	Min, Max float64
	Values   []float64
}

// Exact is a known solution. Its functions get no control.
type Exact struct {
	Value Function
	// Gradient and Control are derived from Value if they are nil.
	Gradient, Control []Function
	// Manufactured adds to the running cost the source that makes Value the solution, and takes the terminal cost from it.
	Manufactured bool
}

// Boundary says what lies past the ends of an axis of N cells.
type Boundary string

// The boundaries, by the neighbour past the last node. The first node mirrors it.
const (
	Periodic    Boundary = "periodic"    // the first node; the axis has N nodes, and all others have N+1
	Wrap        Boundary = "wrap"        // the first node, with both ends stored
	Neumann     Boundary = "neumann"     // the last node itself
	Extrapolate Boundary = "extrapolate" // 2·V[N] − V[N−1]
	ExactValue  Boundary = "exact"       // the exact solution there
)

// Boundaries lists the boundaries.
func Boundaries() []Boundary { return []Boundary{Periodic, Wrap, Neumann, Extrapolate, ExactValue} }

func (b Boundary) cyclic() bool { return b == Periodic || b == Wrap }

const maxCombinations = 1e6

func finite(numbers ...float64) bool {
	return !slices.ContainsFunc(numbers, func(x float64) bool { return x-x != 0 })
}

// Validate reports the first fault in the problem's statement.
func (p *Problem) Validate() error {
	exact := p.Exact
	switch {
	case !(p.Horizon > 0) || !finite(p.Horizon):
		return fmt.Errorf("the horizon is %g; give a positive time", p.Horizon)
	case len(p.States) < 1 || len(p.States) > formula.MaxStates:
		return fmt.Errorf("there are %d states; give 1 to %d", len(p.States), formula.MaxStates)
	case len(p.Controls) > formula.MaxControls:
		return fmt.Errorf("there are %d controls; give at most %d", len(p.Controls), formula.MaxControls)
	case p.Running == nil:
		return errors.New("there is no running cost; give one, even if it is 0")
	case p.Terminal == nil && !exact.Manufactured:
		return errors.New("there is no terminal cost; give one, even if it is 0")
	case exact.Value == nil && (exact.Manufactured || exact.Gradient != nil || exact.Control != nil):
		return errors.New("the exact solution has no value; give reference.value")
	case exact.Gradient != nil && len(exact.Gradient) != len(p.States), slices.Contains(exact.Gradient, nil):
		return fmt.Errorf("reference.gradient needs one formula for each of the %d state(s); give them all, or none", len(p.States))
	case exact.Control != nil && len(exact.Control) != len(p.Controls), slices.Contains(exact.Control, nil):
		return fmt.Errorf("reference.control needs one formula for each of the %d control(s); give them all, or none", len(p.Controls))
	}
	for k, s := range p.States {
		switch name := p.stateName(k); {
		case !(s.Min < s.Max) || !finite(s.Max-s.Min):
			return fmt.Errorf("the range of %s is [%g, %g]; give two finite numbers, the smaller first", name, s.Min, s.Max)
		case !slices.Contains(Boundaries(), s.Boundary):
			return fmt.Errorf("the boundary of %s is %q; choose from %v", name, s.Boundary, Boundaries())
		case s.Boundary == ExactValue && exact.Value == nil:
			return fmt.Errorf("the boundary of %s is exact, and there is no exact solution; give reference.value, or choose another boundary", name)
		case s.Dynamics == nil:
			return fmt.Errorf("%s has no dynamics; give them, even if they are 0", name)
		}
	}
	return p.validateControls()
}

func (p *Problem) validateControls() error {
	combinations, nearest := 1.0, 0.0
	for j, c := range p.Controls {
		limits, least := c.limits(), math.Inf(1)
		if !(limits.Lo <= limits.Hi) || !finite(limits.Hi-limits.Lo) {
			return fmt.Errorf("the control %s has no finite range or values; give a range with the smaller end first, or at least one value", p.controlName(j))
		}
		for _, value := range c.Values {
			least = min(least, math.Abs(value))
		}
		if c.Values == nil {
			least = max(0, c.Min, -c.Max)
		}
		combinations, nearest = combinations*float64(max(1, len(c.Values))), nearest+least*least
	}
	switch radius := p.ControlRadius; {
	case combinations > maxCombinations:
		return fmt.Errorf("the controls' values make %g combinations, and the limit is %g; use a range", combinations, maxCombinations)
	case !(radius >= 0) || radius > 0 && nearest > radius*radius*hamiltonian.Rim:
		return fmt.Errorf("no control lies within control_radius = %g; raise it to %g or more", radius, math.Sqrt(nearest))
	}
	return nil
}

func (c Control) limits() formula.Interval {
	switch {
	case c.Values == nil:
		return formula.Interval{Lo: c.Min, Hi: c.Max}
	case len(c.Values) == 0:
		return formula.Interval{Lo: math.NaN()}
	}
	return formula.Interval{Lo: slices.Min(c.Values), Hi: slices.Max(c.Values)}
}

func nameOr(name, prefix string, i int) string {
	if name == "" {
		return fmt.Sprint(prefix, i+1)
	}
	return name
}

func (p *Problem) stateName(k int) string   { return nameOr(p.States[k].Name, "x", k) }
func (p *Problem) controlName(j int) string { return nameOr(p.Controls[j].Name, "a", j) }

// Names returns the names of the states and the controls, with x1, a1 and so on for those that have none.
func (p *Problem) Names() (states, controls []string) {
	for k := range p.States {
		states = append(states, p.stateName(k))
	}
	for j := range p.Controls {
		controls = append(controls, p.controlName(j))
	}
	return states, controls
}

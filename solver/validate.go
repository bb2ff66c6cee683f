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

func (p *Problem) stateName(k int) string   { return nameOr(p.States[k].Name, "x", k) }
func (p *Problem) controlName(j int) string { return nameOr(p.Controls[j].Name, "a", j) }

package solver

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

const maxCombinations = 1e6

// Validate reports the first [Fault] in the problem's statement.
func (p *Problem) Validate() error {
	_, err := p.validated()
	return err
}

func (p *Problem) validated() (Problem, error) {
	bound, err := p.Bound()
	for _, check := range []func() error{bound.validateKind, bound.validateExact, bound.validateStates, bound.validateControls, bound.validateBalls, bound.validateVariables, bound.validateDerivatives} {
		if err == nil {
			err = check()
		}
	}
	return bound, err
}

func (p *Problem) validateCounts() error {
	switch {
	case !(p.Horizon > 0):
		return fault("Horizon", 0, "the horizon is %g; give a positive time", p.Horizon)
	case len(p.States) < 1 || len(p.States) > formula.MaxStates:
		return fault("States", 0, "there are %d states; give 1 to %d", len(p.States), formula.MaxStates)
	case len(p.Controls) > formula.MaxControls:
		return fault("Controls", 0, "there are %d controls; give at most %d", len(p.Controls), formula.MaxControls)
	}
	return nil
}

func (p *Problem) validateKind() error {
	given := p.Hamiltonian != nil
	switch {
	case given && (p.Running != nil || len(p.Controls) > 0 || slices.ContainsFunc(p.States, func(s State) bool { return s.Dynamics != nil })):
		return fault("Hamiltonian", 0, "a Hamiltonian takes the place of the dynamics, the controls and the running cost; remove either it or them")
	case !given && p.Running == nil:
		return fault("Running", 0, "there is no running cost; give one, even if it is 0")
	case p.Forward() && !given:
		return fault("Initial", 0, "only a Hamiltonian can run forwards from an initial value; give a terminal cost in its place")
	case p.Forward() && p.Terminal != nil:
		return fault("Initial", 0, "there is both an initial value and a terminal cost; keep the first to run forwards, or the second to run backwards")
	case given && p.Stationary():
		return fault("Hamiltonian", 0, "a stationary problem is solved along its motion, which a Hamiltonian formula does not give; state the dynamics and the controls, or give a finite horizon")
	case p.Forward() || p.Terminal != nil || p.Exact.Manufactured:
	case !p.Stationary():
		return fault("Terminal", 0, "there is no terminal cost; give one, even if it is 0")
	case p.Exit != nil:
		return fault("Terminal", 0, "the exit has no value; give it as the terminal cost, even if it is 0")
	}
	return nil
}

func (p *Problem) validateExact() error {
	switch exact := p.Exact; {
	case exact.Value == nil && (exact.Manufactured || exact.Gradient != nil || exact.Control != nil):
		return fault("Exact.Value", 0, "the exact solution has no value; give one")
	case exact.Gradient != nil && len(exact.Gradient) != len(p.States), slices.Contains(exact.Gradient, nil):
		return fault("Exact.Gradient", 0, "the exact gradient needs one formula for each of the %d state(s); give them all, or none", len(p.States))
	case exact.Control != nil && len(exact.Control) != len(p.Controls), slices.Contains(exact.Control, nil):
		return fault("Exact.Control", 0, "the exact control needs one formula for each of the %d control(s); give them all, or none", len(p.Controls))
	}
	return nil
}

func (p *Problem) validateStates() error {
	names, _ := p.Names()
	for k, s := range p.States {
		name, ends := names[k], s.rangeAndEnds().Ends
		switch low, high := ends[0], ends[1]; {
		case !(s.Min < s.Max) || !equation.Finite(s.Max-s.Min):
			return fault("States.Range", k, "the range of %s is [%g, %g]; give two finite numbers, the smaller first", name, s.Min, s.Max)
		case low == nil:
			return fault("States.Boundary", k, "the boundary of %s is %q; choose from %v", name, s.Boundary, Boundaries())
		case high == nil:
			return fault("States.Boundary", k, "the upper boundary of %s is %q; choose from %v", name, s.UpperBoundary, Boundaries())
		case low != high && (low.Cyclic || high.Cyclic):
			return fault("States.Boundary", k, "%s has a %s and a %s end, but an axis closes at both ends or at neither; give one boundary for both", name, low.Name, high.Name)
		case (low.Known || high.Known) && p.Exact.Value == nil:
			return fault("States.Boundary", k, "the boundary of %s is exact, and there is no exact solution; give its value, or choose another boundary", name)
		case (low.Held || high.Held) && p.Exact.Value == nil && s.BoundaryValue == nil:
			return fault("States.BoundaryValue", k, "the dirichlet end of %s has nothing to hold; give its boundary value, or an exact solution", name)
		case !low.Held && !high.Held && s.BoundaryValue != nil:
			return fault("States.BoundaryValue", k, "%s has no dirichlet end to hold this value; give it one, or remove the value", name)
		case (low.Confining || high.Confining) && p.Hamiltonian != nil:
			return fault("States.Boundary", k, "a constrained end admits only some controls, and a Hamiltonian formula has none; state the dynamics and controls, or choose another boundary")
		case s.Dynamics == nil && p.Hamiltonian == nil:
			return fault("States.Dynamics", k, "%s has no dynamics; give them, even if they are 0", name)
		}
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

// nearest is the least size that the control can have.
func (c Control) nearest() float64 {
	least := math.Inf(1)
	for _, value := range c.Values {
		least = min(least, math.Abs(value))
	}
	if c.Values == nil {
		return max(0, c.Min, -c.Max)
	}
	return least
}

func (p *Problem) validateControls() error {
	_, names := p.Names()
	combinations := 1.0
	for j, c := range p.Controls {
		switch limits := c.limits(); {
		case !(limits.Lo <= limits.Hi) || !equation.Finite(limits.Hi-limits.Lo):
			return fault("Controls", j, "the control %s has no finite range or values; give a range with the smaller end first, or at least one value", names[j])
		case c.Periodic && (c.Values != nil || limits.Lo == limits.Hi):
			return fault("Controls.Periodic", j, "the control %s has no range to be its period; give it one, or do not mark it as periodic", names[j])
		}
		combinations *= float64(max(1, len(c.Values)))
	}
	if combinations > maxCombinations {
		return fault("Controls", 0, "the controls' values make %g combinations, and the limit is %g; use a range", combinations, maxCombinations)
	}
	return nil
}

func (p *Problem) validateBalls() error {
	_, names := p.Names()
	field, balls := "Balls", p.Balls
	switch {
	case p.ControlRadius != 0 && len(balls) > 0:
		return fault("ControlRadius", 0, "a radius for all controls stands beside balls of some; keep one of the two")
	case p.ControlRadius != 0 && len(names) > 0:
		field, balls = "ControlRadius", []Ball{{names, p.ControlRadius}}
	}
	var taken []string
	for i, ball := range balls {
		nearest := 0.0
		for _, name := range ball.Controls {
			j := slices.Index(names, name)
			switch {
			case j < 0:
				return fault(field, i, "the ball names %q, which is no control; choose from %v", name, names)
			case slices.Contains(taken, name) && field == "Balls":
				return fault(field, i, "the control %s is named twice among the balls; put it in one", name)
			case p.Controls[j].Maximise != p.Controls[slices.Index(names, ball.Controls[0])].Maximise:
				return fault(field, i, "the controls %s and %s have different goals, and cannot share a ball; give each player a ball of its own", ball.Controls[0], name)
			}
			taken, nearest = append(taken, name), math.Hypot(nearest, p.Controls[j].nearest())
		}
		switch {
		case len(ball.Controls) == 0:
			return fault(field, i, "the ball has no controls; name some of %v", names)
		case !(ball.Radius > 0) || nearest*nearest > ball.Radius*ball.Radius*hamiltonian.Rim:
			return fault(field, i, "no control lies within the radius %g; raise it to %g or more, and above 0", ball.Radius, nearest)
		}
	}
	return nil
}

func (p *Problem) validateVariables() error {
	for _, part := range p.parts() {
		var uses formula.Uses
		if e := formula.Of(*part.function, 0); e != nil && e.Op != formula.OpCall {
			uses = e.Uses
		}
		switch {
		case uses&formula.Controls&^part.takes != 0:
			return part.fault("%s depends on a control, which it may not; remove that from the formula", part.name())
		case uses&formula.Clock != 0 && p.Stationary():
			return part.fault("%s depends on the time t, which a stationary problem does not have; remove t, or give a finite horizon", part.name())
		case uses&formula.Clock&^part.takes != 0:
			return part.fault("%s depends on the time t, which it may not; for a target that moves, use a bound", part.name())
		}
	}
	return nil
}

// validateDerivatives refuses the formulas that are differentiated, if that would make them too long.
func (p *Problem) validateDerivatives() error {
	var diffusing formula.Uses
	for k, s := range p.States {
		if s.Diffusion != nil {
			diffusing |= formula.State(k).Uses
		}
	}
	for _, part := range p.parts() {
		twice := diffusing
		if part.function == &p.Hamiltonian {
			twice = 0
		} else if part.function != &p.Exact.Value {
			continue
		}
		if e := formula.Of(*part.function, 0); e != nil {
			if err := e.CheckDerivatives(twice); err != nil {
				return part.fault("in %s: %v", part.name(), err)
			}
		}
	}
	return nil
}

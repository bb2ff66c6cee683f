package equation

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A condition is a term that should not fall below a floor. judge is asked where it does, or is NaN.
type condition struct {
	term  Term
	cheap bool
	floor float64
	judge func(value float64, x []float64, t float64) error
}

func (c *condition) check(table *Table, t float64) (err error) {
	table.Each(t, func(offset int, values []float64) {
		for i := 0; err == nil && i < len(values); i++ {
			if !(values[i] >= c.floor) {
				err = c.judge(values[i], table.Point(offset+i), t)
			}
		}
	})
	return err
}

func (e *Equation) conditions() (all []condition) {
	all = e.notNegative(e.Discount, "it is a rate of discount")
	for _, s := range e.States {
		all = append(all, e.notNegative(s.Diffusion, "it is σ²/2, and the equation has no stable solution otherwise")...)
	}
	return append(all, e.admitsAControl()...)
}

func (e *Equation) notNegative(f Formula, why string) []condition {
	if f.Zero() || f.Bounds(e.Parts.Box).Lo >= 0 {
		return nil
	}
	parts, scale := e.bare(), 0.0
	parts.Running = f.Expr
	for _, p := range e.SomePoints(64) {
		if value := f.At(p.X, p.A, p.T); Finite(value) {
			scale = max(scale, math.Abs(value))
		}
	}
	least := hamiltonian.Analyse(parts)
	return []condition{{termOf(least.Minimum(1, unitCells)), least.Cheap(), -1e-12 * scale, func(value float64, x []float64, t float64) error {
		if math.IsNaN(value) {
			return nil // a step names it
		}
		return f.Fault("%s falls to %.6g at %s, and may not be negative: %s; make it 0 or more", f.Name, value, e.Place(x, nil, t), why)
	}}}
}

func (e *Equation) admitsAControl() []condition {
	if !e.Confined() {
		return nil
	}
	parts := e.bare()
	parts.Dynamics, parts.Maximise = e.Parts.Dynamics, e.Parts.Maximise
	free := hamiltonian.Analyse(parts)
	term := termOf(e.confinedMinimum(parts, free, Step{Dt: 1, Dx: unitCells}))
	for k := range e.States {
		term.Coefficients = append(term.Coefficients, formula.State(k)) // the message needs a true node
	}
	return []condition{{term, free.Cheap(), math.Inf(-1), func(_ float64, x []float64, t float64) error {
		var fault func(string, ...any) error
		for k, s := range e.States {
			for side, rule := range s.Ends {
				switch {
				case x[k] != s.End(side):
				case rule.Held:
					return nil
				case rule.Confining && fault == nil:
					fault = s.Fault
				}
			}
		}
		if fault == nil || e.Exits(x) || e.findNotFinite(x, t, e.Data()) != nil {
			return nil
		}
		return fault("no control is admitted at %s, where every one points out of a constrained end; widen the controls, move that end, or give it another boundary",
			e.Place(x, nil, t))
	}}}
}

// SampledFault looks for a broken condition, on a large mesh at some of its nodes and levels.
func (e *Equation) SampledFault(g *grid.Grid) error {
	for _, c := range e.conditions() {
		table, times := e.sample(g, c.term, c.cheap)
		for _, t := range times {
			if err := c.check(table, t); err != nil {
				return err
			}
		}
	}
	return nil
}

// Checks hold every node of a grid to the conditions under which a step is valid.
type Checks struct {
	// Speeds is nil unless the Hamiltonian is a formula.
	Speeds *Speeds

	eachLevel []func(t float64) error
	// cfl is that of the level last checked, but for the part of the Speeds. longStep is nil if it has no limit.
	cfl      float64
	longStep func(cfl float64) error
}

// NewChecks makes at once the checks that do not depend on the time. limited imposes the CFL limit.
func (e *Equation) NewChecks(g *grid.Grid, speeds *Speeds, central, limited bool) (*Checks, error) {
	checks, lattice := &Checks{Speeds: speeds}, g.Lattice(nil)
	add := func(term Term, check func(*Table, float64) error) error {
		table := NewTable(lattice, term)
		if term.Uses()&formula.Clock != 0 {
			checks.eachLevel = append(checks.eachLevel, func(t float64) error { return check(table, t) })
		}
		return check(table, g.First)
	}
	for _, c := range e.conditions() {
		if err := add(c.term, c.check); err != nil {
			return nil, err
		}
	}
	if !limited || speeds == nil && e.BoundCFL(g) <= CFLLimit {
		return checks, nil
	}
	checks.longStep = func(cfl float64) error {
		if cfl <= CFLLimit {
			return nil
		}
		return e.LongStep(cfl, g)
	}
	term, _ := e.courant(g, central)
	return checks, add(term, func(table *Table, t float64) error {
		checks.cfl = max(0, -table.Extent(t).Lo)
		return checks.longStep(checks.cfl)
	})
}

// CheckMemory is how many numbers the checks of a grid keep at most.
func (e *Equation) CheckMemory(g *grid.Grid, central bool) (numbers float64) {
	for _, c := range e.conditions() {
		numbers += g.Cached(c.term.Coefficients...)
	}
	if term, _ := e.courant(g, central); e.BoundCFL(g) > CFLLimit {
		numbers += g.Cached(term.Coefficients...)
	}
	return numbers
}

// Level checks the step from a level. Only the Speeds read its v.
func (c *Checks) Level(v []float64, t float64) error {
	for _, check := range c.eachLevel {
		if err := check(t); err != nil {
			return err
		}
	}
	if c.Speeds == nil {
		return nil
	}
	if err := c.Speeds.Measure(v, t); err != nil || c.longStep == nil {
		return err
	}
	return c.longStep(c.cfl + CFL(c.Speeds.Most, c.Speeds.ghosts.Grid))
}

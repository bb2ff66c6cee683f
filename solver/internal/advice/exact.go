package advice

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/stationary"
)

// An exactCheck holds an exact solution to its problem, at points that avoid round numbers.
type exactCheck struct {
	*equation.Equation
	where                                          *formula.Expr
	leftOut                                        func(x []float64) bool
	change                                         *formula.Expr
	slopes, bends                                  []*formula.Expr
	someControl                                    []float64
	rate, start, limits, ends, gradient, optimised mismatch
}

func checkExact(e *equation.Equation, measured Measured) (found []Finding) {
	if !e.Value.Given() {
		return nil
	}
	found = compareExact(e, measured, nil)
	if len(found) > 0 && e.Stationary() {
		found = compareExact(e, measured, infiniteValues(e))
	}
	return found
}

// infiniteValues tells where a stationary V is infinite, from a coarse mesh. No error is measured there.
func infiniteValues(e *equation.Equation) func(x []float64) bool {
	cells := int(math.Pow(2000, 1/float64(len(e.States))))
	g := e.Grid(slices.Repeat([]int{cells}, len(e.States)), 1)
	v := make([]float64, int(g.Size()))
	if stationary.Solve(context.Background(), e, g, v) != nil {
		return nil // a solve names the cause
	}
	return func(x []float64) bool { return !equation.Finite(g.Interpolate(v, x)) }
}

func compareExact(e *equation.Equation, measured Measured, leftOut func(x []float64) bool) (found []Finding) {
	c := &exactCheck{Equation: e, where: measured.Where, leftOut: leftOut, change: e.ExactChange(), slopes: e.DerivedGradient(), bends: e.ExactBends()}
	if controls := e.SomeControls(16); len(controls) > 0 {
		c.someControl = controls[len(controls)-1]
	}
	c.sample()
	value := e.Value.Name
	report := func(m *mismatch, what, cure string) {
		if m.isReal() {
			found = append(found, Finding{"exact-solution", fmt.Sprintf("%s by %.3g at %s", what, m.gap, e.Place(m.x, nil, m.t)), cure})
		}
	}
	if !e.Manufactured {
		report(&c.rate, value+" does not satisfy the equation: it is off", "correct it or the equation, or make it a manufactured solution")
	}
	report(&c.start, fmt.Sprintf("%s does not meet %s: they differ", value, e.Start.Name), "correct one of them")
	report(&c.limits, value+" does not keep to the bounds: it is past one", "correct one of them")
	report(&c.ends, value+" does not meet the value that a dirichlet end holds: they differ", "correct one of them, or widen the range")
	if e.Gradient != nil {
		report(&c.gradient, fmt.Sprintf("%s is not the gradient of %s: it is off", e.Gradient[0].Name, value), "correct it, or leave it out to have it derived")
	}
	if e.Control != nil {
		report(&c.optimised, e.Control[0].Name+" is not the best allowed control: H is off its best", "correct it, or leave it out to have it derived")
	}
	return found
}

func (c *exactCheck) sample() {
	budget := 600.0
	if !c.Minimum.Cheap() {
		budget /= math.Pow(3, float64(len(c.Controls)-1))
	}
	var lattice formula.Lattice
	residual := c.Residual(1)
	for k, s := range c.States {
		count := max(2, int(math.Pow(budget, 1/float64(len(c.States)))))
		lattice = append(lattice, formula.Axis{State: k, Nodes: irregular(s.Min, s.Max, count, k)})
		residual.Coefficients = append(residual.Coefficients, formula.State(k)) // or the table would drop an axis that the other formulas use
	}
	table := equation.NewTable(lattice, residual)
	for _, t := range slices.Compact(irregular(0, c.Horizon(), 5, formula.MaxStates)) {
		table.Each(t, func(offset int, residuals []float64) {
			for i, residual := range residuals {
				c.at(table.Point(offset+i), t, residual)
			}
		})
	}
	for i := 0; !c.Stationary() && i < lattice.Size(); i++ {
		if x := lattice.Point(lattice.Node(i)); c.counts(x, c.First) && !c.Exits(x) {
			c.start.add(c.Value.At(x, nil, c.First), c.Clamp(c.Start.At(x, nil, c.First), x, c.First), x, c.First)
		}
	}
	c.optimised.see(c.rate.scale)
	c.start.see(1e-6*c.rate.scale*c.Horizon(), 1e-3*c.limits.scale)
	c.ends.see(100 * c.limits.scale) // a value from far away is seldom exact, and need not be
}

func (c *exactCheck) counts(x []float64, t float64) bool {
	return (c.where == nil || c.where.At(x, nil, t) != 0) && (c.leftOut == nil || !c.leftOut(x))
}

func (c *exactCheck) at(x []float64, t, residual float64) {
	if !c.counts(x, t) {
		return
	}
	v, change := c.Value.At(x, nil, t), c.change.At(x, nil, t)
	if c.Exits(x) {
		c.start.add(v, c.AtExit().At(x, nil, t), x, t)
		return
	}
	c.limits.add(v, c.Clamp(v, x, t), x, t)
	for k, slope := range c.Gradient {
		c.gradient.add(slope.At(x, nil, t), c.slopes[k].At(x, nil, t), x, t)
	}
	c.atEnds(x, t)
	// A bound may stop V from going where the equation would take it.
	nudge := math.Copysign(1e-3*c.limits.scale+1e-300, residual)
	if math.Abs(c.Clamp(v+nudge, x, t)-v) <= 1e-6*math.Abs(nudge) && (c.AtLeast.Given() || c.AtMost.Given()) {
		return
	}
	c.rate.add(residual+change, change, x, t)
	// Where the change and H both vanish, the sizes of v and of H's terms say what is small.
	if !c.Stationary() {
		c.rate.see(1e-3 * v / c.Horizon())
	}
	if !c.Hamiltonian.Given() && len(c.someControl) == len(c.Controls) {
		for _, term := range c.terms(x, c.someControl, t, v) {
			c.rate.see(1e-3 * term)
		}
	}
	if c.Control != nil {
		var a []float64
		for _, component := range c.Control {
			a = append(a, component.At(x, nil, t))
		}
		h := 0.0
		for _, term := range c.terms(x, a, t, v) {
			h += term
		}
		c.optimised.add(h, residual+change, x, t)
	}
}

// terms are those of H at a control.
func (c *exactCheck) terms(x, a []float64, t, v float64) []float64 {
	terms := []float64{c.Running.At(x, a, t), -v * c.Discount.OrZero().At(x, nil, t)}
	for k, s := range c.States {
		terms = append(terms, s.Dynamics.At(x, a, t)*c.slopes[k].At(x, nil, t), s.Diffusion.OrZero().At(x, a, t)*c.bends[k].At(x, nil, t))
	}
	return terms
}

func (c *exactCheck) atEnds(x []float64, t float64) {
	for k, s := range c.States {
		for side, rule := range s.Ends {
			onEnd := slices.Clone(x)
			if onEnd[k] = s.End(side); rule.Held && c.counts(onEnd, t) {
				c.ends.add(c.Value.At(onEnd, nil, t), s.Held.At(onEnd, nil, t), onEnd, t)
			}
		}
	}
}

package advice

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// A fit says how well the line between a formula's values on the levels follows it. Each figure is a mean over time, summed over some points.
type fit struct {
	// gap is the distance from that line, and drift the most that its integral is ever off.
	gap, drift float64
	// spread is the distance from the formula's own mean. oneStep is what the change that the levels do see costs in one step.
	spread, oneStep float64
}

// misses tells that the levels miss much of the change, or that what they miss adds up.
// No more than oneStep is the error of any Euler step, which refinement shows.
func (f fit) misses() bool {
	return f.gap > max(0.25*f.spread, f.oneStep) || f.drift > max(0.01*f.spread, f.oneStep)
}

func (f fit) unresolved() bool { return f.misses() || f.gap > 0.02*f.spread }

// samplesOf is at how many points, and at how many times for each, a formula is tried. A very long one gets fewer.
func samplesOf(f *formula.Expr) (points, times int) {
	operations := 0.0
	formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) bool) bool {
		for _, arg := range e.Args {
			recur(arg)
		}
		operations++
		return true
	})(f)
	all := int(40 * formula.MaxRow * min(1, 250*250/(operations*operations)))
	return max(all/formula.MaxRow, 1), min(max(all, 64), formula.MaxRow)
}

func fitOf(e *equation.Equation, f equation.Formula, steps int) (total fit) {
	pointCount, timeCount := samplesOf(f.Expr)
	n := float64(timeCount)
	history, random, dt := equation.History(f.Expr), rand.New(rand.NewPCG(3, 3)), e.Horizon()/float64(steps)
	times, before, after, values := make([]float64, timeCount), make([]float64, timeCount), make([]float64, timeCount), make([]float64, timeCount)
	points := e.SomePoints(pointCount)
	if f.Uses == formula.Clock {
		points = points[:min(8, len(points))]
	}
	for _, p := range points {
		for i := range times {
			times[i] = e.Horizon() * (float64(i) + random.Float64()) / n
			before[i] = math.Floor(times[i]/dt) * dt
			after[i] = min(before[i]+dt, e.Horizon())
		}
		kernel.Fill(before, history(p.X, p.A, before))
		kernel.Fill(after, history(p.X, p.A, after))
		kernel.Fill(values, history(p.X, p.A, times))
		var here fit
		mean, integral := kernel.Sum(values)/n, 0.0
		for i, t := range times {
			gap := (values[i] - before[i] - (t/dt-math.Floor(t/dt))*(after[i]-before[i])) / n
			here.gap, here.spread, integral = here.gap+math.Abs(gap), here.spread+math.Abs(values[i]-mean)/n, integral+gap
			here.drift = max(here.drift, math.Abs(integral))
		}
		if seen := equation.Widen(equation.Widen(equation.Empty, before), after); equation.Finite(here.gap, here.spread) {
			total.gap, total.drift, total.oneStep = total.gap+here.gap, total.drift+here.drift, total.oneStep+0.6*(seen.Hi-seen.Lo)/float64(steps)
			total.spread += max(here.spread, 1e-3*math.Abs(mean)) // a faint ripple on a constant does not matter, however fast it is
		}
	}
	return total
}

// tooFast finds a formula whose fit on so many steps is poor.
func tooFast(e *equation.Equation, steps int, poor func(fit) bool) (equation.Formula, bool) {
	formulas := append(e.Data(), e.Limits()...)
	if e.ReadsExact() {
		formulas = append(formulas, e.Value)
	}
	for _, f := range formulas {
		if f.Uses&formula.Clock != 0 && poor(fitOf(e, f, steps)) {
			return f, true
		}
	}
	return equation.Formula{}, false
}

// ResolvingSteps is 0 if so many steps follow the formulas' change in time, and otherwise a multiple that does, if any.
func ResolvingSteps(e *equation.Equation, steps int) int {
	if _, fast := tooFast(e, steps, fit.misses); !fast {
		return 0
	}
	for steps *= 2; steps < 1<<24; steps *= 2 {
		if _, fast := tooFast(e, steps, fit.unresolved); !fast {
			return steps
		}
	}
	return 0
}

func checkTimeStep(e *equation.Equation, steps int) []Finding {
	f, fast := tooFast(e, steps, fit.misses)
	if !fast {
		return nil
	}
	return []Finding{{"fast-in-time", fmt.Sprintf("%s changes faster than the time step, Δt = %.3g, can follow, so the levels miss much of it",
		f.Name, e.Horizon()/float64(steps)), "take a shorter time step"}}
}

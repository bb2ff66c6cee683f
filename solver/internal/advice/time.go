package advice

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// The share of a formula's change in time that the levels may miss, and that they miss once they resolve it.
const (
	missedAtMost = 0.15
	resolved     = 0.02
)

// missed is how far, on average, a formula lies from the line between its values on the levels, over how far it lies from its mean.
func missed(e *equation.Equation, f equation.Formula, steps int) float64 {
	const rows, n = 4, formula.MaxRow
	history, random, dt := equation.History(f.Expr), rand.New(rand.NewPCG(3, 3)), e.Horizon()/float64(steps)
	times, before, after, values := make([]float64, rows*n), make([]float64, n), make([]float64, n), make([]float64, rows*n)
	var off, spread float64
	points := e.SomePoints(12)
	if f.Uses == formula.Clock {
		points = points[:min(1, len(points))]
	}
	for _, p := range points {
		for i := range times {
			times[i] = e.Horizon() * (float64(i) + random.Float64()) / float64(len(times))
		}
		gaps, mean := 0.0, 0.0
		for from := 0; from < len(times); from += n {
			row, ends := times[from:][:n], [2][]float64{before, after}
			for side, end := range ends {
				for i, t := range row {
					end[i] = min(e.Horizon(), (math.Floor(t/dt)+float64(side))*dt)
				}
				kernel.Fill(end, history(p.X, p.A, end))
			}
			kernel.Fill(values[from:][:n], history(p.X, p.A, row))
			for i, t := range row {
				_, share := math.Modf(t / dt)
				gaps, mean = gaps+math.Abs(values[from+i]-before[i]-share*(after[i]-before[i])), mean+values[from+i]/float64(len(times))
			}
		}
		deviation := 0.0
		for _, value := range values {
			deviation += math.Abs(value - mean)
		}
		if equation.Finite(gaps, deviation) {
			// A ripple on a constant does not matter, however fast it is.
			off, spread = off+gaps, spread+max(deviation, 0.05*math.Abs(mean)*float64(len(times)))
		}
	}
	return off / spread
}

func tooFast(e *equation.Equation, steps int, limit float64) (equation.Formula, bool) {
	formulas := append(e.Data(), e.Limits()...)
	if e.Manufactured {
		formulas = append(formulas, e.Value)
	}
	for _, f := range formulas {
		if f.Uses&formula.Clock != 0 && missed(e, f, steps) > limit {
			return f, true
		}
	}
	return equation.Formula{}, false
}

// ResolvingSteps is 0 if so many steps follow the formulas' change in time, and otherwise a multiple that does, if any.
func ResolvingSteps(e *equation.Equation, steps int) int {
	if _, fast := tooFast(e, steps, missedAtMost); !fast {
		return 0
	}
	for steps *= 2; steps < 1<<24; steps *= 2 {
		if _, fast := tooFast(e, steps, resolved); !fast {
			return steps
		}
	}
	return 0
}

func checkTimeStep(e *equation.Equation, steps int) []Finding {
	f, fast := tooFast(e, steps, missedAtMost)
	if !fast {
		return nil
	}
	return []Finding{{"fast-in-time", fmt.Sprintf("%s changes faster than the time step, Δt = %.3g, can follow, so the levels miss much of it",
		f.Name, e.Horizon()/float64(steps)), "take a shorter time step"}}
}

// Package advice finds likely mistakes in a problem, before it is solved and while it is. It changes no number.
package advice

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// A Finding is one likely mistake.
type Finding struct{ Name, Cause, Cure string }

// Measured is what a study measures, which decides what matters.
type Measured struct {
	// Where, unless it is nil, is where errors count.
	Where   *formula.Expr
	Control bool
}

// Before makes the checks that need no mesh.
func Before(e *equation.Equation, measured Measured) (found []Finding) {
	for _, check := range []func(*equation.Equation, Measured) []Finding{checkExact, checkSeams, checkAngles, checkSearch, checkConditions} {
		found = append(found, check(e, measured)...)
	}
	return found
}

// A mismatch gathers the gaps between two things that should be equal.
type mismatch struct {
	gaps       []float64
	scale, gap float64
	x          []float64
	t          float64
}

func (m *mismatch) add(got, want float64, x []float64, t float64) {
	if !equation.Finite(got, want) {
		return // solving names it
	}
	gap := math.Abs(got - want)
	m.gaps = append(m.gaps, gap)
	if m.see(got, want); gap > m.gap {
		m.gap, m.x, m.t = gap, slices.Clone(x), t
	}
}

// see takes some sizes as those beside which a gap is small.
func (m *mismatch) see(sizes ...float64) {
	m.scale = max(m.scale, equation.Widen(equation.Empty, sizes).Magnitude())
}

// isReal tells a mistake from round-off, and from a point or two that lie on a kink.
func (m *mismatch) isReal() bool {
	count := 0
	for _, gap := range m.gaps {
		if gap > 1e-6*m.scale {
			count++
		}
	}
	return count > len(m.gaps)/1000
}

// irregular spreads points over a range so that none falls on a kink at a round number.
func irregular(lo, hi float64, count, variant int) (points []float64) {
	_, shift := math.Modf(math.Phi * float64(variant+1))
	for i := range count {
		points = append(points, lo+(hi-lo)*(float64(i)+shift)/float64(count))
	}
	return points
}

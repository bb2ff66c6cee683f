package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
)

const cflLimit = 1 + 1e-9

// motion is H with no cost, and with the dynamics of one axis, or of all if axis is negative.
func (m *model) motion(axis int) *hamiltonian.Hamiltonian {
	parts := m.parts
	parts.Running, parts.Method, parts.Dynamics = formula.Const(0), hamiltonian.Auto, slices.Clone(parts.Dynamics)
	for k := range parts.Dynamics {
		if axis >= 0 && k != axis {
			parts.Dynamics[k] = formula.Const(0)
		}
	}
	return hamiltonian.Analyse(parts)
}

var minusOnes = slices.Repeat([]float64{-1}, formula.MaxRow)

// speeds add up to −Δt·sup Σₖ|fₖ|/Δxₖ, which is Δt·min H on a peak that drops by 1 to each side.
// A dissipative scheme has one for each axis, since each axis then takes its own supremum.
func (m *model) speeds(g Grid) (speeds []adding) {
	for k := range m.States {
		if !m.method.dissipative {
			k = -1
		}
		minimum := m.motion(k).Minimum(g.Dt, g.Dx)
		speeds = append(speeds, adding{Coefficients: minimum.Coefficients, New: func() hamiltonian.Adder {
			add, peak := minimum.New(), new(hamiltonian.Row)
			for axis := range peak.Left {
				peak.Left[axis], peak.Right[axis] = minusOnes, minusOnes
			}
			return func(out, acc []float64, row *hamiltonian.Row) {
				peak.Centre, peak.Coefficients, peak.Stop = hamiltonian.Zeros[:len(out)], row.Coefficients, row.Stop
				add(out, acc, peak)
			}
		}})
		if k < 0 {
			break
		}
	}
	return speeds
}

func (m *model) motionUses() (uses formula.Uses) {
	for _, f := range m.parts.Dynamics {
		uses |= f.Uses
	}
	return uses
}

// cflOver returns the CFL number over a lattice at a time. It passes over nodes where f is not finite, which a step names.
func (m *model) cflOver(g Grid, lattice formula.Lattice, stop <-chan struct{}) func(t float64) float64 {
	tabulate := tabulator(lattice.Only(m.motionUses()), stop, m.speeds(g)...)
	return func(t float64) (cfl float64) {
		tabulate(t, func(_ int, speeds []float64) {
			for _, speed := range speeds {
				if -speed > cfl && speed-speed == 0 {
					cfl = -speed
				}
			}
		})
		return cfl
	}
}

// sampledCFL looks at every node and level where they are few, and otherwise at an even spread of them.
func (m *model) sampledCFL(g Grid) (cfl float64) {
	uses, budget := m.motionUses(), 3e5
	if !m.motion(-1).Cheap() {
		budget = 2e4 / math.Pow(6, float64(len(m.Controls)))
	}
	varying := 0.0
	for k := range m.States {
		varying += float64(uses >> k & 1)
	}
	times := 1
	if uses&formula.Clock != 0 {
		times = min(g.Steps, max(2, int(math.Pow(budget, 1/(varying+1))))) + 1
	}
	nodes := make([][]int, len(m.States))
	for k := range nodes {
		if nodes[k] = []int{0}; uses>>k&1 != 0 {
			nodes[k] = g.Spread(k, max(2, int(math.Pow(budget/float64(times), 1/varying))))
		}
	}
	at := m.cflOver(g, g.lattice(nodes), nil)
	for i := range times {
		cfl = max(cfl, at(g.Time(int(math.Round(float64(g.Steps)*float64(i)/float64(max(1, times-1)))))))
	}
	return cfl
}

// provablyStable tells that bounds on the formulas alone keep the CFL number within the limit.
func (m *model) provablyStable(g Grid) bool {
	bound := 0.0
	for k, f := range m.parts.Dynamics {
		bound += f.Bounds(m.parts.Box).Magnitude() * g.Dt / g.Dx[k]
	}
	return bound <= cflLimit
}

func checkCFL(cfl float64, g Grid) error {
	if cfl <= cflLimit {
		return nil
	}
	return fmt.Errorf("the CFL number at h = %.6g is %.6g, and above 1 the scheme is unstable; set dt_per_dx = %g, or %g for errors of A or D",
		g.H, cfl, roundDown(g.Dt/g.H/cfl), roundDown(g.Dt/g.H/cfl/2))
}

// roundDown keeps two digits.
func roundDown(x float64) float64 {
	exponent := 1 - math.Floor(math.Log10(x))
	return math.Floor(x*math.Pow(10, exponent)*(1+1e-12)) / math.Pow(10, exponent)
}

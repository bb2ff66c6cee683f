package solver

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
)

// Scheme names a way to difference in space and step in time.
type Scheme string

// The schemes.
const (
	Upwind        Scheme = "upwind"         // first-order one-sided differences, Euler
	ENO2          Scheme = "eno2"           // second-order ENO, SSP Runge–Kutta 2
	ENO3          Scheme = "eno3"           // third-order ENO, SSP Runge–Kutta 3
	WENO5         Scheme = "weno5"          // fifth-order WENO, SSP Runge–Kutta 3
	LaxFriedrichs Scheme = "lax-friedrichs" // central differences with local dissipation, Euler
)

// Schemes lists the schemes.
func Schemes() []Scheme { return []Scheme{Upwind, ENO2, ENO3, WENO5, LaxFriedrichs} }

// Minimiser names a way to find the best control in a range. Finite sets are always enumerated.
type Minimiser string

// The minimisers.
const (
	Auto   Minimiser = "auto"   // a closed form where there is one, and Search elsewhere
	Search Minimiser = "search" // scan the controls, then refine each well
	LBFGS  Minimiser = "lbfgs"  // L-BFGS at each node, on each side of the kinks; local, and slow
)

// Settings say how to solve. The zero value is the upwind scheme with the Auto minimiser on all cores.
type Settings struct {
	Scheme    Scheme
	Minimiser Minimiser
	// Threads changes no bit of any result.
	Threads int
}

const maxRadius = 3

// A line is the rows of V at each offset along one axis, from −radius to radius.
type line [2*maxRadius + 1][]float64

// A method is a scheme as the stepping loop sees it.
type method struct {
	radius int
	// differences gives the slopes at which H is minimised, as the neighbours of a node of value 0.
	// It is nil where those are the first differences.
	differences func(left, right []float64, v *line)
	dissipative bool
	stages      []stage
}

// A stage takes an Euler step from the stage before, whose time lies back steps behind the level's.
// It then blends the result, by weight, with the level.
type stage struct{ back, weight float64 }

var (
	euler = []stage{{0, 1}}
	ssp2  = []stage{{0, 1}, {1, 0.5}}
	ssp3  = []stage{{0, 1}, {1, 0.25}, {0.5, 2.0 / 3}}
)

var methods = map[Scheme]*method{
	Upwind: {radius: 1, stages: euler},
	ENO2: {radius: 2, stages: ssp2, differences: func(left, right []float64, v *line) {
		kernel.ENO2(left, right, v[0], v[1], v[2], v[3], v[4])
	}},
	ENO3: {radius: 3, stages: ssp3, differences: func(left, right []float64, v *line) {
		kernel.ENO3(left, right, v[0], v[1], v[2], v[3], v[4], v[5], v[6])
	}},
	WENO5: {radius: 3, stages: ssp3, differences: func(left, right []float64, v *line) {
		kernel.WENO5(left, right, v[0], v[1], v[2], v[3], v[4], v[5], v[6])
	}},
	LaxFriedrichs: {radius: 1, stages: euler, dissipative: true, differences: func(left, right []float64, v *line) {
		kernel.Central(left, right, v[0], v[2])
	}},
}

func (s Settings) resolve() (*method, hamiltonian.Method, error) {
	minimisers := []Minimiser{hamiltonian.Auto: Auto, hamiltonian.Search: Search, hamiltonian.LBFGS: LBFGS}
	scheme, minimiser := methods[cmp.Or(s.Scheme, Upwind)], slices.Index(minimisers, cmp.Or(s.Minimiser, Auto))
	switch {
	case scheme == nil:
		return nil, 0, fmt.Errorf("unknown scheme %q; choose from %v", s.Scheme, Schemes())
	case minimiser < 0:
		return nil, 0, fmt.Errorf("unknown minimiser %q; choose from %v", s.Minimiser, minimisers)
	}
	return scheme, hamiltonian.Method(minimiser), nil
}

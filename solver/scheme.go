package solver

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// Scheme names a built-in [Method].
type Scheme string

// The schemes.
const (
	Upwind         Scheme = "upwind"          // first-order one-sided differences, Euler
	ENO2           Scheme = "eno2"            // second-order ENO, SSP Runge–Kutta 2
	ENO3           Scheme = "eno3"            // third-order ENO, SSP Runge–Kutta 3
	WENO5          Scheme = "weno5"           // fifth-order WENO, SSP Runge–Kutta 3
	LaxFriedrichs  Scheme = "lax-friedrichs"  // central differences with dissipation, Euler
	SemiLagrangian Scheme = "semi-lagrangian" // Euler steps along the motion, with multilinear interpolation; any CFL number
)

var schemes = []struct {
	name   Scheme
	engine func(*equation.Equation) (engine, error)
}{
	{Upwind, upwind},
	{ENO2, eno2},
	{ENO3, eno3},
	{WENO5, weno5},
	{LaxFriedrichs, laxFriedrichs},
	{SemiLagrangian, semiLagrangian},
}

// Schemes lists the schemes.
func Schemes() (names []Scheme) {
	for _, scheme := range schemes {
		names = append(names, scheme.name)
	}
	return names
}

// DefaultScheme is Upwind or, for a Hamiltonian formula, LaxFriedrichs.
func (p *Problem) DefaultScheme() Scheme {
	if p.Hamiltonian != nil {
		return LaxFriedrichs
	}
	return Upwind
}

func (s Scheme) engine(e *equation.Equation) (engine, error) {
	i := slices.Index(Schemes(), s)
	if i < 0 {
		return nil, fault("Method", 0, "unknown scheme %q; choose from %v", string(s), Schemes())
	}
	return schemes[i].engine(e)
}

// Name is the scheme's name.
func (s Scheme) Name() string { return string(s) }

// Start returns a [MultiStepper].
func (s Scheme) Start(p Problem, g Grid) (Stepper, error) { return startBuiltin(s, p, g) }

// Control makes the scheme a [ControlMethod].
func (s Scheme) Control(p Problem, g Grid) (Reader, error) {
	return readBuiltin(s, p, g, stepper.control)
}

// Slopes makes the scheme a [SlopeMethod].
func (s Scheme) Slopes(p Problem, g Grid) (Reader, error) {
	return readBuiltin(s, p, g, stepper.slopes)
}

// Minimiser names a way to find the best control in a range. Finite sets are always enumerated.
type Minimiser string

// The minimisers.
const (
	Auto   Minimiser = "auto"   // a closed form where there is one, and Search elsewhere
	Search Minimiser = "search" // scan the controls, then refine each well
	LBFGS  Minimiser = "lbfgs"  // L-BFGS at each node, on each side of the kinks; local, and slow
)

func (m Minimiser) method() (hamiltonian.Method, error) {
	minimisers := []Minimiser{hamiltonian.Auto: Auto, hamiltonian.Search: Search, hamiltonian.LBFGS: LBFGS}
	i := slices.Index(minimisers, cmp.Or(m, Auto))
	if i < 0 {
		return 0, fmt.Errorf("unknown minimiser %q; choose from %v", m, minimisers)
	}
	return hamiltonian.Method(i), nil
}

// Settings say how to solve. The zero value is the problem's default scheme with the Auto minimiser on all cores.
type Settings struct {
	Scheme    Scheme
	Minimiser Minimiser
	// Threads changes no bit of any result.
	Threads int
	// Method, unless it is nil, wins over Scheme.
	Method Method
}

func (s Settings) method(p *Problem) Method {
	if s.Method != nil {
		return s.Method
	}
	return cmp.Or(s.Scheme, p.DefaultScheme())
}

func (s Settings) threads() int { return par.Threads(s.Threads) }

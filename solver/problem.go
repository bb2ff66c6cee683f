// Package solver solves Hamilton–Jacobi equations on a uniform grid. The plainest is that of a control problem,
//
//	∂ₜv + min over a of [f(x,a,t)·∇v + g(x,a,t)] = 0,   with v(·,T) given,
//
// and a [Problem] may add an opponent, diffusion, discount, bounds and exits, or give its Hamiltonian as a formula.
// [UpwindStep] states the default scheme, and a [Method] is any other.
package solver

import (
	"cmp"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/solver/internal/grid"
)

// Problem is an equation in 1 to 6 states, with 0 to 6 controls:
//
//	∂ₜv + min over a, max over b of [f·∇v + Σₖ dₖ·∂ₖ²v + g − λ·v] = 0,   AtLeast ≤ v ≤ AtMost
//
// Only f, d and g get the controls. Every field after Exact is optional.
type Problem struct {
	// Horizon is T. With +Inf the problem is stationary, and nothing may depend on t.
	Horizon  float64
	States   []State
	Controls []Control
	// ControlRadius, unless it is 0, cuts the box of all controls down to the ball of this radius.
	ControlRadius float64
	// Running is g. Terminal is v(·,T); it is nil for a manufactured solution, and for a stationary problem with no Exit.
	Running, Terminal Function
	// Exact is the solution, where it is known.
	Exact Exact

	Balls []Ball
	// Discount is λ ≥ 0.
	Discount Function
	// Exit is a condition on x. Where it is not 0, v keeps the value of Terminal.
	Exit Function
	// AtLeast and AtMost bound v. Where they cross, AtLeast wins.
	AtLeast, AtMost Function

	// Hamiltonian is H in ∂ₜv + H = 0, in place of the dynamics, the controls and Running.
	// In place of controls it gets the slope along each state, and then v. A [Formula] calls them p_NAME and v.
	Hamiltonian Function
	// Initial, with a Hamiltonian and in place of Terminal, is v(·,0). Time then runs forwards.
	Initial Function
}

// State is one axis of the domain.
type State struct {
	Name     string
	Min, Max float64
	Boundary Boundary
	// Dynamics is this axis's component of f.
	Dynamics Function

	// UpperBoundary, unless it is empty, holds at Max, and Boundary only at Min.
	UpperBoundary Boundary
	// BoundaryValue is what a Dirichlet end holds. The default is the exact solution.
	BoundaryValue Function
	// Diffusion is d ≥ 0 along this axis, which is σ²/2. It may be nil.
	Diffusion Function
}

// Control takes any value from Min to Max or, if Values is not nil, only those.
type Control struct {
	Name     string
	Min, Max float64
	Values   []float64
	// Maximise gives the control to the player who maximises, and who replies to the other's choice.
	Maximise bool
	// Periodic tells that Min and Max are the same control, as for an angle. Its errors are taken modulo that range.
	Periodic bool
}

// Ball cuts the box of some controls of one player down to a ball around 0.
type Ball struct {
	// Controls are names, as [Problem.Names] gives them.
	Controls []string
	Radius   float64
}

// Exact is a known solution. Its functions get no control.
type Exact struct {
	Value Function
	// Gradient and Control are derived from Value if they are nil.
	Gradient, Control []Function
	// Manufactured adds to the equation the source that makes Value the solution, and takes the terminal cost from it.
	Manufactured bool
}

// Boundary says what lies past an end of an axis of N cells.
type Boundary string

// The boundaries, by the neighbour past the last node. The first node mirrors it.
const (
	Periodic    Boundary = "periodic"    // the first node; the axis has N nodes, and all others have N+1
	Wrap        Boundary = "wrap"        // the first node, with both ends stored
	Neumann     Boundary = "neumann"     // the last node itself
	Extrapolate Boundary = "extrapolate" // 2·V[N] − V[N−1]
	ExactValue  Boundary = "exact"       // the exact solution there
	Dirichlet   Boundary = "dirichlet"   // as Extrapolate, and the last node holds State.BoundaryValue
	Constrained Boundary = "constrained" // as Neumann, and no control is admitted that points outwards there
)

// Boundaries lists the boundaries.
func Boundaries() (names []Boundary) {
	for _, rule := range grid.Rules {
		names = append(names, Boundary(rule.Name))
	}
	return names
}

func (s State) rangeAndEnds() grid.Range {
	return grid.Range{Min: s.Min, Max: s.Max, Ends: [2]*grid.Rule{grid.RuleNamed(string(s.Boundary)), grid.RuleNamed(string(cmp.Or(s.UpperBoundary, s.Boundary)))}}
}

// Forward tells whether time runs from 0 to the horizon, as it does from Initial.
func (p *Problem) Forward() bool { return p.Initial != nil }

// span is the time at which V is given, and that to which it is computed.
func (p *Problem) span() (first, last float64) {
	switch {
	case p.Stationary():
		return 0, 0
	case p.Forward():
		return 0, p.Horizon
	}
	return p.Horizon, 0
}

// Stationary tells whether the horizon is infinite.
func (p *Problem) Stationary() bool { return math.IsInf(p.Horizon, 1) }

func nameOr(name, prefix string, i int) string {
	if name == "" {
		return fmt.Sprint(prefix, i+1)
	}
	return name
}

// Names returns the names of the states and the controls, with x1, a1 and so on for those that have none.
func (p *Problem) Names() (states, controls []string) {
	for k, s := range p.States {
		states = append(states, nameOr(s.Name, "x", k))
	}
	for j, c := range p.Controls {
		controls = append(controls, nameOr(c.Name, "a", j))
	}
	return states, controls
}

package solver

import (
	"cmp"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/advice"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// Estimate is what can be told of a mesh quickly, before anything large is allocated.
type Estimate struct {
	// CFL is Δt·sup [Σₖ (|fₖ|/Δxₖ + 2dₖ/Δxₖ²) + λ]. On a large mesh it is sampled, and the Solver checks the other nodes.
	CFL float64
	// Unstable is a [*StepError] if CFL is above 1 and the method has that limit.
	Unstable error
	// Memory is the bytes that a Solver takes, and ProbeMemory what reading all its nodes adds.
	Memory, ProbeMemory float64
	// Minimiser says how H is minimised, such as "closed form" or "enumeration + search".
	Minimiser string

	// Search says what keeps H from having a closed form, if anything does.
	Search string
	// Control and Slopes tell whether the method gives A, and D⁺V and D⁻V.
	Control, Slopes bool
	// Order is the method's formal order, or 0 if that is not known.
	Order float64
	// Effort is roughly the cost of one node on one level, in those of the upwind scheme with a closed form.
	Effort float64
	// ResolvingSteps is 0 unless a formula changes faster in time than the mesh's steps follow. It is then enough steps.
	ResolvingSteps int
	// PathMemory is the bytes that Follow adds, and PathSolves the most times that it solves the mesh.
	PathMemory, PathSolves float64
}

func (e Estimate) minimisedAs(eq *equation.Equation) Estimate {
	if e.Minimiser, e.Search = eq.Minimum.Methods(), advice.WhySearched(eq); !eq.Minimum.Cheap() {
		e.Effort *= 500
	}
	return e
}

// Estimate sizes up a mesh. It fails only for a faulty problem, mesh or settings.
func (p *Problem) Estimate(mesh Mesh, settings Settings) (Estimate, error) {
	m, err := prepare(*p, mesh, settings)
	if err == nil {
		err = m.equation.SampledFault(m.grid.layout)
	}
	if err != nil {
		return Estimate{}, err
	}
	return m.estimate(), nil
}

func (m *model) estimate() Estimate {
	e, g, eq := m.engine.estimate(m.grid), m.grid, m.equation
	numbers, scratch := 2*g.Size(), 2e6
	for _, nodes := range g.Nodes {
		numbers += float64(nodes)
	}
	if !eq.Minimum.Cheap() {
		scratch *= float64(1 + len(eq.Controls)*len(eq.Controls))
	}
	e.Memory += 8*numbers + scratch*float64(min(g.threads, 1+int(min(g.Size(), 1e9))/formula.MaxRow))
	if eq.Value.Given() {
		e.ProbeMemory += 8 * g.layout.Cached(slices.Concat(eq.ExactControl().Coefficients, eq.ExactGradient(), []*formula.Expr{eq.Value.Expr})...)
	}
	if eq.Diffuses() {
		e.Order = min(e.Order, 2) // that of the second differences
	}
	e.PathMemory, e.PathSolves = g.pathCost()
	e.ResolvingSteps, e.Minimiser = advice.ResolvingSteps(eq, g.Steps), cmp.Or(e.Minimiser, "none")
	return e
}

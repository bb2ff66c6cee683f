package solver

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/par"
)

// Estimate is what can be told of a mesh quickly, before anything large is allocated.
type Estimate struct {
	// CFL is Δt·sup Σₖ|fₖ|/Δxₖ. On a large mesh it is sampled, and the Solver checks the other nodes.
	CFL float64
	// Unstable is not nil if CFL is above 1. It names a time step that works.
	Unstable error
	// Memory is the bytes that a Solver takes, and ProbeMemory what probes of all its nodes add.
	Memory, ProbeMemory float64
	// Minimiser says how H is minimised, such as "closed form" or "enumeration + search".
	Minimiser string
}

// Estimate sizes up a mesh. It fails only for a faulty problem, mesh or settings.
func (p *Problem) Estimate(mesh Mesh, settings Settings) (Estimate, error) {
	m, g, err := prepare(*p, mesh, settings)
	if err != nil {
		return Estimate{}, err
	}
	e := Estimate{CFL: m.sampledCFL(g), Minimiser: m.hamiltonian.Methods()}
	e.Unstable = checkCFL(e.CFL, g)

	var coefficients []*formula.Expr
	for _, op := range m.operators(g) {
		coefficients = append(coefficients, op.Coefficients...)
	}
	numbers := float64(m.method.arrays())*g.Size() + cachedNumbers(g, coefficients)
	if !m.provablyStable(g) {
		for _, speed := range m.speeds(g) {
			numbers += cachedNumbers(g, speed.Coefficients)
		}
	}
	for k, s := range m.States {
		if numbers += float64(g.Nodes[k]); s.Boundary == ExactValue {
			numbers += (maxDepth + maxRadius) * 2 * g.Size() / float64(g.Nodes[k])
		}
	}
	scratch := 2e6
	if !m.hamiltonian.Cheap() {
		scratch = 2e6 * float64(1+len(m.Controls)*len(m.Controls))
	}
	e.Memory = 8*numbers + scratch*float64(min(par.Threads(settings.Threads), 1+int(min(g.Size(), 1e9))/formula.MaxRow))

	probed := m.hamiltonian.Argmin(g.Dx).Coefficients
	if m.value != nil {
		probed = slices.Concat(probed, m.exactControl().Coefficients, m.gradient, []*formula.Expr{m.value})
	}
	e.ProbeMemory = 8 * cachedNumbers(g, probed)
	return e, nil
}

func prepare(p Problem, mesh Mesh, settings Settings) (*model, Grid, error) {
	m, err := newModel(p, settings)
	if err == nil {
		err = mesh.validate(len(p.States))
	}
	if err != nil {
		return nil, Grid{}, err
	}
	return m, p.Grid(mesh), nil
}

func (m *method) arrays() int { return min(len(m.stages), 2) + 1 }

func cachedNumbers(g Grid, outputs []*formula.Expr) (total float64) {
	for _, uses := range formula.CachedFields(outputs...) {
		size := 1.0
		for k, nodes := range g.Nodes {
			if uses>>k&1 != 0 {
				size *= float64(nodes)
			}
		}
		total += size
	}
	return total
}

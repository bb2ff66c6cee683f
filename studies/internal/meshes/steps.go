package meshes

import (
	"cmp"
	"math"
	"slices"

	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// HalfCFL is the CFL number up to which the paper proves that A and the differences converge, with room for round-off.
const HalfCFL = 0.5 + 1e-9

// Mesh is ready to be solved.
type Mesh struct {
	solver.Grid
	solver.Estimate `key:"-"`
	Settings        solver.Settings
}

// Updates is nodes × steps.
func (m Mesh) Updates() float64 { return m.Size() * float64(m.Steps) }

// Scheme names the mesh's method.
func (m Mesh) Scheme() solver.Scheme {
	if m.Settings.Method != nil {
		return solver.Scheme(m.Settings.Method.Name())
	}
	return m.Settings.Scheme
}

// SizeOf is the h of a mesh in the results.
func (s Space) SizeOf(mesh Mesh) float64 {
	if s.RefinesDt() {
		return mesh.Dt
	}
	return mesh.H
}

// WithSteps gives sizes their time steps for a problem and a scheme.
// finest is the index of the finest mesh that is not only a reference.
func (s Space) WithSteps(problem *solver.Problem, sizes []Size, finest int, settings solver.Settings) (all []Mesh, err error) {
	estimate := func(steps func(Size) float64) (all []Mesh, err error) {
		for _, z := range sizes {
			count := steps(z)
			if count > studyfile.MaxCount {
				return nil, studyfile.MeshKey.Errorf("h = %g would take %g time steps; use a coarser mesh, a larger time step or slower dynamics", z.H, count)
			}
			mesh := Mesh{Grid: problem.Grid(solver.Mesh{Cells: z.Cells, Steps: int(count)}), Settings: settings}
			if mesh.Estimate, err = problem.Estimate(mesh.Mesh, settings); err != nil {
				return nil, err
			}
			all = append(all, mesh)
		}
		return all, nil
	}
	switch {
	case problem.Stationary() && s.RefinesDt():
		err = studyfile.MeshDt.Errorf(`with horizon = "inf" the solution does not depend on the time step; remove dt, and list several meshes`)
	case problem.Stationary():
		all, err = estimate(func(Size) float64 { return 1 })
	case sizes[0].Dt == 0:
		all, err = s.withDefaultSteps(sizes, finest-s.Halvings, estimate)
	default:
		all, err = estimate(func(z Size) float64 { return z.Steps(problem.Horizon) })
	}
	if err != nil {
		return nil, err
	}
	for i := 1; s.RefinesDt() && i < len(all); i++ {
		if all[i].Steps == all[i-1].Steps {
			return nil, studyfile.MeshDt.Errorf("%g and %g both make %d step(s) over the horizon; remove one", sizes[i-1].Dt, sizes[i].Dt, all[i].Steps)
		}
	}
	return all, nil
}

// CheckStable refuses a time step past the CFL limit of its scheme, with a cure that holds on all the meshes.
func (s Space) CheckStable(all []Mesh) error {
	var worst Mesh
	var steps []solver.StepError
	for _, mesh := range all {
		steps = append(steps, solver.StepError{CFL: mesh.CFL, Dt: mesh.Dt, H: mesh.H})
		if mesh.Unstable != nil && mesh.CFL > worst.CFL {
			worst = mesh
		}
	}
	if worst.Unstable == nil {
		return nil
	}
	return s.StepKey().Errorf("%w", s.Reword(worst.Unstable, s.Diffusive(), steps...))
}

// withDefaultSteps keeps the steps in proportion to 1/h, or with diffusion to 1/h², so that nested meshes
// are nested in time. It takes the fewest that keep every CFL number at or below ½, and that on the finest mesh follow
// the formulas' change in time.
func (s Space) withDefaultSteps(sizes []Size, finest int, estimate func(steps func(Size) float64) ([]Mesh, error)) ([]Mesh, error) {
	axis, unit := s.widestAxis(sizes), 0
	for _, z := range sizes {
		for rest := z.Cells[axis]; rest != 0; {
			unit, rest = rest, unit%rest
		}
	}
	share := func(z Size) float64 { return math.Pow(float64(z.Cells[axis]/unit), s.stepPower()) }
	// Even where nothing moves, the cost varies with time.
	factor := math.Ceil(float64(sizes[0].Cells[0]) / 8 / share(sizes[0]))
	for resolved := false; ; {
		all, err := estimate(func(z Size) float64 { return factor * share(z) })
		if err != nil {
			return nil, err
		}
		// Halvings have no say, or adding one could change the steps of meshes that are already solved.
		worst := slices.MaxFunc(all[:len(all)-s.Halvings], func(a, b Mesh) int { return cmp.Compare(a.CFL, b.CFL) }).CFL
		switch resolving := all[finest].ResolvingSteps; {
		case worst > HalfCFL:
			factor = max(factor+1, math.Ceil(factor*worst/HalfCFL))
		case resolving > all[finest].Steps && !resolved:
			factor, resolved = math.Ceil(float64(resolving)/share(sizes[finest])), true
		default:
			return all, nil
		}
	}
}

// widestAxis is the first axis whose cells are h wide on every mesh, or else 0.
func (s Space) widestAxis(sizes []Size) int {
	for k, state := range s.States {
		if !slices.ContainsFunc(sizes, func(z Size) bool { return (state.Max-state.Min)/float64(z.Cells[k]) < z.H*(1-1e-9) }) {
			return k
		}
	}
	return 0
}

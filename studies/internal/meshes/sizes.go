// Package meshes turns what a study says of its meshes into cells and time steps.
package meshes

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

const maxMeshes = 200

// Size is one mesh in space, with the time step that the study asks for.
type Size struct {
	// Dx is set if the mesh was stated by it.
	Dx float64
	// Cells has a count for each state. Without states it is as stated, and may be nil.
	Cells []int
	// H is the widest cell. Without states, the domain is taken to be 1 long.
	H float64
	// Dt is 0 for the default.
	Dt float64
	// Key is where the mesh was stated.
	Key studyfile.Key
}

func (z Size) String() string {
	switch {
	case z.Dx != 0:
		return fmt.Sprintf("dx = %g", z.Dx)
	case len(z.Cells) > 0 && slices.Min(z.Cells) == slices.Max(z.Cells):
		return fmt.Sprintf("cells = %d", z.Cells[0])
	}
	return fmt.Sprint("cells = ", z.Cells)
}

// Space is a study's [mesh] over its states, of which there may be none.
type Space struct {
	studyfile.Meshes
	States []solver.State
	// Halvings is how many meshes follow those listed, each with half the h of the one before.
	Halvings int
}

// RefinesDt tells that the time step alone is refined, and so is the h of the results.
func (s Space) RefinesDt() bool { return len(s.Dt) > 1 }

// Diffusive tells that a stable time step falls as h².
func (s Space) Diffusive() bool {
	return slices.ContainsFunc(s.States, func(state solver.State) bool {
		stated, ok := state.Diffusion.(*formula.Stated)
		return state.Diffusion != nil && (!ok || stated.Expr == nil || !stated.Expr.Is(0))
	})
}

func (s Space) listedSizes() ([]Size, error) {
	var sizes []Size
	for _, dx := range s.Dx {
		sizes = append(sizes, Size{Dx: dx, Key: studyfile.MeshDx})
	}
	for _, cells := range s.Cells {
		sizes = append(sizes, Size{Cells: []int{cells}, Key: studyfile.MeshCells})
	}
	for _, cells := range s.AxisCells {
		sizes = append(sizes, Size{Cells: cells, Key: studyfile.MeshCells})
	}
	switch {
	case len(sizes) == 0 && len(s.States) == 0 && s.RefinesDt():
		return s.refinedInTime(Size{Key: studyfile.MeshDt})
	case len(sizes) == 0 || len(sizes) != max(len(s.Dx), len(s.Cells), len(s.AxisCells)):
		return nil, studyfile.MeshKey.Errorf("list the meshes by one of dx and cells, as in dx = [0.1, 0.05, 0.025]")
	case max(len(sizes), len(s.Dt)) > maxMeshes:
		return nil, sizes[0].Key.Errorf("there are %d meshes, and the limit is %d; a handful shows an order", max(len(sizes), len(s.Dt)), maxMeshes)
	case s.RefinesDt() && len(sizes) > 1:
		return nil, studyfile.MeshDt.Errorf(`a list of time steps goes beside one mesh, and there are %d; keep one, or give dt as a formula of h, such as "0.2*h^2"`, len(sizes))
	}
	for i := range sizes {
		var err error
		if sizes[i], err = s.Resolve(sizes[i]); err != nil {
			return nil, err
		}
	}
	if s.RefinesDt() {
		return s.refinedInTime(sizes[0])
	}
	slices.SortStableFunc(sizes, func(a, b Size) int { return cmp.Compare(b.H, a.H) })
	for i := 1; i < len(sizes); i++ {
		switch z, before := sizes[i], sizes[i-1]; {
		case z.H < before.H*(1-1e-8):
		case slices.Equal(z.Cells, before.Cells):
			return nil, z.Key.Errorf("the mesh %v is listed twice; remove one", z)
		default:
			return nil, z.Key.Errorf("the meshes %v and %v have the same widest cell, h = %.6g; refine every axis from one mesh to the next", before, z, z.H)
		}
	}
	return sizes, nil
}

func (s Space) refinedInTime(z Size) (sizes []Size, err error) {
	if err := s.checkOneTimeStep(); err != nil {
		return nil, err
	}
	for _, z.Dt = range slices.Backward(slices.Sorted(slices.Values(s.Dt))) {
		if err := checkTimeStep(z); err != nil {
			return nil, err
		}
		if n := len(sizes); n > 0 && z.Dt >= sizes[n-1].Dt*(1-1e-8) {
			return nil, studyfile.MeshDt.Errorf("the time step %g is listed twice; remove one", z.Dt)
		}
		sizes = append(sizes, z)
	}
	return sizes, nil
}

func (s Space) statedReference(r studyfile.Reference, sizes []Size) (z Size, err error) {
	finest := sizes[len(sizes)-1]
	switch {
	case r.Dt != 0 && !s.RefinesDt():
		return z, studyfile.ReferenceDt.Errorf("only beside a list of time steps has the reference a step of its own; remove the key, and give dx or cells")
	case r.Dx != 0:
		z, err = s.Resolve(Size{Dx: r.Dx, Key: studyfile.ReferenceDx})
	case r.Cells != 0:
		z, err = s.Resolve(Size{Cells: []int{r.Cells}, Key: studyfile.ReferenceCells})
	case r.AxisCells != [6]int{}:
		z, err = s.Resolve(Size{Cells: r.AxisCells[:len(s.States)], Key: studyfile.ReferenceCells})
	default:
		z, z.Key = finest, studyfile.ReferenceDt
	}
	if err != nil {
		return z, err
	}
	coarser := z.H > finest.H
	for k := range min(len(z.Cells), len(finest.Cells)) {
		coarser = coarser || z.Cells[k] < finest.Cells[k]
	}
	if coarser || z.H == finest.H && !s.RefinesDt() {
		return z, z.Key.Errorf("the reference, %v, is no finer than the mesh %v; make it at least twice as fine, and better eight times", z, finest)
	}
	if !s.RefinesDt() {
		return z, nil
	}
	// Left to itself, the reference keeps the CFL number of the smallest step.
	if z.Dt = r.Dt; r.Dt == 0 && z.H > 0 {
		z.Dt = finest.Dt * math.Pow(z.H/finest.H, s.stepPower())
	}
	if !(0 < z.Dt && z.Dt < finest.Dt) {
		return z, studyfile.ReferenceDt.Errorf("the reference's time step must be below the smallest of the list; give one such as dt = %g", finest.Dt/8)
	}
	return z, nil
}

func (s Space) stepPower() float64 {
	if s.Diffusive() {
		return 2
	}
	return 1
}

// Resolve completes a size that is stated by Dx, or by Cells with one count or one for each state.
func (s Space) Resolve(z Size) (Size, error) {
	if z.Dx < 0 || z.Dx-z.Dx != 0 || z.Dx == 0 && (len(z.Cells) == 0 || slices.Min(z.Cells) < 1) {
		return z, z.Key.Errorf("the mesh has no positive size; give a dx or a number of cells above 0")
	}
	if len(z.Cells) > 1 && len(z.Cells) != len(s.States) {
		return z, z.Key.Errorf("the mesh %d has %d counts for %d state(s); give one count for each [[state]], or one for all", z.Cells, len(z.Cells), len(s.States))
	}
	stated := z
	if z.H = z.Dx; len(s.States) > 0 {
		z.Cells, z.H = nil, 0
	} else if z.Dx == 0 {
		z.H = 1 / float64(z.Cells[0])
	}
	names, _ := (&solver.Problem{States: s.States}).Names()
	for k, state := range s.States {
		cells, err := stated.CellsOver(k, state.Max-state.Min, "the range of "+names[k])
		if err != nil {
			return z, err
		}
		z.Cells, z.H = append(z.Cells, cells), max(z.H, (state.Max-state.Min)/float64(cells))
	}
	if err := s.checkOneTimeStep(); err != nil {
		return z, err
	}
	switch {
	case s.DtOf != nil:
		z.Dt = s.DtOf(z.H)
	case len(s.Dt) > 0:
		z.Dt = slices.Min(s.Dt)
	default:
		z.Dt = s.DtPerDx * z.H
		return z, nil
	}
	return z, checkTimeStep(z)
}

func (s Space) checkOneTimeStep() error {
	switch {
	case !(s.DtPerDx >= 0):
		return studyfile.MeshDtPerDx.Errorf("it is %g; give a number above 0, or leave it out", s.DtPerDx)
	case s.DtPerDx != 0 && s.StepKey() == studyfile.MeshDt, s.Dt != nil && s.DtOf != nil:
		return studyfile.MeshDt.Errorf("the time step is given twice; keep one of dt and dt_per_dx")
	}
	return nil
}

func checkTimeStep(z Size) error {
	if z.Dt > 0 && !math.IsInf(z.Dt, 0) {
		return nil
	}
	return studyfile.MeshDt.Errorf("it is %g at h = %.6g; make it a finite number above 0 on every mesh", z.Dt, z.H)
}

// CellsOver counts the cells of a size along axis k, which has the given length. what names that length.
func (z Size) CellsOver(k int, length float64, what string) (int, error) {
	if z.Dx == 0 {
		return z.Cells[min(k, len(z.Cells)-1)], nil
	}
	switch cells := math.Round(length / z.Dx); {
	case cells > studyfile.MaxCount:
		return 0, z.Key.Errorf("%v makes %g cells along %s, which no machine holds; use a coarser mesh", z, cells, what)
	case z.Dx > length*(1+1e-9):
		return 0, z.Key.Errorf("%v is wider than %s, which is %.10g long; for numbers of cells, use cells in place of dx", z, what, length)
	case math.Abs(cells*z.Dx-length) > 1e-9*length:
		return 0, z.Key.Errorf(`%v does not divide %s, which is %.10g long; use cells, or a dx such as "%.10g/%.0f"`, z, what, length, length, cells)
	default:
		return int(cells), nil
	}
}

// Steps is the number of time steps, none longer than Dt, that reach a horizon.
func (z Size) Steps(horizon float64) float64 { return max(1, math.Ceil(horizon/z.Dt-1e-9)) }

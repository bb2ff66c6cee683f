package studies

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/solver"
)

const (
	maxMeshes = 200
	// maxCount bounds cells and steps, far past any that can be run, so that they fit an int.
	maxCount = 1e15
)

// A size is one mesh as a study states it: by dx, or if that is 0 by cells.
type size struct {
	dx    float64
	cells int
	key   string
}

func (z size) String() string {
	if z.dx > 0 {
		return fmt.Sprintf("dx = %g", z.dx)
	}
	return fmt.Sprintf("cells = %d", z.cells)
}

func newSize(table string, dx float64, cells int) size {
	if dx != 0 {
		return size{dx: dx, key: table + "dx"}
	}
	return size{cells: cells, key: table + "cells"}
}

// sizes lists the meshes from coarse to fine.
func (s *Study) sizes() (sizes []size, err error) {
	for _, dx := range s.Meshes.Dx {
		sizes = append(sizes, newSize("mesh.", dx, 0))
	}
	for _, cells := range s.Meshes.Cells {
		sizes = append(sizes, newSize("mesh.", 0, cells))
	}
	switch {
	case len(sizes) == 0 || len(s.Meshes.Dx) > 0 && len(s.Meshes.Cells) > 0:
		return nil, s.fault("mesh", errors.New("list the meshes by one of dx and cells, as in dx = [0.1, 0.05, 0.025]"))
	case len(sizes) > maxMeshes:
		return nil, s.fault(sizes[0].key, fmt.Errorf("there are %d meshes, and the limit is %d; a handful shows an order", len(sizes), maxMeshes))
	}
	slices.SortFunc(sizes, func(a, b size) int { return cmp.Or(cmp.Compare(b.dx, a.dx), cmp.Compare(a.cells, b.cells)) })
	for i := 1; i < len(sizes); i++ {
		if sizes[i].cells == sizes[i-1].cells && sizes[i].dx >= sizes[i-1].dx*(1-1e-8) {
			return nil, s.fault(sizes[i].key, fmt.Errorf("the mesh %v is listed twice; remove one", sizes[i]))
		}
	}
	return sizes, nil
}

func (z size) cellsOver(length float64, what string) (int, error) {
	cells := float64(z.cells)
	if z.dx != 0 {
		cells = math.Round(length / z.dx)
	}
	switch {
	case z.dx < 0 || z.dx-z.dx != 0 || z.dx == 0 && z.cells < 1:
		return 0, errors.New("the mesh has no positive size; give a dx or a number of cells above 0")
	case cells > maxCount:
		return 0, fmt.Errorf("%v makes %g cells along %s, which no machine holds; use a coarser mesh", z, cells, what)
	case z.dx > length*(1+1e-9):
		return 0, fmt.Errorf("%v is wider than %s, which is %.10g long; for numbers of cells, use cells in place of dx", z, what, length)
	case z.dx > 0 && math.Abs(cells*z.dx-length) > 1e-9*length:
		return 0, fmt.Errorf(`%v does not divide %s, which is %.10g long; use cells, or a dx such as "%.10g/%.0f"`, z, what, length, length, cells)
	}
	return int(cells), nil
}

func stepsFor(horizon, dt float64) float64 { return max(1, math.Ceil(horizon/dt-1e-9)) }

// A sized mesh is ready to be solved.
type sized struct {
	solver.Grid
	solver.Estimate
	settings solver.Settings
}

func (m sized) updates() float64 { return m.Size() * float64(m.Steps) }

// lay turns sizes into meshes with a stable time step. dtPerDx may be 0.
func (s *Study) lay(sizes []size, dtPerDx float64, settings solver.Settings) ([]sized, error) {
	if !(dtPerDx >= 0) {
		return nil, s.fault("mesh.dt_per_dx", fmt.Errorf("it is %g; give a number above 0, or leave it out", dtPerDx))
	}
	meshes := make([]solver.Mesh, len(sizes))
	names, _ := s.Problem.Names()
	for i, z := range sizes {
		for k, state := range s.Problem.States {
			cells, err := z.cellsOver(state.Max-state.Min, "the range of "+names[k])
			if err != nil {
				return nil, s.fault(z.key, err)
			}
			meshes[i].Cells = append(meshes[i].Cells, cells)
		}
	}
	if dtPerDx == 0 {
		return s.layWithDefaultSteps(meshes, settings)
	}
	return s.estimate(meshes, settings, func(mesh solver.Mesh) float64 {
		return stepsFor(s.Problem.Horizon, dtPerDx*s.Problem.Grid(mesh).H)
	})
}

func (s *Study) estimate(meshes []solver.Mesh, settings solver.Settings, steps func(solver.Mesh) float64) (all []sized, err error) {
	for _, mesh := range meshes {
		count := steps(mesh)
		if count > maxCount {
			return nil, s.fault("mesh", fmt.Errorf("h = %g would take %g time steps; use a coarser mesh, a larger dt_per_dx or slower dynamics", s.Problem.Grid(mesh).H, count))
		}
		mesh.Steps = int(count)
		estimate, err := s.Problem.Estimate(mesh, settings)
		if err != nil {
			return nil, s.fault("", err)
		}
		all = append(all, sized{s.Problem.Grid(mesh), estimate, settings})
	}
	return all, nil
}

// layWithDefaultSteps keeps the steps in proportion to the cells, so Δt/h is the same on all meshes and nested ones
// are nested in time. It takes the fewest that keep every CFL number at or below ½.
func (s *Study) layWithDefaultSteps(meshes []solver.Mesh, settings solver.Settings) ([]sized, error) {
	unit := 0
	for _, mesh := range meshes {
		for rest := mesh.Cells[0]; rest != 0; {
			unit, rest = rest, unit%rest
		}
	}
	// Even where nothing moves, the cost varies with time.
	stepsPerUnit := math.Ceil(float64(unit) / 8)
	for {
		all, err := s.estimate(meshes, settings, func(mesh solver.Mesh) float64 { return stepsPerUnit * float64(mesh.Cells[0]/unit) })
		worst := 0.0
		for _, mesh := range all {
			worst = max(worst, mesh.CFL)
		}
		if worst <= halfCFL {
			return all, err
		}
		stepsPerUnit = max(stepsPerUnit+1, math.Ceil(stepsPerUnit*worst/halfCFL))
	}
}

// halfCFL is the CFL number up to which the paper proves that A and the differences converge, with room for round-off.
const halfCFL = 0.5 + 1e-9

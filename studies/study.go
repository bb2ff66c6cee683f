// Package studies says what a convergence study is, reads one from a file, and runs any number in a worker pool.
//
// [Load] or a [Study] literal states the work, [Prepare] checks it and sizes it up, and [Plan.Run] does it.
package studies

import (
	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// Study is a problem, the meshes on which to solve it, and what to measure there.
type Study struct {
	Name, Title, Description string
	// In the formulas that a file gave, T stays the horizon of that file, whatever Problem.Horizon is set to.
	Problem solver.Problem
	// Scheme is the problem's default if it is empty. It may name a [[method]] of the study's file.
	Scheme solver.Scheme
	// Errors are names such as "V.L2". The default is V.L2, and A.L2 if there is a control and the scheme gives it.
	Errors    []string
	Meshes    Meshes
	Reference Reference
	Expect    []Expectation
	Plot      Plot
	// Method, if it is not nil, wins over Scheme, and runs beside any Options.Schemes. The work of Go code is never saved.
	Method solver.Method
	// Measure says which nodes and levels the errors count.
	Measure refsol.Measure
	// Allow names the warnings that the author knows of. They stay in the results, and Options.Warn is not told them.
	Allow []string

	// file is what the study's file stated, and problemKey the key that its problem then had.
	file       studyfile.File
	problemKey string
	sweep      *record.Sweep
	// undrawn marks a value of a long sweep whose snapshots are not kept.
	undrawn bool
	// halvings counts the meshes that Settle has added to those listed.
	halvings int
}

// Meshes lists meshes, in any order, by one of Dx, Cells and AxisCells. At most one of DtPerDx, Dt and DtOf sets the time step.
// The default keeps the CFL number at or below ½, with nested meshes nested in time too.
type Meshes struct {
	// Dx is the width of a cell on every axis. It must divide each range.
	Dx []float64
	// Cells is the number of cells on every axis.
	Cells []int
	// DtPerDx is Δt/h.
	DtPerDx float64
	// AxisCells has, for each mesh, the number of cells on each axis.
	AxisCells [][]int
	// Dt is one time step for all meshes. Several go beside one mesh: Δt alone is then refined, and is the h of the results.
	Dt []float64
	// DtOf gives the time step of the mesh of size h.
	DtOf func(h float64) float64
}

// Reference is what errors are measured against. If it is zero, that is Problem.Exact.
type Reference struct {
	// Dx or Cells is one fine mesh. Scheme solves it; the default is the study's own.
	Dx     float64
	Cells  int
	Scheme solver.Scheme
	// Successive measures each mesh against the next finer one.
	Successive bool
	// AxisCells is one fine mesh, by the number of cells on each axis.
	AxisCells [6]int
	// Dt, beside several Meshes.Dt, is the time step of a fine reference. Its mesh in space may then be left out.
	Dt float64
}

// Expectation is a check of one error's order.
type Expectation struct {
	Error string
	Order fit.Expectation
	// Source says where the expected order comes from.
	Source string
}

// Plot chooses what is drawn of the finest mesh.
type Plot struct {
	// Times are those at which V and A are drawn. The default is a few from 0 to the horizon.
	Times []float64
	// From, if it is not nil, is the state from which the computed feedback is followed.
	From []float64
}

// InputError is a mistake in a study or in the options, with its File, Line and Key where they are known.
// Load, Prepare and Check fail with one. It wraps its cause, such as a [*solver.Fault] or a [*solver.StepError].
type InputError = studyfile.Error

// place makes an *InputError of an error in the study.
func (s *Study) place(err error) error {
	if err == nil {
		return nil
	}
	return s.file.Place(s.Name, err)
}

// statedByFile tells that the problem is still the one that the study's file states.
func (s *Study) statedByFile() bool {
	key, _ := work.KeyOf(s.Problem)
	return key == s.problemKey
}

func (s *Study) space() meshes.Space {
	return meshes.Space{Meshes: studyfile.Meshes(s.Meshes), States: s.Problem.States, Halvings: s.halvings}
}

// sizes lists the meshes and, last, a fine reference.
func (s *Study) sizes() ([]meshes.Size, error) {
	return s.space().SizesWith(s.reference(), s.Problem.Exact.Value != nil)
}

func (s *Study) reference() studyfile.Reference { return studyfile.Reference(s.Reference) }

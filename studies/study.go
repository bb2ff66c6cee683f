// Package studies says what a convergence study is, reads one from a file, and runs any number in a worker pool.
//
// [Load] or a [Study] literal states the work, [Prepare] checks it and sizes it up, and [Plan.Run] does it.
package studies

import (
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// Study is a problem, the meshes on which to solve it, and what to measure there.
type Study struct {
	Name, Title, Description string
	Problem                  solver.Problem
	// Scheme is upwind if it is empty.
	Scheme solver.Scheme
	// Errors are names such as "V.L2". The default is V.L2, and A.L2 if there is a control.
	Errors    []string
	Meshes    Meshes
	Reference Reference
	Expect    []Expectation
	Plot      Plot

	// What only a file can state.
	explains string
	command  *command.Spec
	values   []string
	sweep    *record.Sweep
	source   source
	// written is the line and the text of each key, such as "mesh.dx".
	written    map[string]written
	parameters []record.Fact
	warnings   []string
}

// Meshes lists meshes, in any order, by one of Dx and Cells.
type Meshes struct {
	// Dx is the width of a cell on every axis. It must divide each range.
	Dx []float64
	// Cells is the number of cells on every axis.
	Cells []int
	// DtPerDx is Δt/h. Zero keeps the CFL number at or below ½, with nested meshes nested in time too.
	DtPerDx float64
}

// Reference is what errors are measured against. With none of Dx, Cells and Successive, it is Problem.Exact.
type Reference struct {
	// Dx or Cells is one fine mesh. Scheme solves it; the default is the study's own.
	Dx     float64
	Cells  int
	Scheme solver.Scheme
	// Successive measures each mesh against the next finer one.
	Successive bool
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

type written struct {
	line int
	text string
}

// A fault is bad input, with its place.
type fault struct {
	file    string
	line    int
	key     string
	message string
}

func (f *fault) Error() string {
	place := f.file
	if f.line > 0 {
		place += fmt.Sprint(":", f.line)
	}
	if f.key != "" {
		place += ": " + f.key
	}
	return place + ": " + f.message
}

// fault places a message at a key, or at its table if the file leaves the key out.
func (s *Study) fault(key string, cause error) error {
	table, _, _ := strings.Cut(key, ".")
	f := &fault{file: s.source.File, line: s.written[key].line, key: key, message: cause.Error()}
	if f.line == 0 {
		f.line = s.written[table].line
	}
	if f.file == "" {
		f.file = s.Name
	}
	for _, set := range s.source.Set {
		f.message += fmt.Sprintf(" (with %s = %s)", set.Name, set.Value)
	}
	return f
}

// Package studyfile reads the text of a study file. It alone knows the keys, and so puts the file, the line and the key
// on an error from elsewhere. A group of keys is one file here, and one line in groups.go.
package studyfile

import (
	"errors"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

// Source is all that it takes to read a study again, in this process or another. It is saved in gob.
type Source struct {
	Name, File, Dir, Text string
	// Legacy tells that the file was not Unicode.
	Legacy bool
	Set    []Assignment
}

// Assignment overrides one name under [let].
type Assignment struct{ Name, Value string }

// File is what a study file states. Package studies documents the fields that its Study shares.
type File struct {
	Source                       Source
	Title, Description, Explains string
	Problem                      solver.Problem
	Scheme                       solver.Scheme
	Methods                      []solver.Stencil
	Measure                      refsol.Measure
	Errors, Values               []string
	Meshes                       Meshes
	Reference                    Reference
	Expect                       []Expectation
	Plot                         Plot
	Allow                        []string
	// Outside tells that the study is of another program's solution.
	Outside bool
	Command *command.Spec
	Fields  []Field

	// Parameters are the names under [let], with their text.
	Parameters []record.Fact
	// MethodNames are those under the [method.let] of each method.
	MethodNames map[string][]record.Fact
	Warnings    []record.Warning
	lines       map[place]int
}

// Meshes is [mesh].
type Meshes struct {
	Dx        []float64
	Cells     []int
	DtPerDx   float64
	AxisCells [][]int
	Dt        []float64
	DtOf      func(h float64) float64
}

// Reference is [reference], but for an exact solution, which belongs to the problem.
type Reference struct {
	Dx         float64
	Cells      int
	Scheme     solver.Scheme
	Successive bool
	AxisCells  [6]int
	Dt         float64
}

// Expectation is one [[expect]].
type Expectation struct {
	Error  string
	Order  fit.Expectation
	Source string
}

// Plot is [plot].
type Plot struct{ Times, From []float64 }

// Read reads a study. Its errors are of type *Error.
func Read(src Source) (*File, error) {
	root, err := tomldoc.Parse(src.Text)
	if located, ok := errors.AsType[*tomldoc.Error](err); ok {
		if src.Legacy {
			located.Message += "; and since the file is not Unicode, save it as UTF-8"
		}
		return nil, &Error{File: src.File, Line: located.Line, Err: errors.New(located.Message)}
	}
	if len(root.Items) == 0 {
		return nil, &Error{File: src.File, Err: errors.New("the file states nothing; `convstudy new NAME` writes one to start from")}
	}
	r := newReader(src, root, groups)
	if src.Legacy {
		r.warn(warning.Encoding, "the file is not Unicode, and was read as Windows-1252; save it as UTF-8 if its text looks wrong")
	}
	for _, g := range groups {
		if r.err == nil && g.of.holds(r) {
			g.read(r)
		}
	}
	if r.scope.finish(); r.err != nil {
		return nil, r.err
	}
	return r.File, nil
}

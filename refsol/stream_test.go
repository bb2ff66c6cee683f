package refsol

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/convstudy/convstudy/solver"
)

// steered has a closed form, so that its solvers take several steps in a pass.
func steered(t *testing.T, axes int) solver.Problem {
	p := solver.Problem{Horizon: 0.1, Running: stated(t, []string{"a1^2", "a1^2 + 2*a2^2"}[axes-1]), Terminal: stated(t, fmt.Sprint("sin(5*x1) * x", axes))}
	for k := range axes {
		p.States = append(p.States, solver.State{Max: 1, Boundary: solver.Neumann, Dynamics: stated(t, fmt.Sprint("a", k+1))})
		p.Controls = append(p.Controls, solver.Control{Min: -1, Max: 1})
	}
	return p
}

// levelByLevel is V.L1 and A.L1 by their definition, from solvers that stop on every level.
func levelByLevel(t *testing.T, p solver.Problem, coarse, fine solver.Mesh) (v, a float64) {
	ratio := fine.Steps / coarse.Steps
	levels := func(mesh solver.Mesh, stride int) (fields [][][]float64) {
		s, err := solver.New(p, mesh, solver.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		selection := solver.Selection{Control: true, Nodes: make([][]int, len(mesh.Cells))}
		for k, cells := range mesh.Cells {
			for i := 0; i <= cells; i += stride {
				selection.Nodes[k] = append(selection.Nodes[k], i)
			}
		}
		probe, err := s.Probe(selection)
		for level := mesh.Steps; level >= 0 && err == nil; level -= stride {
			stepped := s.StepTo(t.Context(), level)
			value, control, read := probe.Fields(t.Context())
			fields, err = append(fields, append(control, value)), errors.Join(stepped, read)
		}
		if err != nil {
			t.Fatal(err)
		}
		return fields
	}
	axes, want := len(p.States), levels(fine, ratio)
	volume := p.Horizon / float64(coarse.Steps) / math.Pow(float64(coarse.Cells[0]), float64(axes))
	for level, got := range levels(coarse, 1) {
		for i := range got[axes] {
			length := 0.0
			for j := range axes {
				length = math.Hypot(length, got[j][i]-want[level][j][i])
			}
			v, a = v+volume*math.Abs(got[axes][i]-want[level][axes][i]), a+volume*length
		}
	}
	return v, a
}

// The reference keeps the levels of a pass for the coarse mesh, as many as it has room for.
func TestAReferenceThatDoesNotStopGivesTheSameErrors(t *testing.T) {
	for _, c := range []struct{ axes, cells, steps, ratio int }{{1, 1100, 130, 4}, {1, 30, 11, 2}, {2, 40, 13, 4}, {2, 60, 17, 2}} {
		p, coarse, fine := steered(t, c.axes), solver.Mesh{Steps: c.steps}, solver.Mesh{Steps: c.steps * c.ratio}
		for range c.axes {
			coarse.Cells, fine.Cells = append(coarse.Cells, c.cells), append(fine.Cells, c.cells*c.ratio)
		}
		v, a := levelByLevel(t, p, coarse, fine)
		wantClose(t, fmt.Sprint(c), finish(t, stream(t, p, []Error{"V.L1"}, &fine, coarse)), v)

		s, resumed := stream(t, p, []Error{"V.L1", "A.L1"}, &fine, coarse), stream(t, p, []Error{"V.L1", "A.L1"}, &fine, coarse)
		var saved bytes.Buffer
		var err error
		for range c.steps / 2 {
			err = errors.Join(err, s.Step(t.Context()))
		}
		if err := errors.Join(err, s.Save(&saved), resumed.Restore(&saved)); err != nil {
			t.Fatal(err)
		}
		wantClose(t, fmt.Sprint(c), append(finish(t, s), finish(t, resumed)...), v, a, v, a)
	}
}

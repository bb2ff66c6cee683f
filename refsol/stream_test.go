package refsol

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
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

// Passes measure inside the tiles, with the factors of t kept apart. Single steps on one thread write out every row.
func TestPassesGiveTheBitsOfSingleSteps(t *testing.T) {
	all := []Error{"V.L1", "V.L2", "V.Linf", "A.L2", "Dplus.L1", "Dminus.Linf"}
	for i, c := range []struct {
		cells        []int
		boundary     solver.Boundary
		value, slope string
		measure      Measure
	}{
		{[]int{2100}, solver.ExactValue, "x1^2 / (2 + t) / 3", "x1 * exp(t)", Measure{}},
		{[]int{1100}, solver.Periodic, "sin(x1 + t) * t", "2", Measure{Where: stated(t, "x1 > 20*t")}},
		{[]int{50}, solver.Periodic, "x1", "", Measure{When: LastLevel}},
		{[]int{120, 280}, solver.ExactValue, "(x1^2 + x2^2) * tanh(1 + t) / 2", "x1 * t", Measure{Where: stated(t, "abs(x2 - 0.5) > x1")}},
		{[]int{25, 1030}, solver.Periodic, "x1 * x2 + t", "", Measure{}},
		{[]int{25, 4, 5}, solver.ExactValue, "x1 * x2 * x3 * t", "x3 * t", Measure{}},
	} {
		p := solver.Problem{Horizon: 0.004, Running: stated(t, "a1^2"), Terminal: stated(t, fmt.Sprint("sin(5*x1) * x", len(c.cells)))}
		p.Controls, p.Exact.Value = []solver.Control{{Min: -1, Max: 1}}, stated(t, c.value)
		for range c.cells {
			p.States = append(p.States, solver.State{Max: 1, Boundary: c.boundary, Dynamics: stated(t, "0")})
		}
		if p.States[0].Dynamics = stated(t, "a1"); c.slope != "" {
			p.Exact.Control = []solver.Function{stated(t, c.slope)}
		}
		mesh := solver.Mesh{Cells: c.cells, Steps: 12}
		want := finish(t, streamOver(t, c.measure, p, all, nil, mesh))
		passing, err := solver.New(p, mesh, solver.Settings{Threads: 3})
		if err != nil {
			t.Fatal(err)
		}
		s, err := c.measure.NewStream(all, nil, passing)
		calls, stop := 0, func(int) int { return min(5, passing.Level()-1) / 5 * 5 }
		for stopped := false; err == nil && !s.Done(); calls++ {
			err = s.Advance(t.Context(), stop)
			if stopped = stopped || passing.Level() == 5; passing.Level() < 5 && !stopped {
				t.Fatalf("case %d went past its stop", i)
			}
		}
		if got, _ := s.Result(0); err != nil || !slices.Equal(got, want) || calls > mesh.Steps {
			t.Errorf("case %d gives %v and %v in %d calls, want %v", i, got, err, calls, want)
		}
	}
}

func TestFactorsOfTimeAreAppliedOnce(t *testing.T) {
	p := still(zero, zero)
	p.Exact.Value = stated(t, "3 * (x2 * t) / 4")
	// x2 is 0, 1/2 or 1 in each of three rows, and t is 0, 1 or 2.
	wantClose(t, "errors", finish(t, stream(t, p, []Error{"V.L1", "V.Linf"}, nil, square(2, 2))), 0.75*4.5*3/4, 1.5)
}

func TestAPassNamesTheFirstLevelThatIsNotFinite(t *testing.T) {
	p := steered(t, 1)
	p.Exact.Value = stated(t, "x1 * sqrt(t - 0.055)")
	mesh := solver.Mesh{Cells: []int{20}, Steps: 10}
	want, s := stepToEnd(t, stream(t, p, []Error{"V.L2"}, nil, mesh)), stream(t, p, []Error{"V.L2"}, nil, mesh)
	var err error
	for err == nil && !s.Done() {
		err = s.Advance(t.Context(), func(int) int { return 0 })
	}
	if err == nil || want == nil || err.Error() != want.Error() {
		t.Errorf("got %v, want %v", err, want)
	}
}

package refsol

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/convstudy/convstudy/solver"
)

func of(f func(x []float64, t float64) float64) solver.Func {
	return func(x, _ []float64, t float64) float64 { return f(x, t) }
}

// still is a problem on [0,1]² with no motion and a running cost that does not vary with time.
// Every mesh then has V = terminal + (T − t)·running exactly.
func still(running, terminal func(x []float64, t float64) float64) solver.Problem {
	axis := solver.State{Max: 1, Boundary: solver.Extrapolate, Dynamics: of(func([]float64, float64) float64 { return 0 })}
	return solver.Problem{Horizon: 2, States: []solver.State{axis, axis}, Running: of(running), Terminal: of(terminal)}
}

func stream(t *testing.T, p solver.Problem, errors []Error, reference *solver.Mesh, mesh solver.Mesh) *Stream {
	t.Helper()
	return streamOver(t, Measure{}, p, errors, reference, mesh)
}

func streamOver(t *testing.T, m Measure, p solver.Problem, errors []Error, reference *solver.Mesh, mesh solver.Mesh) *Stream {
	t.Helper()
	var fine *solver.Solver
	coarse, err := solver.New(p, mesh, solver.Settings{})
	if err == nil && reference != nil {
		fine, err = solver.New(p, *reference, solver.Settings{})
	}
	var s *Stream
	if err == nil {
		s, err = m.NewStream(errors, fine, coarse)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func finish(t *testing.T, s *Stream) []float64 {
	t.Helper()
	if err := stepToEnd(t, s); err != nil {
		t.Fatal(err)
	}
	errors, _ := s.Result(0)
	return errors
}

func stepToEnd(t *testing.T, s *Stream) (err error) {
	for err == nil && !s.Done() {
		err = s.Step(t.Context())
	}
	return err
}

func wantClose(t *testing.T, name string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

func zero([]float64, float64) float64 { return 0 }

func square(cells, steps int) solver.Mesh {
	return solver.Mesh{Cells: []int{cells, cells}, Steps: steps}
}

func TestNormsSumOverAllNodesAndLevels(t *testing.T) {
	p := still(zero, func(x []float64, _ float64) float64 { return 3*x[0] + 4*x[1] })
	p.Exact.Value = of(func([]float64, float64) float64 { return 0 })
	got := finish(t, stream(t, p, []Error{"V.L1", "V.Linf", "Dplus.L2", "Dminus.L1", "Dplus.Linf"}, nil, square(4, 8)))
	const weight = 25 * 9 * 0.25 * 0.25 * 0.25 // nodes · levels · Δx · Δy · Δt
	for i, want := range []float64{3.5 * weight, 7, 5 * math.Sqrt(weight), 5 * weight, 5} {
		if math.Abs(got[i]-want) > 1e-12 {
			t.Errorf("error %d is %g, want %g", i, got[i], want)
		}
	}
}

func TestInterpolationIsExactForAMultilinearSolution(t *testing.T) {
	p := still(func(x []float64, _ float64) float64 { return 1 + x[0]*x[1] }, func(x []float64, _ float64) float64 { return x[0] - 2*x[1] })
	for _, fine := range []solver.Mesh{square(6, 10), square(7, 10), square(6, 7), square(4, 6)} {
		if got := finish(t, stream(t, p, []Error{"V.Linf"}, &fine, square(3, 5))); !(got[0] < 1e-14) {
			t.Errorf("against %v the error is %g", fine, got[0])
		}
	}
}

// With V = (T − t)·x, D⁺V is T − t. Of the levels t = 0, 1, 2, the reference's last before t = 1 is t = ⅔.
func TestOtherQuantitiesArePiecewiseConstantInTime(t *testing.T) {
	p := still(func(x []float64, _ float64) float64 { return x[0] }, func([]float64, float64) float64 { return 0 })
	if got := finish(t, stream(t, p, []Error{"Dplus.Linf"}, new(square(4, 3)), square(2, 2))); math.Abs(got[0]-1.0/3) > 1e-14 {
		t.Errorf("got %g, want ⅓", got[0])
	}
}

func wavy(scale float64) solver.Problem {
	return still(func(x []float64, t float64) float64 { return scale * math.Sin(3*x[0]+t*x[1]) }, func(x []float64, _ float64) float64 { return scale * x[0] * x[0] })
}

func TestAStreamCanBeSavedAfterAnyStep(t *testing.T) {
	p := wavy(1e-250)
	for _, m := range []Measure{{}, {When: LastLevel}, {Where: of(func(x []float64, t float64) float64 { return max(0, x[0]-t) })}} {
		start := func() *Stream {
			return streamOver(t, m, p, []Error{"V.L2", "Dplus.L1"}, new(square(7, 11)), square(5, 8))
		}
		want := finish(t, start())
		for s := start(); !s.Done(); {
			var saved bytes.Buffer
			resumed := start()
			if err := errors.Join(s.Step(t.Context()), s.Save(&saved), resumed.Restore(&saved)); err != nil {
				t.Fatal(err)
			}
			if got := finish(t, resumed); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}
}

// The checkpoint and the errors are those of the release that wrote format 1.
func TestACheckpointOfFormat1Restores(t *testing.T) {
	saved, err := os.ReadFile("testdata/format1.checkpoint")
	s := stream(t, wavy(1), []Error{"Dplus.L1", "V.Linf", "V.L2"}, new(square(7, 11)), square(5, 8))
	if err := errors.Join(err, s.Restore(bytes.NewReader(saved))); err != nil {
		t.Fatal(err)
	}
	if level := s.comparisons[0].mesh.Level(); level == 0 || level == 8 {
		t.Fatalf("the checkpoint is at level %d, and should be under way", level)
	}
	wantClose(t, "resumed", finish(t, s), 1.0801485358700569, 0.0709753774916926, 0.039172704740010195)
}

func TestErrorsScaleWithTheCosts(t *testing.T) {
	list := []Error{"V.L1", "V.L2", "V.Linf", "Dminus.L2"}
	want := finish(t, stream(t, wavy(1), list, new(square(6, 8)), square(3, 4)))
	for _, scale := range []float64{1e-290, 1e-170, 1e-12, 1e12, 1e170, 1e290} {
		got := finish(t, stream(t, wavy(scale), list, new(square(6, 8)), square(3, 4)))
		for i := range got {
			got[i] /= scale
		}
		wantClose(t, fmt.Sprint(scale), got, want...)
	}
}

func TestAReferenceOfAnotherProblemIsRefused(t *testing.T) {
	p, longer := wavy(1), wavy(1)
	longer.Horizon++
	for _, other := range []solver.Problem{longer, wavy(2)} {
		mesh, err := solver.New(p, square(2, 2), solver.Settings{})
		fine, fineErr := solver.New(other, square(4, 4), solver.Settings{})
		if err := errors.Join(err, fineErr); err != nil {
			t.Fatal(err)
		}
		if _, err := NewStream([]Error{"V.L2"}, fine, mesh); !errors.Is(err, errAnotherProblem) {
			t.Errorf("got %v", err)
		}
	}
}

// The best angle is 3. The exact control is stated as −3, which is 2π − 6 further round.
func TestAPeriodicControlIsComparedModuloItsRange(t *testing.T) {
	p := still(zero, zero)
	p.Running = solver.Func(func(_, a []float64, _ float64) float64 { return 1 - math.Cos(a[0]-3) })
	p.Exact = solver.Exact{Value: of(zero), Control: []solver.Function{of(func([]float64, float64) float64 { return -3 })}}
	for periodic, want := range map[bool]float64{false: 6, true: 2*math.Pi - 6} {
		p.Controls = []solver.Control{{Min: -math.Pi, Max: math.Pi, Periodic: periodic}}
		if got := finish(t, stream(t, p, []Error{"A.Linf"}, nil, square(1, 1)))[0]; math.Abs(got-want) > 1e-4 {
			t.Errorf("periodic %v: got %g, want %g", periodic, got, want)
		}
	}
}

// With the running cost t the scheme is the rectangle rule, and V(0) = T²/2 + T·Δt/2 on every mesh in space.
func TestTheStepAloneIsRefinedOnUnequalAxes(t *testing.T) {
	p := still(func(_ []float64, t float64) float64 { return t }, zero)
	mesh := solver.Mesh{Cells: []int{2, 5}, Steps: 4}
	for _, fine := range []solver.Mesh{{Cells: []int{2, 5}, Steps: 8}, {Cells: []int{2, 5}, Steps: 5}, {Cells: []int{6, 7}, Steps: 10}} {
		gap := 0.5 - 2/float64(fine.Steps)
		got := finish(t, streamOver(t, Measure{When: LastLevel}, p, []Error{"V.Linf", "V.L1"}, &fine, mesh))
		wantClose(t, fmt.Sprint(fine), got, gap, gap*3*6*0.5*0.2)
	}
}

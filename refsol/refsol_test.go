package refsol

import (
	"bytes"
	"math"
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
	var fine *solver.Solver
	coarse, err := solver.New(p, mesh, solver.Settings{})
	if err == nil && reference != nil {
		fine, err = solver.New(p, *reference, solver.Settings{})
	}
	var s *Stream
	if err == nil {
		s, err = NewStream(errors, fine, coarse)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func finish(t *testing.T, s *Stream) []float64 {
	t.Helper()
	for !s.Done() {
		if err := s.Step(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	errors, _ := s.Result(0)
	return errors
}

func square(cells, steps int) solver.Mesh {
	return solver.Mesh{Cells: []int{cells, cells}, Steps: steps}
}

func TestNormsSumOverAllNodesAndLevels(t *testing.T) {
	zero := func([]float64, float64) float64 { return 0 }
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

func TestAStreamCanBeSavedAfterAnyStep(t *testing.T) {
	p := still(func(x []float64, t float64) float64 { return math.Sin(3*x[0] + t*x[1]) }, func(x []float64, _ float64) float64 { return x[0] * x[0] })
	start := func() *Stream { return stream(t, p, []Error{"V.L2", "Dplus.L1"}, new(square(7, 11)), square(5, 8)) }
	want := finish(t, start())
	for s := start(); !s.Done(); {
		var saved bytes.Buffer
		resumed := start()
		if err := slices.DeleteFunc([]error{s.Step(t.Context()), s.Save(&saved), resumed.Restore(&saved)}, func(err error) bool { return err == nil }); len(err) > 0 {
			t.Fatal(err)
		}
		if got := finish(t, resumed); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

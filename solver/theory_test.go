package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheorem1BoundsTheError(t *testing.T) {
	p := lqr.problem(t)
	for _, mesh := range []Mesh{{[]int{10}, 5}, {[]int{20}, 20}, {[]int{100}, 50}, {[]int{400}, 400}, {[]int{50}, 500}} {
		s := start(t, p, mesh, Settings{})
		bound, largest := 2/(3*math.Sqrt(3))*s.grid.Dt+math.Tanh(1)*s.grid.H, 0.0
		for s.Level() > 0 {
			must(t, s.StepTo(t.Context(), s.Level()-1))
			largest = max(largest, errorAtLevel(t, s))
		}
		if !(0 < largest && largest <= bound) {
			t.Errorf("%v: the error is %g, and the bound %g", mesh, largest, bound)
		}
	}
}

// keepsOrder raises V on a random node, and tells whether the level before then falls nowhere.
func keepsOrder(t *testing.T, s *Solver, random *rand.Rand) bool {
	lower := make([]float64, len(s.value))
	for i := range lower {
		lower[i] = random.NormFloat64()
	}
	higher := slices.Clone(lower)
	higher[random.IntN(len(higher))] += random.Float64()
	for _, v := range [][]float64{lower, higher} {
		copy(s.value, v)
		s.level = s.grid.Steps
		must(t, s.StepTo(t.Context(), s.level-1))
		copy(v, s.value)
	}
	for i := range lower {
		if higher[i] < lower[i]-1e-13 {
			return false
		}
	}
	return true
}

func TestTheStepIsMonotoneUnderTheCFLCondition(t *testing.T) {
	random, p := rand.New(rand.NewPCG(1, 1)), sketch{"a/2 + y/2; b*x", "x*a^2 + abs(b)", "0", "", Wrap}.problem(t)
	for _, scheme := range []Scheme{Upwind, LaxFriedrichs, ENO2} {
		s, always := start(t, p, cube(p, 8, 8), Settings{Scheme: scheme}), true // the CFL number is exactly 1
		for range 500 {
			always = keepsOrder(t, s, random) && always
		}
		// No scheme of second order is monotone, which shows that this test can fail.
		if always != (scheme != ENO2) {
			t.Errorf("%s: monotone is %t", scheme, always)
		}
	}
}

func TestTheDifferencesObeyAConservationLaw(t *testing.T) {
	p := sketch{"a + 0.3*sin(pi*x)", "a^2/2 + cos(pi*x)", "sin(pi*x)", "", Periodic}.problem(t)
	const n = 40
	s, both := start(t, p, cube(p, n, 60), Settings{}), Selection{Control: true, Slopes: true}
	for s.Level() > 0 {
		now, time, alpha := sample(t, s, both), s.grid.Time(s.Level()), s.grid.Dt/s.grid.H
		must(t, s.StepTo(t.Context(), s.Level()-1))
		earlier := sample(t, s, both)
		// The flux at node i is f⁺·U(i + shift) + f⁻·U(i + shift − 1) + g, where U is D⁺V or D⁻V.
		flux := func(u []float64, i, shift int) float64 {
			x, a := []float64{s.grid.Coordinate(0, (i+n)%n)}, []float64{now.A[0][(i+n)%n]}
			f := p.States[0].Dynamics.At(x, a, time)
			return max(f, 0)*u[(i+shift+n)%n] + min(f, 0)*u[(i+shift-1+2*n)%n] + p.Running.At(x, a, time)
		}
		for i := range n {
			plus, minus := now.Dplus[0], now.Dminus[0]
			want := []float64{plus[i] + alpha*(flux(plus, i+1, 0)-flux(plus, i, 0)), minus[i] + alpha*(flux(minus, i, 1)-flux(minus, i-1, 1))}
			if off := gap([]float64{earlier.Dplus[0][i], earlier.Dminus[0][i]}, want); !(off < 1e-9) {
				t.Fatalf("level %d, node %d: off by %g", s.Level(), i, off)
			}
		}
	}
}

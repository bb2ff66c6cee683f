package solver

import (
	"math"
	"testing"
)

func orderBetween(t *testing.T, p Problem, scheme Scheme, coarse, fine Mesh) float64 {
	t.Helper()
	return math.Log2(errorAtLevel(t, solved(t, p, coarse, Settings{Scheme: scheme})) / errorAtLevel(t, solved(t, p, fine, Settings{Scheme: scheme})))
}

func TestEverySchemeHasItsOrderOnASolutionThatVariesWithTime(t *testing.T) {
	if testing.Short() {
		t.Skip("the orders in one dimension are tested with each term")
	}
	for _, c := range []sketch{
		{"0.3 + a/2; cos(3*t)*b/2 + 0.6", "a^2 + b^2", "", "sin(pi*x + 2*t)*cos(pi*y - t)/8", Periodic},
		{"0.3 + a/2; cos(3*t)*b/2 + 0.6", "a^2 + b^2", "", "(1 + t)*sin(x + 2*y)/8", ExactValue},
	} {
		p := c.problem(t)
		// ENO switches stencils at inflections, which costs it some order in the maximum norm. At an exact
		// boundary a stage matches the solution only to Δt²·∂ₜₜv, so there v is linear in t.
		for scheme, least := range map[Scheme]float64{Upwind: 0.85, LaxFriedrichs: 0.85, ENO2: 1.6, ENO3: 2.6, WENO5: 2.9} {
			cells := 40
			if scheme == ENO3 && c.boundary == ExactValue {
				cells, least = 80, 1.9 // its stencil can lean downwind onto the boundary, and drift by O(h²)
			}
			if order := orderBetween(t, p, scheme, cube(p, cells, 2*cells), cube(p, 2*cells, 4*cells)); !(order > least) {
				t.Errorf("%s, %s: the order is %.3f", scheme, c.boundary, order)
			}
		}
	}
}

func TestWENO5HasOrderFiveWithASmallTimeStep(t *testing.T) {
	p := sketch{"0.3 + a", "a^2/2", "", "sin(pi*x)*exp(t - 1)/4", Periodic}.problem(t)
	if order := orderBetween(t, p, WENO5, cube(p, 80, 2000), cube(p, 160, 4000)); !(math.Abs(order-5) < 0.2) {
		t.Errorf("the order is %.3f", order)
	}
}

// With f = a and g = a²/2, the Hopf–Lax formula gives v(x, 0) = min over y of v(y, T) + (x − y)²/(2T).
func TestEverySchemeFindsTheViscositySolutionAfterAKink(t *testing.T) {
	p := sketch{"a", "a^2/2", "-cos(pi*x)/4", "", Periodic}.problem(t) // the kink forms after a time of 4/π²
	hopfLax := func(x float64) float64 {
		least := math.Inf(1)
		for y := x - 1; y < x+1; y += 1e-3 {
			least = min(least, -math.Cos(math.Pi*y)/4+(x-y)*(x-y)/2)
		}
		return least
	}
	for _, scheme := range Schemes() {
		var errors []float64
		for _, cells := range []int{50, 400} {
			s, largest := solved(t, p, cube(p, cells, cells), Settings{Scheme: scheme}), 0.0
			for i, v := range s.Value() {
				largest = max(largest, math.Abs(v-hopfLax(s.grid.Coordinate(0, i))))
			}
			errors = append(errors, largest)
		}
		if !(errors[1] < 0.005 && errors[1] < errors[0]/4) {
			t.Errorf("%s: the errors are %g", scheme, errors)
		}
	}
}

func TestEverySchemeTakesEveryBoundaryAndMinimiser(t *testing.T) {
	for i, scheme := range Schemes() {
		for j, boundary := range Boundaries() {
			if boundary == Constrained && (scheme == LaxFriedrichs || scheme == SemiLagrangian) {
				continue
			}
			p := sketch{"a/2 + y/4; b/2", "a^2 + abs(b)/4 + x^2", "x*y", "x*y*t", boundary}.problem(t)
			p.Horizon = 0.25
			want := solved(t, p, cube(p, 3, 2), Settings{Scheme: scheme}).Value()
			minimisers := []Minimiser{Search}
			if i == j && scheme != SemiLagrangian {
				minimisers = append(minimisers, LBFGS) // which is slow
			}
			for _, minimiser := range minimisers {
				if off := gap(solved(t, p, cube(p, 3, 2), Settings{Scheme: scheme, Minimiser: minimiser}).Value(), want); !(off < 1e-9) {
					t.Errorf("%s, %s, %s: off by %g", scheme, boundary, minimiser, off)
				}
			}
		}
	}
}

func TestALinearSolutionIsExactAtAnExtrapolatedBoundary(t *testing.T) {
	p := sketch{"a; 0.5; -0.25", "a^2", "x + 2*y - z", "x + 2*y - z + (1 - t)*(1 + 0.25 - 0.25)", Extrapolate}.problem(t)
	for _, scheme := range Schemes() {
		if off := errorAtLevel(t, solved(t, p, cube(p, 5, 10), Settings{Scheme: scheme})); !(off < 1e-13) {
			t.Errorf("%s: off by %g", scheme, off)
		}
	}
}

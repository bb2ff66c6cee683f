package solver

import (
	"errors"
	"math"
	"testing"
)

func TestAStencilOfFirstDifferencesIsTheBuiltInScheme(t *testing.T) {
	p := sketch{"a + y/2; b*cos(t)", "a^2 + abs(b) + x", "sin(2*x + y)", "", Extrapolate}.problem(t)
	backward := Func(func(_, v []float64, _ float64) float64 { return (v[4] - v[3]) / v[9] })
	for scheme, stencil := range map[Scheme]Stencil{
		Upwind:        {Minus: backward},
		LaxFriedrichs: {Minus: stated(t, "(V[0] - V[-1])/dx"), Plus: stated(t, "(V[1] - V[0])/dx"), Flux: "lax-friedrichs"},
	} {
		mesh, all := Mesh{[]int{7, 10}, 20}, Selection{Control: true, Slopes: true}
		got, want := sample(t, solved(t, p, mesh, Settings{Method: stencil}), all), sample(t, solved(t, p, mesh, Settings{Scheme: scheme}), all)
		if off := max(gap(got.V, want.V), gap(got.A[0], want.A[0]), gap(got.Dplus[1], want.Dplus[1]), gap(got.Dminus[0], want.Dminus[0])); !(off < 1e-12) {
			t.Errorf("%s: off by %g", scheme, off)
		}
	}
}

func TestAFaultyStencilIsRefused(t *testing.T) {
	right := stated(t, "(V[0] - V[-1])/dx")
	for _, c := range []struct {
		Stencil
		field, want string
	}{
		{Stencil{}, "Minus", "no differences"},
		{Stencil{Minus: stated(t, "(V[1] - V[-1])/dx")}, "Minus", "give the slope 2"},
		{Stencil{Minus: stated(t, "V[0] - V[-1]")}, "Minus", "give the slope 0.1"},
		{Stencil{Minus: stated(t, "(2*V[0] - V[-1])/dx")}, "Minus", "V[0] = 3"},
		{Stencil{Minus: stated(t, "abs(V[0] - V[-1])/dx")}, "Minus", "give the slope 2.5"},
		{Stencil{Minus: right, Plus: stated(t, "(V[0] - V[1])/dx")}, "Plus", "give the slope -1"},
		{Stencil{Minus: stated(t, "(V[0] - V[-1])/h")}, "Minus", "h"},
		{Stencil{Minus: right, Time: "rk5"}, "Method", "rk4"},
		{Stencil{Minus: right, Flux: "roe"}, "Method", "lax-friedrichs"},
	} {
		wantFault(t, c.Validate(), c.field, c.want)
	}
}

func TestAStencilHasNoCFLLimitButItsOwn(t *testing.T) {
	p := sketch{"1", "0", "abs(x)", "abs(abs(x + 1 - t) < 1 ? x + 1 - t : x - 1 - t)", Periodic}.problem(t)
	if s, warnings, err := outcome(t, p, cube(p, 120, 40), thirdOrder(t, "rk4", "")); err != nil || warnings != "" || errorAtLevel(t, s) > 0.05 {
		t.Errorf("at a CFL number of 1.5, got %v and the warnings %q", err, warnings)
	}
	if _, _, err := outcome(t, p, cube(p, 120, 24), thirdOrder(t, "rk4", "")); !errors.Is(err, ErrUnstable) {
		t.Errorf("at 2.5, got %v", err)
	}
}

// Where nothing moves, V solves an ordinary differential equation, here with the solution 1/(2 + sin 2t).
func TestEachIntegratorHasItsOrder(t *testing.T) {
	p := sketch{"0", "2*cos(2*t)/(2 + sin(2*t))^2 + (1 + t)/(2 + sin(2*t))", "1/(2 + sin(2))", "1/(2 + sin(2*t))", Periodic}.problem(t)
	p.Discount = stated(t, "1 + t")
	for i, integrator := range Integrators() {
		settings := Settings{Method: thirdOrder(t, integrator, "")}
		if order := math.Log2(errorAtLevel(t, solved(t, p, cube(p, 2, 80), settings)) / errorAtLevel(t, solved(t, p, cube(p, 2, 160), settings))); !(math.Abs(order-float64(i+1)) < 0.1) {
			t.Errorf("%s has the order %.3f", integrator, order)
		}
	}
}

// This is one step of each method by its Butcher table, with the exits and ends set at each stage's time and the bounds last.
func TestStagesHoldTheEndsAndExitsButNotTheBounds(t *testing.T) {
	p := sketch{"1 + t", "x*t", "x^2", "", Dirichlet}.problem(t)
	p.Horizon, p.Exit, p.AtMost, p.States[0].BoundaryValue = 0.2, stated(t, "x == 0"), stated(t, "0.3 + t"), stated(t, "x*exp(3*t)")
	hold := func(v []float64, time float64) []float64 {
		v[0], v[4], v[8] = -math.Exp(3*time), 0, math.Exp(3*time)
		return v
	}
	bound := func(v []float64, time float64) []float64 {
		for i := range v {
			v[i] = min(v[i], 0.3+time)
		}
		return hold(v, time)
	}
	for integrator, table := range map[Integrator][][]float64{
		"ssp2": {{1}, {0.5, 0.5}}, "ssp3": {{1}, {0.25, 0.25}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}, "rk4": {{0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
	} {
		first := bound([]float64{1, 0.5625, 0.25, 0.0625, 0, 0.0625, 0.25, 0.5625, 1}, 0.2)
		stage, time, rates := first, 0.2, [][]float64{}
		for _, weights := range table {
			rate, next := make([]float64, 9), append([]float64{}, first...)
			for i := range 8 {
				rate[i] = (1+time)*(stage[i+1]-stage[i])/0.25 + (float64(i)/4-1)*time
			}
			rates, time = append(rates, rate), 0.2
			for j, weight := range weights {
				for i := range next {
					next[i] += 0.2 * weight * rates[j][i]
				}
				time -= 0.2 * weight
			}
			stage = hold(next, time)
		}
		got := solved(t, p, cube(p, 8, 1), Settings{Method: Stencil{Minus: stated(t, "(V[0] - V[-1])/dx"), Time: integrator}}).Value()
		if want := bound(stage, 0); !(gap(got, want) < 1e-14) {
			t.Errorf("%s: got %g, want %g", integrator, got, want)
		}
	}
}

package solver

import (
	"math"
	"testing"
)

func TestSemiLagrangianIsUpwindInOneDimensionUpToCFLOne(t *testing.T) {
	for i, boundary := range []Boundary{Periodic, Wrap, Neumann, Extrapolate, ExactValue, Dirichlet} {
		p := sketch{"a/2 + b/4 + sin(x + t)/4", "a^2 + abs(a)/8 + x*b", "sin(3*x)/2", "sin(3*x)/2 + t - 1", boundary}.problem(t)
		if p.Controls[1].Values = []float64{-1, 1}; i%2 == 1 {
			p.Controls[1].Maximise, p.AtLeast, p.Exit = true, stated(t, "-t/2"), stated(t, "abs(x) < 0.1")
		}
		all := Selection{Control: true, Slopes: true}
		got, want := sample(t, solved(t, p, cube(p, 16, 8), Settings{Scheme: SemiLagrangian}), all), sample(t, solved(t, p, cube(p, 16, 8), Settings{}), all)
		if off := max(gap(got.V, want.V), gap(got.Dplus[0], want.Dplus[0]), 1e-4*gap(got.A[0], want.A[0]), gap(got.A[1], want.A[1])); !(off < 1e-9) {
			t.Errorf("%s: off by %g", boundary, off)
		}
	}
}

// A step of whole cells interpolates nothing, and a multilinear V is interpolated exactly.
func TestSemiLagrangianIsExactAtAnyCFLNumberWhereInterpolationIs(t *testing.T) {
	for _, c := range []sketch{
		{"5; -1", "0", "sin(pi*x)*cos(pi*y)", "sin(pi*(x + 5*(1 - t)))*cos(pi*(y - (1 - t)))", Periodic},
		{"3; -1", "0", "exp(x - y^2)", "exp(x + 3*(1 - t) - (y - (1 - t))^2)", ExactValue},
		{"1.37; -0.2", "1", "x*y", "(x + 1.37*(1 - t))*(y - 0.2*(1 - t)) + 1 - t", Extrapolate},
		{"0.2; -0.1", "1", "x*y", "(x + 0.2*(1 - t))*(y - 0.1*(1 - t)) + 1 - t", Extrapolate},
		{"3*a", "a^2", "x/2", "x/2 - 9/16*(1 - t)", Extrapolate},
	} {
		p := c.problem(t)
		if off := errorAtLevel(t, solved(t, p, cube(p, 8, 2), Settings{Scheme: SemiLagrangian})); !(off < 1e-8) {
			t.Errorf("%+v: off by %g", c, off)
		}
	}
}

func TestLongSemiLagrangianStepsConvergeAtADirichletEnd(t *testing.T) {
	for _, dynamics := range []string{"1", "-1"} {
		p := sketch{dynamics, "0", "", "sin(2*x + t)", Dirichlet}.problem(t)
		if order := orderBetween(t, p, SemiLagrangian, cube(p, 190, 20), cube(p, 380, 40)); !(math.Abs(order-1) < 0.1) {
			t.Errorf("with f = %s the order is %.3f", dynamics, order)
		}
	}
}

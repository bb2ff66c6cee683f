package solver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestWhatIsNotFiniteIsNamedWithItsPlace(t *testing.T) {
	for _, c := range []struct {
		sketch
		want string
	}{
		{sketch{"a", "a^2", "1/x", "", Wrap}, "the terminal cost is +Inf at x = 0, t = 1"},
		{sketch{"a", "a^2 + sqrt(t - 0.499)", "0", "", Wrap}, "the running cost is NaN at x = -1, a = 0, t = 0.495"},
		{sketch{"a; b*sqrt(y + 0.995)/2", "a^2 + b^2", "0", "", Wrap}, "the dynamics of y is NaN at x = -1, y = -1, a = 0, b = 0, t = 1"},
		{sketch{"a", "log(a + 1)", "0", "", Wrap}, "the running cost is -Inf at x = -1, a = -1, t = 1"},
		{sketch{"a", "a^2", "0", "sqrt(1 - x^2)", ExactValue}, "outside the domain, is NaN at x = -1.02, t = 1"},
		{sketch{"a", "a^2", "", "sqrt(abs(x))", Neumann}, "the derivative of the exact solution by x is NaN at x = 0, t = 1"},
		{sketch{"a", "a^2 + 1e308", "1e308", "", Wrap}, "V overflows"},
	} {
		p := c.problem(t)
		s, err := New(p, cube(p, 100, 200), Settings{})
		if err == nil {
			err = s.StepTo(t.Context(), 0)
		}
		wantMessage(t, fmt.Sprint(err), c.want)
	}
}

func TestTheCFLNumberIsTheSupremumOverNodesTimesAndControls(t *testing.T) {
	for _, c := range []struct {
		dynamics string
		radius   float64
		scheme   Scheme
		speed    float64
	}{
		{"a", 0, Upwind, 1}, {"a + 2*x", 0, Upwind, 3}, {"a*sin(pi*t)", 0, Upwind, 1}, {"a*x; b*(1 - abs(x))", 0, Upwind, 1},
		{"a; b", 1, Upwind, math.Sqrt2}, {"a; b", 1, LaxFriedrichs, 2}, {"cos(4*a); sin(4*a)", 0, Upwind, math.Sqrt2},
	} {
		p := sketch{c.dynamics, "0", "0", "", Wrap}.problem(t)
		p.ControlRadius = c.radius
		e, err := p.Estimate(cube(p, 20, 40), Settings{Scheme: c.scheme})
		if must(t, err); math.Abs(e.CFL-c.speed/4) > 1e-9 || e.Unstable != nil {
			t.Errorf("%+v: got %+v", c, e)
		}
	}
}

func TestAnUnstableStepIsRefusedWithOneThatWorks(t *testing.T) {
	p := sketch{"3*a", "a^2", "0", "", Wrap}.problem(t)
	_, err := New(p, cube(p, 20, 20), Settings{})
	wantMessage(t, fmt.Sprint(err), "is 1.5", "at most 0.033")
	p = sketch{"a*(abs(t - 0.35) < 0.01 ? 3 : 1)", "a^2", "0", "", Wrap}.problem(t)
	wantMessage(t, fmt.Sprint(start(t, p, cube(p, 20, 20), Settings{}).StepTo(t.Context(), 0)), "is 1.5")
}

func TestDiagnoseNamesMistakesAndOnlyThose(t *testing.T) {
	const kinked = "max(abs(x) - (1 - t), 0)"
	for _, c := range []struct {
		sketch
		want string
	}{
		{lqr, ""}, {sketch{"a", "0", "abs(x)", kinked, Neumann}, ""}, {sketch{"a", "a^2", "", "sin(pi*x)*t", Periodic}, ""},
		{sketch{"a", "a^2", "1e9*sin(pi*x)", "", Periodic}, ""}, {sketch{"a", "a^2 - 1e-9", "0", "(t - 1)*1e-9", Neumann}, ""},
		{sketch{"a", "(x^2 + a^2)/2", "0", "tanh(1 - t)*x^2/2.001", Wrap}, "does not satisfy the equation"},
		{sketch{"a", "(x^2 + a^2)/2", "0", "tanh(1 - t)*x^2/2 + 0.01", Wrap}, "does not meet the terminal cost: they differ by 0.01"},
		{sketch{"a", "a^2", "x", "", Wrap}, "the terminal cost jumps by 2 across the periodic seam of x"},
		{sketch{"a; b", "a^2*(2 + y)", "0", "", Periodic}, "the running cost jumps by 2 across the periodic seam of y"},
		{sketch{"a*x", "a^2", "0", "", Periodic}, "the dynamics of x jumps"},
		{sketch{"a", "a^2", "", "x*(1 - t)", Periodic}, "the exact solution jumps"},
	} {
		p := c.problem(t)
		warnings, err := p.Diagnose()
		if must(t, err); len(warnings) != min(len(c.want), 1) {
			t.Errorf("%+v: got %q", c, warnings)
		}
		wantMessage(t, strings.Join(warnings, ""), c.want)
	}
	p := lqr.problem(t)
	p.Exact.Gradient, p.Exact.Control = []Function{parse(t, "x")}, []Function{parse(t, "tanh(1 - t)*x")}
	warnings, _ := p.Diagnose()
	wantMessage(t, strings.Join(warnings, ""), "the exact gradient is not", "the exact control is not")
}

func TestOutflowIsToldFromInflow(t *testing.T) {
	for _, c := range []struct {
		sketch
		want string
	}{
		{sketch{"a", "a^2", "x^2", "", Neumann}, ""}, {sketch{"a", "a^2", "(x + 1)^2", "", Neumann}, ""}, {sketch{"a", "a^2", "x", "", Wrap}, ""},
		{sketch{"a", "a^2", "x", "", Neumann}, "neumann edge of x, at x = -1"},
		{sketch{"a; b", "a^2 + b^2", "x^2 - exp(y)", "", Extrapolate}, "extrapolate edge of y"}, {sketch{"a; b", "a^2 + b^2", "x^2 - y", "", Extrapolate}, ""},
		{sketch{"0.5", "0", "0", "", Neumann}, ""}, {sketch{"0.5", "0", "max(0, x - 1)", "", Neumann}, "x = 1"},
	} {
		p := c.problem(t)
		warnings, err := start(t, p, cube(p, 20, 40), Settings{}).Outflow(t.Context())
		if must(t, err); (strings.Join(warnings, "") == "") != (c.want == "") {
			t.Errorf("%+v: got %q", c, warnings)
		}
		wantMessage(t, strings.Join(warnings, ""), c.want)
	}
}

func TestAStepThatIsCutShortChangesNothing(t *testing.T) {
	p := obstacle.problem(t)
	ended, end := context.WithCancel(t.Context())
	end()
	for _, scheme := range Schemes() {
		settings := Settings{Scheme: scheme}
		s, other := start(t, p, cube(p, 12, 40), settings), start(t, p, cube(p, 12, 40), settings)
		must(t, s.StepTo(t.Context(), 25))
		if err := s.StepTo(ended, 0); !errors.Is(err, context.Canceled) || s.Level() != 25 {
			t.Errorf("%s: got %v at level %d", scheme, err, s.Level())
		}
		var saved bytes.Buffer
		must(t, s.Save(&saved))
		must(t, other.Restore(&saved))
		must(t, other.StepTo(t.Context(), 0))
		if !slices.Equal(other.Value(), solved(t, p, cube(p, 12, 40), settings).Value()) {
			t.Errorf("%s ends with other bits", scheme)
		}
	}
}

package solver

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestInstabilityIsReportedAtEveryEdgeAndInAnyUnits(t *testing.T) {
	const bump = "max(0, 1 - 25*(x - 0.75)^2)^3"
	centred := Stencil{Minus: stated(t, "(V[1] - V[-1]) / (2*dx)")}
	for _, c := range []struct {
		sketch
		method       Method
		cells, steps int
	}{
		{sketch{"1", "0", "sin(pi*x)", "", Periodic}, ENO2, 200, 100},
		{sketch{"1", "0", "1e9 + 1e3*sin(pi*x)", "", Periodic}, ENO2, 200, 100},
		{sketch{"-1", "0", "1e-20*cos(pi*x)", "", Wrap}, ENO2, 200, 100},
		{sketch{"0; 1", "0", "sin(pi*y)*cos(pi*x)", "", Periodic}, ENO2, 200, 100},
		{sketch{"1", "0", "sin(pi*x)", "sin(pi*(x + 1 - t))", ExactValue}, ENO2, 200, 100},
		{sketch{"1", "0", "sin(pi*x)", "sin(pi*(x + 1 - t))", Dirichlet}, ENO2, 200, 100},
		{sketch{"1", "0", bump, "", Neumann}, ENO2, 200, 100},
		{sketch{"1", "0", bump + " + x", "", Extrapolate}, ENO2, 200, 100},                       // V is straight where it comes in
		{sketch{"1", "3*cos(pi*x)", "sin(pi*x)", "", Periodic}, thirdOrder(t, "", ""), 200, 112}, // V stays inside its bound
		{sketch{"1", "0", "abs(x)", "", Periodic}, centred, 100, 100},
	} {
		p := c.problem(t)
		mesh := cube(p, 4, c.steps)
		mesh.Cells[len(mesh.Cells)-1] = c.cells
		if _, warnings, err := outcome(t, p, mesh, c.method); !errors.Is(err, ErrUnstable) && !strings.Contains(warnings, "unstable") {
			t.Errorf("%+v: got %v, and the warnings %q", c, err, warnings)
		}
	}
}

// ENO smooths a zigzag away, so the last level alone may show nothing.
func TestAZigzagThatHasFadedIsStillReported(t *testing.T) {
	p := sketch{"1", "0", "sin(pi*x)", "", Periodic}.problem(t)
	s, err := New(p, cube(p, 40, 64), Settings{Scheme: ENO2})
	must(t, err)
	must(t, s.StepTo(t.Context(), 57))
	for i := 10; i < 30; i += 2 {
		s.value[i] += 0.6 * (0.5 - s.value[i])
	}
	if must(t, s.StepTo(t.Context(), 0)); namesOf(s.Warnings()) != "unstable" {
		t.Errorf("the warnings are %q", s.Warnings())
	}
}

// Where V passes through 0 only its error is left. The sources peak between the nodes.
func TestAManufacturedSolutionThatSwingsIsNotCalledUnstable(t *testing.T) {
	for _, c := range []sketch{{"1", "0", "", "sin(4*pi*t)*exp(sin(pi*x))", Periodic}, {"2*a", "2*a^2", "", "sin(2*pi*t)*sin(2*pi*x)", Periodic}} {
		for _, scheme := range []Scheme{ENO2, ENO3, WENO5} {
			p := c.problem(t)
			p.Terminal, p.Exact.Manufactured = nil, true
			for _, cells := range []int{20, 32} {
				if _, warnings, err := outcome(t, p, cube(p, cells, 64), scheme); err != nil || warnings != "" {
					t.Errorf("%+v, %s, %d cells: got %v, and the warnings %q", c, scheme, cells, err, warnings)
				}
			}
		}
	}
}

func TestGrowthThatAnExtrapolatedEdgeFeedsIsReported(t *testing.T) {
	p := sketch{"x", "0", "x^2", "", Extrapolate}.problem(t)
	p.Horizon = 3
	for _, scheme := range []Scheme{Upwind, WENO5} {
		if _, warnings, err := outcome(t, p, cube(p, 20, 60), scheme); warnings != "outflow unstable" {
			t.Errorf("%s: got %v, and the warnings %q", scheme, err, warnings)
		}
	}
}

func TestAStableSchemeIsNotCalledUnstable(t *testing.T) {
	for _, c := range []sketch{
		{"a", "0", "sin(3*pi*x)", "", Periodic}, {"-x", "0", "exp(-40*(x - 0.05)^2)", "", Neumann}, // their peaks lie between the nodes
		{"a", "a^2", "abs(x) < 0.3", "", Neumann}, {"a", "1e3*(abs(x) < 0.2)", "0", "", Neumann},
		{"1", "0", "x", "exp(3*(x + 1 - t))", ExactValue}, {"x", "0", "x", "", Extrapolate}, // V rightly passes its first range
		{"1", "50*cos(40*t)", "0", "", Periodic}, {"0.1", "0", "cos(5*pi*x)", "", Periodic},
		{"a", "a^2 + cos(4*pi*x)", "0", "", Periodic}, {"a", "0", "min(abs(x - 0.05), 0.06)", "", Neumann},
	} {
		for _, scheme := range Schemes() {
			p := c.problem(t)
			if _, warnings, err := outcome(t, p, cube(p, 20, 40), scheme); err != nil || strings.Contains(warnings, "unstable") {
				t.Errorf("%+v, %s: got %v, and the warnings %q", c, scheme, err, warnings)
			}
		}
	}
}

// The reference is the same problem on twice the range.
func TestOutflowIsReportedWhereAWiderRangeChangesV(t *testing.T) {
	for _, c := range []sketch{
		{"sin(10*pi*t)^2", "0", "x", "", Neumann}, {"abs(t - 0.33) < 0.03", "0", "1e-9*x", "", Neumann}, {"-0.5", "0", "1e6 + x^2", "", Extrapolate},
		{"(abs(y - 0.3) < 0.03)*(abs(t - 0.33) < 0.04); 0", "0", "x", "", Neumann}, {"y/2; a/2", "a^2", "x^2", "", Neumann},
		{"a", "x", "0", "", Neumann}, {"a", "x + a^2", "0", "", Neumann}, {"0.5", "max(0, x - 1)", "0", "", Neumann},
		{"a", "0", "cos(pi*x)", "", Neumann}, {"a", "0", "(x - 1)^2", "", Neumann}, {"a", "abs(a)", "x/2", "", Neumann},
		{"0.4", "1", "max(0, 0.1 - x^2)", "", Neumann}, {"(1 - x^2)/2", "0", "x", "", Neumann}, {"x/2", "t", "x", "", Extrapolate},
	} {
		p, wide := c.problem(t), c.problem(t)
		for k := range wide.States {
			wide.States[k].Min, wide.States[k].Max = -2, 2
		}
		s, reference := solved(t, p, cube(p, 40, 80), Settings{}), solved(t, wide, cube(p, 80, 80), Settings{})
		change := 0.0
		for i, v := range s.Value() {
			change = max(change, math.Abs(v-reference.ValueAt(s.grid.Point(i))))
		}
		changed := change > 1e-9*(slices.Max(reference.Value())-slices.Min(reference.Value()))
		if warnings := namesOf(s.Warnings()); strings.Contains(warnings, "outflow") != changed {
			t.Errorf("%+v: V changes by %g, and the warnings are %q", c, change, warnings)
		}
	}
}

func TestABriefOutflowIsSeenAmongManyLevels(t *testing.T) {
	for _, c := range []sketch{
		{"abs(t - 0.3333) < 1e-4", "0", "x", "", Neumann}, {"(abs(t - 0.7) < 1e-4) - x/9", "0", "x", "", Neumann}, {"a", "a^2 - a*sin(1000*pi*t)^9", "x^2/1e3", "", Neumann},
	} {
		p := c.problem(t)
		if _, warnings, err := outcome(t, p, cube(p, 20, 20000), Upwind); !strings.Contains(warnings, "outflow") {
			t.Errorf("%+v: got %v, and the warnings %q", c, err, warnings)
		}
	}
}

func TestChangeThatTheLevelsMissIsToldFromSlowChange(t *testing.T) {
	for _, c := range []struct {
		dynamics, running string
		steps             int
		fast              bool
	}{
		{"0", "2*cos(64*pi*t) - 1", 16, true}, {"0", "1e-15*cos(64*pi*t)", 16, true}, {"0", "1000 + 2*cos(64*pi*t)", 16, true},
		{"a*sin(64*pi*t)", "0", 64, true}, {"0", "sin(2*pi*t) + 0.05*cos(256*pi*t)", 128, true}, {"0", "t + 300*(abs(t - 0.33) < 0.001)", 16, true},
		{"0; 0", "(hypot(x - 0.3, y) < 0.4)*cos(64*pi*t)", 16, true}, {"0", "sin(64*pi*t + x) > 0", 32, true},
		{"0", "t^2", 1, false}, {"0", "sin(2*pi*t)", 4, false}, {"0", "t < 0.4", 4, false}, {"0", "exp(-20*t)*x", 16, false}, {"0", "sqrt(t)", 8, false},
		{"sin(10*pi*t)^2", "0", 40, false}, {"0", "sin(t)^2 + cos(t)^2", 4, false}, {"0", "exp(-100*(x - t)^2)", 20, false}, {"0", "floor(4*t)", 10, false},
	} {
		p := sketch{c.dynamics, c.running, "0", "", Periodic}.problem(t)
		s := start(t, p, cube(p, 4, c.steps), Settings{})
		enough := s.Estimate().ResolvingSteps
		if warnings := namesOf(s.Warnings()); (warnings == "fast-in-time") != c.fast || (enough > 0) != c.fast {
			t.Errorf("%+v: the warnings are %q, and %d steps are said to be enough", c, warnings, enough)
		} else if c.fast && start(t, p, cube(p, 4, enough), Settings{}).Warnings() != nil {
			t.Errorf("%+v: %d steps are not enough", c, enough)
		}
	}
	for _, change := range []func(p *Problem, f Function){
		func(p *Problem, f Function) { p.Discount = f }, func(p *Problem, f Function) { p.AtLeast = f }, func(p *Problem, f Function) { p.States[0].Diffusion = f },
		func(p *Problem, f Function) { p.States[0].Boundary, p.States[0].BoundaryValue = Dirichlet, f },
		func(p *Problem, f Function) { p.States[0].Boundary, p.Exact.Value = ExactValue, f },
	} {
		p := sketch{"1", "0", "0", "", Periodic}.problem(t)
		change(&p, stated(t, "sin(16*pi*t)^2"))
		if warnings := namesOf(start(t, p, cube(p, 4, 16), Settings{}).Warnings()); warnings != "fast-in-time" {
			t.Errorf("%+v: the warnings are %q", p, warnings)
		}
	}
}

func TestAnAngleIsNamedOnlyWhereTheFormulasArePeriodic(t *testing.T) {
	for _, c := range []struct {
		dynamics, running string
		min, max          float64
		angle             bool
	}{
		{"sin(a)", "cos(a)", -math.Pi, math.Pi, true}, {"cos(a); sin(a)", "1", 0, 6.2832, true}, {"sin(a*pi/180)", "1e-12*cos(a*pi/180 - x)", 0, 360, true},
		{"cos(a)", "-sin(a)", 0, math.Pi, false}, {"sin(a)", "1e-6*a^2", -math.Pi, math.Pi, false}, {"a^2", "abs(a)", -1, 1, false},
		{"sin(a)", "0", -math.Pi / 2, math.Pi / 2, false}, {"sqrt(1 - a^2)", "0", -1, 1, false},
	} {
		p := sketch{c.dynamics, c.running, "0", "", Neumann}.problem(t)
		p.Controls[0].Min, p.Controls[0].Max = c.min, c.max
		for _, periodic := range []bool{false, true} {
			p.Controls[0].Periodic = periodic
			warnings, err := p.Advise(Measured{Control: true})
			if must(t, err); (namesOf(warnings) == "angle") != (c.angle && !periodic) {
				t.Errorf("%+v, marked %t: the warnings are %q", c, periodic, warnings)
			}
		}
	}
}

func TestAControlThatAComparisonSinglesOutIsFoundOrNamed(t *testing.T) {
	for _, c := range [][2]string{
		{"a", "a != 0.3"}, {"a", "abs(a - 0.3) < 1e-5 ? 0 : 1 + a^2"}, {"a", "a == 0.37*x ? 0 : 1"}, {"a", "a > 0.3001 && a < 0.3002 ? 0 : 1"},
		{"a", "(a - 0.3*t)^2 <= 1e-10 ? 0 : 1"}, {"a", "sin(a) == sin(0.3) ? 0 : 1"}, {"a; b", "a == 0.3 && b == 0.7 ? 0 : 1"},
		{"a; b", "hypot(a - 0.31, b - 0.47) < 1e-3 ? 0 : 1"}, {"a; b", "a + b == 0.313 ? 0 : 1"},
		{"a", "1e12*(3*a != 1)"},
	} {
		p := sketch{c[0], c[1], "0", "", Neumann}.problem(t)
		for _, minimiser := range []Minimiser{Auto, LBFGS} {
			warnings, err := p.Advise(Measured{Minimiser: minimiser})
			if must(t, err); namesOf(warnings) == "search" {
				continue
			}
			if v := solved(t, p, cube(p, 2, 2), Settings{Minimiser: minimiser}).Value(); slices.Max(v) > 0 {
				t.Errorf("%s, by %s: V = %g, with the warnings %q", c[1], minimiser, v, warnings)
			}
		}
	}
	for _, running := range []string{"a > 0 ? a : -2*a", "a != 0 ? 1 + a^2 : 0", "abs(a) < 0.5 ? 0 : 1", "x == 0.3 ? 0 : exp(a)", "a*x > 0.2 ? 1 : a^4"} {
		p := sketch{"a", running, "0", "", Neumann}.problem(t)
		if warnings, _ := p.Advise(Measured{}); warnings != nil {
			t.Errorf("%s: the warnings are %q", running, warnings)
		}
	}
}

// ∂ₜv + v² = 0 from v = −2 blows up at t = ½, so no time step is short enough.
func TestASolutionThatBlowsUpIsNamedBesideTheStep(t *testing.T) {
	p := Problem{Horizon: 1, States: []State{{Name: "x", Max: 1, Boundary: Periodic}}, Hamiltonian: stated(t, "p_x + v^2"), Initial: stated(t, "-2")}
	_, _, err := outcome(t, p, cube(p, 8, 40), LaxFriedrichs)
	if step, ok := errors.AsType[*StepError](err); !ok || !strings.Contains(step.Cause(), "blow up") {
		t.Errorf("got %v", err)
	}
}

package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A lasting problem is a stationary one in the names of a sketch. The controls in goals maximise.
type lasting struct {
	sketch
	diffusion, discount, exit, atLeast, atMost, goals string
	radius                                            float64
}

func (l lasting) problem(t testing.TB) Problem {
	t.Helper()
	p := l.sketch.problem(t)
	p.Horizon, p.ControlRadius = math.Inf(1), l.radius
	set := func(f *Function, text string) {
		if text != "" {
			*f = parse(t, text)
		}
	}
	set(&p.Discount, l.discount)
	set(&p.Exit, l.exit)
	set(&p.AtLeast, l.atLeast)
	set(&p.AtMost, l.atMost)
	for k, text := range strings.Split(l.diffusion, ";") {
		set(&p.States[k].Diffusion, text)
	}
	for j, c := range p.Controls {
		p.Controls[j].Maximise = strings.Contains(l.goals, c.Name)
	}
	return p
}

func (l lasting) solve(t testing.TB, cells int) (*Solver, error) {
	t.Helper()
	p := l.problem(t)
	s := start(t, p, cube(p, cells, 1), Settings{})
	return s, s.StepTo(t.Context(), 0)
}

// afterALongTime takes time steps, which share no code with the iteration but the minimiser.
func afterALongTime(t *testing.T, p Problem, cells int, horizon float64) []float64 {
	t.Helper()
	if p.Horizon = horizon; p.Terminal == nil {
		p.Terminal = parse(t, "0")
	}
	estimate, err := p.Estimate(cube(p, cells, 1), Settings{})
	must(t, err)
	return solved(t, p, cube(p, cells, int(estimate.CFL/0.9)+1), Settings{Threads: 1}).Value()
}

func randomLasting(random *rand.Rand) lasting {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	l := lasting{sketch: sketch{
		dynamics: pick("a; b", "y; a", "a - y; x + b/2", "a + b/2; x*y - b", "a*(1.5 + sin(3*y)); b - 0.3", "-y; x", "a + 0.6*b; 0.3 - y"),
		running:  pick("1", "1 + x*x + a*a", "cos(3*x + y) + abs(a)/2", "x - y*y"),
		terminal: pick("0", "x", "x > 0 ? 7 : 0"), boundary: Boundary(pick("neumann", "periodic", "wrap"))},
		diffusion: pick("", "", "0.05; 0.02", "0; 0.1*x*x", "0.1*a*a; 0.01"),
		discount:  pick("1", "1.5 + x/2"),
		exit:      pick("", "hypot(x, y) < 0.3", "abs(x) > 0.8 && y < 0"),
		atLeast:   pick("", "", "0.3 - x*x"), atMost: pick("", "", "0.9 + y/2"), goals: pick("", "", "ab", "b")}
	if !strings.Contains(l.dynamics+l.running, "a") {
		l.diffusion = strings.ReplaceAll(l.diffusion, "a*a", "1")
	}
	return l
}

func TestAStationaryVIsTheLimitOfTimeSteps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		l, cells := randomLasting(random), 7+random.IntN(12)
		p := l.problem(t)
		if l.goals == "b" && len(p.Controls) > 1 {
			p.Controls[0].Values = []float64{-1, 0, 0.5}
		}
		s := start(t, p, cube(p, cells, 1), Settings{})
		if err := s.StepTo(t.Context(), 0); err != nil {
			t.Errorf("%+v on %d cells: %v", l, cells, err)
			continue
		}
		for i, want := range afterALongTime(t, p, cells, 24) {
			if got := s.Value()[i]; !(math.Abs(got-want) < 1e-8) {
				t.Errorf("%+v on %d cells: V at %v is %v, and time steps give %v", l, cells, s.Grid().Point(i), got, want)
				break
			}
		}
	}
}

func TestWithNoDiscountVIsInfiniteWhereTimeStepsGrowForEver(t *testing.T) {
	for name, l := range map[string]lasting{
		"double integrator": {sketch: sketch{"y; a", "1", "0", "", Neumann}, exit: "hypot(x, y) < 0.3"},
		"unstable drift":    {sketch: sketch{"2*x + a; b", "1 + y*y", "0", "", Neumann}, exit: "hypot(x, y) < 0.3"},
		"river":             {sketch: sketch{"1.5 + a; b", "1", "0", "", Neumann}, exit: "abs(x) < 0.2 && abs(y) < 0.5"},
		"closed room":       {sketch: sketch{"a*(abs(x - 0.5) > 0.1); b", "2 + x + a*a", "0", "", Neumann}, exit: "x < -0.7"},
		"whirlpool":         {sketch: sketch{"x < 0.2 ? a : (0.6 - x - y)*(x > 0.3 || y < 0); x < 0.2 ? 0 : x - 0.6 - y", "1", "0", "", Neumann}, exit: "x < -0.7"},
		"reward":            {sketch: sketch{"2*x + a; b", "-1", "0", "", Neumann}, exit: "hypot(x, y) < 0.3", goals: "ab"},
		"capped":            {sketch: sketch{"2*x + a; b", "1", "0", "", Neumann}, exit: "hypot(x, y) < 0.3", atMost: "3"},
		"evader":            {sketch: sketch{"a + 1.6*b*x", "1", "0", "", Neumann}, exit: "abs(x) < 0.2", goals: "b"},
		"diffusion":         {sketch: sketch{"a; 0", "1", "0", "", Neumann}, diffusion: "0.3", exit: "x > 0.8 && y > 0"},
	} {
		s, err := l.solve(t, 14)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		p, infinite := l.problem(t), 0
		early, late := afterALongTime(t, p, 14, 60), afterALongTime(t, p, 14, 120)
		for i, got := range s.Value() {
			want := late[i]
			if math.Abs(late[i]-early[i]) > 1e-6 {
				want, infinite = math.Copysign(math.Inf(1), want), infinite+1
			}
			if got != want && !(math.Abs(got-want) < 1e-8) {
				t.Errorf("%s: V at %v is %v, and time steps give %v and then %v", name, s.Grid().Point(i), got, early[i], late[i])
				break
			}
		}
		counted := slices.ContainsFunc(s.Warnings(), func(w Warning) bool {
			return w.Name == "infinite" && strings.Contains(w.Cause, fmt.Sprintf(" %d of", infinite))
		})
		if counted != (infinite > 0) {
			t.Errorf("%s: %d nodes are infinite, and the warnings are %v", name, infinite, s.Warnings())
		}
		if _, _, err := mustProbe(t, s, Selection{Control: true, Slopes: true}).Fields(t.Context()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// Policy iteration circles here, between plus and minus infinity.
func TestAGameWhoseCostHasBothSignsSettles(t *testing.T) {
	const cells = 19
	p := lasting{sketch: sketch{"a + b/2; x*y - b", "cos(3*x + y) + abs(a)/2", "0", "", Wrap}, exit: "abs(x) > 0.8 && y < 0", goals: "b"}.problem(t)
	p.Controls[0].Values = []float64{-1, 0, 0.5}
	got, want := solved(t, p, cube(p, cells, 1), Settings{}).Value(), afterALongTime(t, p, cells, 400)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("on %d cells V starts with %v, and time steps give %v", cells, got[:40], want[:40])
	}
}

// On the edges some nodes have rates that add up to 0, so that their own equation has no root.
func TestMotionThatLeavesThroughAStraightEndHasAVThatAStepLeavesUnchanged(t *testing.T) {
	const cells = 20
	l := lasting{sketch: sketch{"y; a/2", "1", "0", "", Extrapolate}, exit: "hypot(x, y) < 1e-9"}
	s, err := l.solve(t, cells)
	must(t, err)
	p := l.problem(t)
	p.Horizon, p.Terminal = 0.01, Func(func(x, _ []float64, _ float64) float64 { return s.ValueAt(x) })
	if after := solved(t, p, cube(p, cells, 1), Settings{}).Value(); !slices.EqualFunc(s.Value(), after, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("V starts with %v, and after a step with %v", s.Value()[:cells], after[:cells])
	}
}

// The sine of the heading is round-off at both ends of its range, which says nothing of how fast the boat is.
func TestABoatInAStrongCurrentReachesOnlyWhatLiesDownstream(t *testing.T) {
	s, err := lasting{sketch: sketch{"1.5 + cos(pi*a); sin(pi*a)", "1", "0", "", Extrapolate}, exit: "abs(x) < 0.1 && abs(y) < 0.3"}.solve(t, 8)
	must(t, err)
	if upstream, downstream := s.ValueAt([]float64{-1, 0}), s.Value()[8*9+4]; math.Abs(upstream-1/2.5) > 1e-8 || !math.IsInf(downstream, 1) {
		t.Errorf("V is %g upstream and %g downstream", upstream, downstream)
	}
}

func TestAControlThatChangesNothingIsZero(t *testing.T) {
	s, err := lasting{sketch: sketch{"0.7*x + a; b", "1", "0", "", Neumann}, diffusion: "0.01; 0.01", exit: "abs(x) < 0.1"}.solve(t, 30)
	must(t, err)
	_, controls, err := mustProbe(t, s, Selection{Control: true}).Fields(t.Context())
	must(t, err)
	if b := controls[1]; slices.Min(b) != 0 || slices.Max(b) != 0 || controls[0][0] != 1 {
		t.Errorf("b spans [%g, %g], and a starts with %g; V depends on x alone", slices.Min(b), slices.Max(b), controls[0][0])
	}
}

func mustProbe(t *testing.T, s *Solver, selection Selection) *Probe {
	t.Helper()
	probe, err := s.Probe(selection)
	must(t, err)
	return probe
}

// The scheme is exact for these solutions, so all that is left is the iteration's own error.
func TestTheIterationLeavesOnlyRoundOff(t *testing.T) {
	for name, c := range map[string]struct {
		lasting
		cells int
	}{
		"Poisson on a line":   {lasting{sketch: sketch{"0", "2", "0", "1 - x*x", Dirichlet}, diffusion: "1"}, 20000},
		"Poisson on a square": {lasting{sketch: sketch{"0; 0", "2.02", "0", "2 - x*x - y*y", ExactValue}, diffusion: "1; 0.01"}, 70},
		"a tiny discount":     {lasting{sketch: sketch{"-y; x", "1e-9", "0", "1", Periodic}, discount: "1e-9"}, 40},
		"a straight end":      {lasting{sketch: sketch{"x/2; 0", "x", "0", "2*x", Extrapolate}, discount: "1", diffusion: "x*x/4; 0.1"}, 40},
		"a high wall":         {lasting{sketch: sketch{"a; b", "1", "x > 0 ? 1e30 : 0", "x > 0.55 ? 1e30 : x + 1", Neumann}, exit: "x > 0.55 || x < -0.999", radius: 1}, 30},
		"other units":         {lasting{sketch: sketch{"1e9*a", "1e-12", "0", "1e-21*(1 - abs(x))", Dirichlet}}, 50},
	} {
		s, err := c.solve(t, c.cells)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		exact := parse(t, c.exact)
		size := math.Abs(exact.At([]float64{0.3, 0}, nil, 0))
		for i, got := range s.Value() {
			if want := exact.At(s.Grid().Point(i), nil, 0); !(math.Abs(got-want) < 1e-11*size) {
				t.Errorf("%s: V at %v is %v, not %v", name, s.Grid().Point(i), got, want)
				break
			}
		}
	}
}

// Where V hardly depends on y, moving along y nearly ties with not moving, and a sweep must not stop short.
func TestNearTiesLeaveNoErrorBehindAWall(t *testing.T) {
	l := lasting{sketch: sketch{"a; b", "1", "x > -0.9 ? 1e9 : 0", "", Neumann}, exit: "abs(x + 0.5) < 0.03 && y < -0.5 || x < -0.999 && y < 0.5"}
	s, err := l.solve(t, 100)
	must(t, err)
	v, row := s.Value(), 101
	for i := row; i < len(v)-row; i++ {
		if column := i % row; v[i] < 1e9 && column > 0 && column < row-1 {
			descent := max(v[i]-min(v[i-row], v[i+row]), 0) + max(v[i]-min(v[i-1], v[i+1]), 0)
			if math.Abs(descent/0.02-1) > 1e-10 {
				t.Fatalf("at %v V falls at the rate %v, not 1", s.Grid().Point(i), descent/0.02)
			}
		}
	}
}

func TestTheHeightOfAWallThatIsAvoidedChangesNothing(t *testing.T) {
	for name, c := range map[string]struct {
		dynamics, running string
		radius            float64
		values            []float64
	}{
		"box":          {"a + 0.3*y; b - 0.2", "1 + a*a + abs(b)", 0, nil},
		"ball":         {"a + 0.3*y; b - 0.2", "1", 1, nil},
		"coupled":      {"a + b/3 + 0.1; b - a/3", "1 + a*a + a*b + b*b", 0, nil},
		"finite":       {"a; b", "1 + a*a + 2*b*b", 0, []float64{-1, -0.5, 0, 0.5, 1}},
		"heading":      {"cos(pi*a) + 0.2; sin(pi*a)", "1", 0, nil},
		"with no form": {"a + 0.3*y; b - 0.2", "1 + a^4 + b^4", 0, nil},
	} {
		var solutions [2][]float64
		for i, height := range []string{"1e4", "1e15"} {
			p := lasting{sketch: sketch{strings.ReplaceAll(c.dynamics, "pi", "3.141592653589793"), c.running, "x > -0.9 ? " + height + " : 0", "", Neumann},
				exit: "abs(x) < 0.15 && y < 0.3 || x < -0.99", radius: c.radius}.problem(t)
			for j := range p.Controls {
				p.Controls[j].Values = c.values
			}
			solutions[i] = solved(t, p, cube(p, 14, 1), Settings{}).Value()
		}
		for i, low := range solutions[0] {
			if high := solutions[1][i]; low < 1e4 && !(math.Abs(high-low) < 1e-7) {
				t.Errorf("%s: V at node %d is %v beside a low wall, and %v beside a high one", name, i, low, high)
				break
			}
		}
	}
}

func TestAStationaryProblemWithNoOneSolutionIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		lasting
		want string
	}{
		"no exit":              {lasting{sketch: sketch{"a; b", "1", "0", "", Neumann}}, "no finite value"},
		"an exit out of reach": {lasting{sketch: sketch{"2 + a", "1", "0", "", Neumann}, exit: "x < -0.7"}, "no finite value"},
		"endless gain":         {lasting{sketch: sketch{"a", "x", "0", "", Neumann}, exit: "x > 0.7"}, "no finite value"},
		"free rest":            {lasting{sketch: sketch{"a; b", "x*x + y*y + a*a + b*b", "0", "", Neumann}}, "several solutions"},
		"rest or a dear exit":  {lasting{sketch: sketch{"a", "x*x", "5", "", Neumann}, exit: "x > 0.7"}, "several solutions"},
		"no cost at all":       {lasting{sketch: sketch{"a; b", "0", "1", "", Neumann}, exit: "x > 0.7"}, "several solutions"},
		"a free circle":        {lasting{sketch: sketch{"1; a", "y*y", "5", "", Periodic}, exit: "y > 0.7"}, "several solutions"},
		"a tube":               {lasting{sketch: sketch{"y; a", "0", "0", "", Neumann}, atMost: "hypot(x, y) - 0.3"}, "several solutions"},
		"a prize for waiting":  {lasting{sketch: sketch{"a", "-x*x", "-5", "", Neumann}, exit: "x > 0.7", goals: "a"}, "several solutions"},
		"heat in a box":        {lasting{sketch: sketch{"0; 0", "x", "0", "", Neumann}, diffusion: "1; 1"}, "several solutions"},
	} {
		_, err := c.solve(t, 20)
		if fault, ok := errors.AsType[*Fault](err); !ok || fault.Field != "Discount" || !strings.Contains(fault.Message, c.want) {
			t.Errorf("%s: got %v, want a fault that says %q", name, err, c.want)
		}
	}
}

func TestACostThatVanishesOnlyOnTheWayIsNoSecondSolution(t *testing.T) {
	for name, l := range map[string]lasting{
		"an exit where the motion rests": {sketch: sketch{"a", "x^4 + a*a", "0", "", Neumann}, exit: "abs(x) < 1e-9"},
		"motion that cannot stop":        {sketch: sketch{"1.5 + a", "x", "0", "", Neumann}, exit: "x > 0.9"},
		"optimal stopping":               {sketch: sketch{"0", "0", "0", "", Neumann}, diffusion: "1", exit: "abs(x) > 0.99", atLeast: "0.5 - 2*x*x"},
	} {
		s, err := l.solve(t, 20)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if want := afterALongTime(t, l.problem(t), 20, 600); !slices.EqualFunc(s.Value(), want, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
			t.Errorf("%s: V is %v, and time steps give %v", name, s.Value(), want)
		}
	}
}

func TestAnExactSolutionIsCheckedOnlyWhereVIsFinite(t *testing.T) {
	for exact, wrong := range map[string]bool{"abs(x) < 0.5 ? max(log(0.6/(1 - 2*abs(x)))/2, 0) : 0": false, "abs(x) < 0.5 ? max(abs(x) - 0.2, 0) : 0": true} {
		p := lasting{sketch: sketch{"2*x + a", "1", "0", exact, Neumann}, exit: "abs(x) < 0.2"}.problem(t)
		warnings, err := p.Advise(Measured{})
		if must(t, err); len(warnings) > 0 != wrong {
			t.Errorf("%s: got the warnings %v", exact, warnings)
		}
	}
}

func TestAStationaryProblemRefusesWhatStepsInTime(t *testing.T) {
	p := lasting{sketch: sketch{"a", "1", "0", "", Neumann}, discount: "1"}.problem(t)
	for _, method := range []Method{WENO5, LaxFriedrichs, SemiLagrangian, struct{ Method }{Upwind}} {
		_, err := New(p, cube(p, 10, 1), Settings{Method: method})
		if fault, ok := errors.AsType[*Fault](err); !ok || fault.Field != "Method" || !strings.Contains(fault.Message, "stationary") {
			t.Errorf("%s: got %v", method.Name(), err)
		}
	}
}

func TestAStationarySolveCanBeCancelled(t *testing.T) {
	p := lasting{sketch: sketch{"y; a", "1", "0", "", Neumann}, exit: "hypot(x, y) < 0.3"}.problem(t)
	s := start(t, p, cube(p, 50, 1), Settings{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.StepTo(ctx, 0); !errors.Is(err, context.Canceled) || s.Level() != 1 {
		t.Errorf("got %v on level %d", err, s.Level())
	}
}

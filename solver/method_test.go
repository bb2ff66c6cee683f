package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
)

// stepFunc is a user's method with nothing but its two required methods.
type stepFunc func(p Problem, g Grid, earlier, later []float64, level int) error

type startedFunc struct {
	step stepFunc
	p    Problem
	g    Grid
}

func (stepFunc) Name() string                               { return "mine" }
func (f stepFunc) Start(p Problem, g Grid) (Stepper, error) { return startedFunc{f, p, g}, nil }
func (s startedFunc) Step(_ context.Context, earlier, later []float64, level int) error {
	return s.step(s.p, s.g, earlier, later, level)
}

// forwardDifferences is the upwind scheme for one state that moves up, and no control.
var forwardDifferences = stepFunc(func(p Problem, g Grid, earlier, later []float64, level int) error {
	for i, v := range later {
		x, t := g.Point(i), g.Time(level)
		earlier[i] = v + g.Dt*(p.States[0].Dynamics.At(x, nil, t)*(later[(i+1)%len(later)]-v)/g.Dx[0]+p.Running.At(x, nil, t))
	}
	return nil
})

// wrapped hides the type of a built-in method, as a user's type that embeds it does.
type wrapped struct{ Scheme }

func TestAFormulaIsSolvedLikeAFile(t *testing.T) {
	p := Problem{Horizon: 1, States: []State{{Min: -1, Max: 1, Boundary: Wrap, Dynamics: stated(t, "push")}}, Controls: []Control{{Name: "push", Min: -1, Max: 1}},
		Running: stated(t, "(x1^2 + push^2)/2"), Terminal: stated(t, "T - 1")}
	s := solved(t, p, cube(p, 20, 20), Settings{})
	if want := solved(t, lqr.problem(t), cube(p, 20, 20), Settings{}); s.Estimate().Minimiser != "closed form" || !slices.Equal(s.Value(), want.Value()) {
		t.Errorf("by %s, V is off by %g", s.Estimate().Minimiser, gap(s.Value(), want.Value()))
	}
	if got := s.Problem().Running.At([]float64{1}, []float64{3}, 0); got != 5 || !math.IsNaN(p.Running.At([]float64{1}, []float64{3}, 0)) {
		t.Errorf("the solver's copy gives %g, and the caller's formula should have stayed as it was", got)
	}
	_, err := Formula("2*(x")
	wantMessage(t, fmt.Sprint(err), `"2*(x"`)
	p.Running = stated(t, "x1 + pushh")
	wantFault(t, p.Validate(), "Running", "pushh")
	p.Running, p.Terminal = stated(t, "0"), stated(t, "push")
	wantFault(t, p.Validate(), "Terminal", "depends on a control")
	p.Terminal, p.States[0].Name = stated(t, "t"), "t"
	wantFault(t, p.Validate(), "Terminal", "two meanings")
}

func TestAFormulaWhoseDerivativesAreTooLongIsRefused(t *testing.T) {
	p := sketch{"0; 0; 0; 0", "0", "0", "0", Periodic}.problem(t)
	long := parse(t, "x*y*z*w")
	for range 400 {
		long = parse(t, "sin(t)*x*y + z*w/(2 + t)").Replace(parse(t, "t"), long)
	}
	p.Exact.Value = long
	for k := range p.States {
		p.States[k].Diffusion = stated(t, "1")
	}
	wantFault(t, p.Validate(), "Exact.Value", "simplify it")
}

func TestAUsersMethodGetsTheSourceTheBoundsAndTheExits(t *testing.T) {
	p := sketch{"1 + sin(pi*x)/2", "x*t", "", "sin(pi*x + t)", Periodic}.problem(t)
	p.AtMost, p.AtLeast, p.Exit = stated(t, "0.8 - t/4"), stated(t, "-0.7"), stated(t, "abs(x) < 0.1")
	want := solved(t, p, cube(p, 20, 30), Settings{}).Value()
	for _, method := range []Method{forwardDifferences, wrapped{Upwind}} {
		if off := gap(solved(t, p, cube(p, 20, 30), Settings{Scheme: WENO5, Method: method}).Value(), want); !(off < 1e-13) {
			t.Errorf("%T is off by %g", method, off)
		}
	}
}

func TestAMethodThatWrapsOursGivesWhatOursDoes(t *testing.T) {
	p, all := obstacle.problem(t), Selection{Control: true, Slopes: true}
	for _, scheme := range []Scheme{Upwind, ENO3} {
		got, want := sample(t, solved(t, p, cube(p, 12, 24), Settings{Method: wrapped{scheme}}), all), sample(t, solved(t, p, cube(p, 12, 24), Settings{Scheme: scheme}), all)
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s differs", scheme)
		}
	}
}

func TestWhatAUsersMethodLacksIsRefusedByName(t *testing.T) {
	p := sketch{"1", "0", "0", "", Periodic}.problem(t)
	p.Controls = []Control{{Max: 1}}
	s := start(t, p, cube(p, 4, 4), Settings{Method: forwardDifferences})
	if e := s.Estimate(); e.Control || e.Slopes {
		t.Errorf("the estimate is %+v", e)
	}
	for word, selection := range map[string]Selection{"no A": {Control: true}, "no D⁺V": {Slopes: true}} {
		probe, err := s.Probe(selection)
		must(t, err)
		_, _, err = probe.Fields(t.Context())
		wantFault(t, err, "Method", "mine", word)
	}
	_, err := s.Follow(t.Context(), []float64{0})
	wantFault(t, err, "Method", "mine", "no A")
}

func TestAFaultyMethodEndsWithItsCause(t *testing.T) {
	p, broken := sketch{"1", "0", "sin(pi*x)", "", Periodic}.problem(t), errors.New("broken")
	at := func(trouble func(earlier []float64) error) stepFunc {
		return func(p Problem, g Grid, earlier, later []float64, level int) error {
			if must(t, forwardDifferences(p, g, earlier, later, level)); level == 7 {
				return trouble(earlier)
			}
			return nil
		}
	}
	for _, c := range []struct {
		method stepFunc
		is     error
		want   string
	}{
		{at(func([]float64) error { return broken }), broken, "mine failed: broken"},
		{at(func(v []float64) error { v[2*len(v)] = 0; return nil }), nil, "mine panicked: runtime error"},
		{at(func(v []float64) error { v[5] = math.NaN(); return nil }), ErrUnstable, "x = -0.5"},
	} {
		s := start(t, p, cube(p, 20, 20), Settings{Method: c.method})
		err := s.StepTo(t.Context(), 0)
		if wantMessage(t, fmt.Sprint(err), c.want); c.is != nil && !errors.Is(err, c.is) || s.Level() != 7 {
			t.Errorf("got %v at level %d", err, s.Level())
		}
	}
	p.Terminal = stated(t, "abs(x)")
	if e, err := p.Estimate(cube(p, 60, 10), Settings{Method: forwardDifferences}); err != nil || e.Unstable != nil || math.Abs(e.CFL-3) > 1e-9 {
		t.Errorf("the CFL limit is imposed: %+v, %v", e, err)
	}
	if _, _, err := outcome(t, p, cube(p, 60, 10), forwardDifferences); !errors.Is(err, ErrUnstable) {
		t.Errorf("at a CFL number of 3, got %v", err)
	}
}

package solver

import (
	"runtime"
	"testing"
)

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestASolverHoldsAboutItsEstimate(t *testing.T) {
	for name, c := range map[string]struct {
		method Method
		change func(p *Problem)
	}{
		"plain":           {Upwind, func(*Problem) {}},
		"coefficients":    {Upwind, func(p *Problem) { p.Running = stated(t, "(2 + x*y)*a^2 + (2 + sin(x*y))*b^2 + x*y*b") }},
		"stages":          {thirdOrder(t, "rk4", ""), func(*Problem) {}},
		"exit and bounds": {ENO2, func(p *Problem) { p.Exit, p.AtLeast = stated(t, "x*y > 0.5"), stated(t, "sin(x*y)") }},
	} {
		p := sketch{"a; b", "a^2 + b^2", "x*y", "", Periodic}.problem(t)
		c.change(&p)
		before := liveBytes()
		s := start(t, p, cube(p, 800, 1e4), Settings{Method: c.method, Threads: 1})
		must(t, s.StepTo(t.Context(), s.Level()-1))
		if ratio := s.Estimate().Memory / (liveBytes() - before); ratio < 0.95 || ratio > 1.3 {
			t.Errorf("%s: the estimate is %.2f times what is held", name, ratio)
		}
		runtime.KeepAlive(s)
	}
}

func TestAPathHoldsAboutItsEstimate(t *testing.T) {
	p := sketch{"a", "a^2", "x^2", "", Periodic}.problem(t)
	p.Horizon = 1e-3
	s := start(t, p, cube(p, 1e5, 64), Settings{Threads: 1})
	before, peak := liveBytes(), 0.0
	s.equation.States[0].Dynamics.Expr = exprOf(Func(func(_, a []float64, time float64) float64 { // only the path reads this
		if time == p.Horizon || peak == 0 {
			peak = max(peak, liveBytes())
		}
		return a[0]
	}), 1, parse(t, "a"))
	_, err := s.Follow(t.Context(), []float64{0.5})
	if must(t, err); s.Estimate().PathMemory < 0.9*(peak-before) || s.Estimate().PathMemory > 1.3*(peak-before) {
		t.Errorf("the estimate is %g bytes, and %g were held", s.Estimate().PathMemory, peak-before)
	}
}

func TestFirstOrderSchemesTakeSeveralStepsInOneSweep(t *testing.T) {
	for _, c := range []struct {
		sketch
		cells int
	}{
		{lqr, 2000}, {obstacle, 200}, {sketch{"a; b; c", "a^2 + b^2 + c^2", "x*y*z", "", Periodic}, 48},
		{sketch{"a; b", "a^2 + b^2", "x^2 + y^2", "", Neumann}, 200}, {sketch{"a; b", "a^2 + b^2 + sin(t)*x^2", "x^2 + y^2", "", Neumann}, 200},
	} {
		for _, scheme := range []Scheme{Upwind, LaxFriedrichs} {
			p := c.problem(t)
			s := start(t, p, cube(p, c.cells, 10*c.cells), Settings{Scheme: scheme, Threads: 1})
			if must(t, s.Step(t.Context(), 0)); s.grid.Steps-s.Level() < 4 {
				t.Errorf("%+v, %s: a pass took %d step(s)", c, scheme, s.grid.Steps-s.Level())
			}
		}
	}
}

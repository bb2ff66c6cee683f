package solver

import (
	"context"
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
		s := start(t, p, cube(p, 1024, 1e4), Settings{Method: c.method, Threads: 1})
		must(t, s.StepTo(t.Context(), s.Level()-1))
		if ratio := s.Estimate().Memory / (liveBytes() - before); ratio < 0.78 || ratio > 1.1 { // each array has a margin, which is never touched
			t.Errorf("%s: the estimate is %.2f times what is held", name, ratio)
		}
		runtime.KeepAlive(s)
	}
}

// heapWatch looks at the live heap on every eighth time that it is asked whether to stop.
type heapWatch struct {
	context.Context
	asked int
	peak  float64
}

func (w *heapWatch) Err() error {
	if w.asked++; w.asked%8 == 0 {
		w.peak = max(w.peak, liveBytes())
	}
	return nil
}

func TestAPathHoldsAboutItsEstimate(t *testing.T) {
	p := sketch{"a", "a^2", "x^2", "", Periodic}.problem(t)
	p.Horizon = 1e-3
	s := start(t, p, cube(p, 5e4, 36), Settings{Threads: 1})
	before, watch := liveBytes(), &heapWatch{Context: t.Context()}
	_, err := s.Follow(watch, []float64{0.5})
	must(t, err)
	if ratio := s.Estimate().PathMemory / (watch.peak - before); ratio < 0.8 || ratio > 1.25 {
		t.Errorf("the estimate is %.2f times what was held", ratio)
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
			if scheme == LaxFriedrichs && len(p.States) == 3 {
				continue // its short rows are joined instead
			}
			s := start(t, p, cube(p, c.cells, 10*c.cells), Settings{Scheme: scheme, Threads: 1})
			for range 4 {
				must(t, s.Step(t.Context(), 0))
			}
			if s.grid.Steps-s.Level() < 16 {
				t.Errorf("%+v, %s: four passes took %d steps", c, scheme, s.grid.Steps-s.Level())
			}
		}
	}
}

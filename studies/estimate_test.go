package studies

import (
	"context"
	"runtime"
	"testing"

	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/solver"
)

const plane = `horizon = 0.01
state = [{name = "x", range = [-1, 1], boundary = "neumann", dynamics = "a"}, {name = "y", range = [-1, 1], boundary = "neumann", dynamics = "x"}]
control = {name = "a", range = [-1, 1]}
cost = {running = "a^2 + sin(x*y)", terminal = "x*y"}
mesh = {cells = [500, 1000], dt_per_dx = 0.25}
errors = "V.L2"
reference.successive = true
`

// heapWatch looks at the live heap now and then, when a job asks whether it should stop.
type heapWatch struct {
	context.Context
	asked int
	peak  uint64
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func (w *heapWatch) Err() error {
	if w.asked++; w.asked&(w.asked-1) == 0 {
		w.peak = max(w.peak, liveHeap())
	}
	return nil
}

func TestAJobHoldsAboutItsEstimate(t *testing.T) {
	s := variant(t, plane)
	terms := variant(t, plane, `dynamics = "x"`, `dynamics = "x", diffusion = "1e-5*exp(x*y)"`, `terminal = "x*y"`, `terminal = "x*y", discount = "cos(x*y)", exit = "x*y > 0.9"`,
		"errors", "bounds.at_least = 'hypot(x, y) - 2'\nmeasure.where = 'x < y'\nerrors")
	solve := func(request Solve) *Plan {
		p, err := PrepareSolve(s, request, Options{Threads: 1})
		must(t, err)
		return p
	}
	for name, p := range map[string]*Plan{
		"mesh": solve(Solve{}), "path": solve(Solve{Plot: Plot{From: []float64{0, 0}}}), "reference": plan(t, Options{Threads: 1}, s),
		"every term": plan(t, Options{Threads: 1}, terms),
	} {
		j, before, watch := p.jobs[len(p.jobs)-1], liveHeap(), &heapWatch{Context: t.Context()}
		must(t, p.pool().Work(watch, &j.Job, ""))
		if ratio := j.Memory / (float64(watch.peak) - float64(before)); ratio < 0.7 || ratio > 1.5 {
			t.Errorf("%s: the estimate, %s, is %.2f times what was held", name, machine.FormatBytes(j.Memory), ratio)
		}
	}
}

// This compares two readings of the processor's clock, and so holds on a slow or a busy machine.
func TestTimingsAgreeWithASolveOnOneThread(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the processor's clock is too coarse here")
	}
	s := variant(t, small, "0.1, 0.05, 0.025", "0.002, 0.001", "horizon", "scheme = 'weno5'\nerrors = 'V.L2'\nhorizon", "0.5\n\n[ref", "1\n[ref")
	p := plan(t, Options{TargetError: 1e-3}, s)
	results, err := p.Run(t.Context())
	must(t, err)
	mesh := results.Studies[0].Meshes[1]

	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	alone, err := solver.New(s.Problem, solver.Mesh{Cells: mesh.Cells, Steps: mesh.Steps}, solver.Settings{Scheme: solver.WENO5, Threads: 1})
	must(t, err)
	start := machine.ThreadSeconds()
	must(t, alone.StepTo(t.Context(), 0))
	seconds := machine.ThreadSeconds() - start
	for name, got := range map[string]float64{"the report": float64(mesh.ProcessorSeconds), "a dry run": float64(p.Costs(t.Context())[1].Seconds)} {
		if !(seconds/8 < got && got < 12*seconds) {
			t.Errorf("%s gives %g s for a solve of %g s", name, got, seconds)
		}
	}
}

func TestADryRunTimesAProblemWhoseExitIsOneNode(t *testing.T) {
	s := variant(t, `horizon = "inf"
state = [{name = "x", range = [-1, 1], boundary = "neumann", dynamics = "-x"}, {name = "y", range = [-1, 1], boundary = "neumann", dynamics = "-y"}]
cost = {running = "1", terminal = "0", exit = "hypot(x, y) < 1e-9"}
mesh.cells = [40, 80]
reference.successive = true`)
	for _, cost := range plan(t, Options{}, s).Costs(t.Context()) {
		if !cost.Seconds.Exists() {
			t.Errorf("the time of h = %v is unknown", cost.H)
		}
	}
}

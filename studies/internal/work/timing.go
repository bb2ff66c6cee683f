package work

import (
	"bytes"
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
)

// TimeAlone returns the processor seconds that one thread takes to step through a mesh and measure the stream's errors, if any,
// or NaN if that fails. A mesh that takes longer than the budget is timed on part of its steps or nodes.
func (w *Stream) TimeAlone(ctx context.Context, mesh meshes.Mesh, budget float64) float64 {
	const fewNodes, mostNodes, enoughSteps = 300, 4e6, 64
	if !spansThreads(mesh) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	mesh.Settings.Threads = 1
	perUpdate := w.trial(ctx, w.shrink(mesh, fewNodes), budget/10)
	if math.IsNaN(perUpdate) {
		return perUpdate
	}
	part := w.shrink(mesh, max(fewNodes, min(mostNodes, 4*budget/perUpdate/enoughSteps)))
	// The least of a few runs leaves out what a cold cache or a busy neighbour adds.
	least := math.Inf(1)
	for start, runs := time.Now(), 0; runs == 0 || runs < 5 && time.Since(start).Seconds() < budget; runs++ {
		least = min(least, w.trial(ctx, part, budget))
	}
	return least * mesh.Updates()
}

// spansThreads tells that the minimiser hands work between goroutines, which one thread's clock would misjudge.
func spansThreads(m meshes.Mesh) bool { return m.Settings.Minimiser == solver.LBFGS }

// shrink keeps the time step, so the mesh stays stable. It keeps long rows where it can, since they set the speed.
func (w *Stream) shrink(mesh meshes.Mesh, nodes float64) meshes.Mesh {
	cells := slices.Clone(mesh.Cells)
	for k := 0; k < len(cells) && mesh.Size() > nodes; k++ {
		factor := math.Pow(nodes/mesh.Size(), 1/float64(len(cells)-k))
		if k < len(cells)-1 {
			factor = max(nodes/mesh.Size(), min(factor, 24/float64(cells[k])))
		}
		// An even count keeps the middle node, which may be the whole exit.
		cells[k] = min(cells[k], max(2, 2*int(float64(cells[k])*factor/2)))
		mesh.Grid = w.Problem.Grid(solver.Mesh{Cells: cells, Steps: mesh.Steps})
	}
	return mesh
}

// trial returns the processor seconds for each update, over as many steps as fit the budget.
func (w *Stream) trial(ctx context.Context, mesh meshes.Mesh, budget float64) (seconds float64) {
	alone := Stream{Problem: w.Problem, Errors: w.Errors, Measure: refsol.Measure{When: w.Measure.When}, Members: []Member{{Mesh: mesh}}}
	if w.Reference != nil {
		alone.Reference = &mesh // reading a reference costs what reading the mesh does
	}
	if jobs.Protect(func() error {
		l, err := alone.begin()
		if err == nil {
			seconds, err = l.time(ctx, mesh, budget)
		}
		return err
	}) != nil {
		return math.NaN()
	}
	return seconds
}

func (l *lockstep) time(ctx context.Context, mesh meshes.Mesh, budget float64) (float64, error) {
	// A tiny mesh is over before the clock can tell, so it is solved again and again.
	var atHorizon bytes.Buffer
	again := mesh.Updates() < 1e6 && l.state().Save(&atHorizon) == nil
	ready, start, steps := machine.ThreadSeconds(), time.Now(), 0
	for first, warm := l.solvers[0], false; ; {
		before := first.Level()
		done, err := l.Step(ctx)
		if err != nil {
			return 0, err
		}
		if !warm && !done {
			ready, start, warm = machine.ThreadSeconds(), time.Now(), first.Level() < before // the first step also compiles the formulas
			continue
		}
		if steps += before - first.Level(); steps > 0 && time.Since(start).Seconds() > budget {
			break
		}
		if done && (!again || time.Since(start).Seconds() > budget/50 || l.state().Restore(bytes.NewReader(atHorizon.Bytes())) != nil) {
			break
		}
	}
	seconds := machine.ThreadSeconds() - ready
	if seconds <= 0 || spansThreads(mesh) {
		seconds = time.Since(start).Seconds() // the processor's clock is coarse on Windows
	}
	return seconds / float64(steps) / mesh.Size(), nil
}

package studies

import (
	"bytes"
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

// The seconds for which a mesh is timed, for a report and for a dry run.
const (
	measuringTime  = 0.2
	estimatingTime = 0.02
)

// Cost is the size of one mesh of a plan.
type Cost struct {
	Study  string        `json:"study"`
	Scheme solver.Scheme `json:"scheme"`
	// Role is "mesh", "reference", "path" or "command". Of a command only H is known.
	Role  string        `json:"role"`
	H     record.Number `json:"h"`
	Nodes record.Number `json:"nodes"`
	Steps record.Number `json:"steps"`
	// Memory is in bytes. Seconds is for one thread of this machine.
	Memory  record.Number `json:"memory"`
	Seconds record.Number `json:"seconds"`
}

// Costs estimates each mesh by timing a few of its steps, on fewer nodes if it is large.
func (p *Plan) Costs(ctx context.Context) (costs []Cost) {
	for _, j := range p.jobs {
		s := j.owner.study
		add := func(role string, mesh sized, errors []refsol.Error, memory, solves float64) {
			costs = append(costs, Cost{s.Name, mesh.settings.Scheme, role, record.Number(mesh.H), record.Number(mesh.Size()), record.Number(mesh.Steps),
				record.Number(mesh.Memory + memory), record.Number(solves * timeAlone(ctx, s, mesh, errors, estimatingTime))})
		}
		switch w := j.work.(type) {
		case commandWork:
			none := record.None()
			costs = append(costs, Cost{s.Name, "", "command", record.Number(w.mesh.Dx), none, none, none, none})
		case pathWork:
			memory, solves := w.mesh.PathCost()
			add("path", w.mesh, nil, memory, solves)
		case *streamWork:
			for _, m := range w.members {
				add("mesh", m.sized, w.errors, w.memoryBeside(m.sized), 1)
			}
			if w.reference != nil {
				add("reference", *w.reference, nil, 0, 1)
			}
		}
	}
	return costs
}

// timeAlone returns the processor seconds that one thread takes to step through a mesh and measure its errors, if any,
// or NaN if that fails. A mesh that takes longer than the budget is timed on part of its steps or nodes.
func timeAlone(ctx context.Context, s *Study, mesh sized, errors []refsol.Error, budget float64) float64 {
	const fewNodes, mostNodes, enoughSteps = 300, 4e6, 64
	if !mesh.spansThreads() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	mesh.settings.Threads = 1
	perUpdate := trial(ctx, s, shrink(s, mesh, fewNodes), errors, budget/10)
	if math.IsNaN(perUpdate) {
		return perUpdate
	}
	part := shrink(s, mesh, max(fewNodes, min(mostNodes, 4*budget/perUpdate/enoughSteps)))
	// The least of a few runs leaves out what a cold cache or a busy neighbour adds.
	least := math.Inf(1)
	for start, runs := time.Now(), 0; runs == 0 || runs < 5 && time.Since(start).Seconds() < budget; runs++ {
		least = min(least, trial(ctx, s, part, errors, budget))
	}
	return least * mesh.updates()
}

// spansThreads tells that the minimiser hands work between goroutines, which one thread's clock would misjudge.
func (m sized) spansThreads() bool { return m.settings.Minimiser == solver.LBFGS }

// shrink keeps the time step, so the mesh stays stable. It keeps long rows where it can, since they set the speed.
func shrink(s *Study, mesh sized, nodes float64) sized {
	cells := slices.Clone(mesh.Cells)
	for k := 0; k < len(cells) && mesh.Size() > nodes; k++ {
		factor := math.Pow(nodes/mesh.Size(), 1/float64(len(cells)-k))
		if k < len(cells)-1 {
			factor = max(nodes/mesh.Size(), min(factor, 24/float64(cells[k])))
		}
		cells[k] = min(cells[k], max(2, int(float64(cells[k])*factor)))
		mesh.Grid = s.Problem.Grid(solver.Mesh{Cells: cells, Steps: mesh.Steps})
	}
	return mesh
}

// trial returns the processor seconds for each update, over as many steps as fit the budget.
func trial(ctx context.Context, s *Study, mesh sized, errors []refsol.Error, budget float64) float64 {
	w := &streamWork{study: s, errors: errors, members: []member{{sized: mesh}}}
	if errors != nil && s.Reference.kinds() > 0 {
		w.reference = &mesh // reading a reference costs what reading the mesh does
	}
	m, err := w.begin()
	if err != nil {
		return math.NaN()
	}
	// A tiny mesh is over before the clock can tell, so it is solved again and again.
	var atHorizon bytes.Buffer
	again := mesh.updates() < 1e6 && m.state().Save(&atHorizon) == nil
	ready, start, steps := machine.ThreadSeconds(), time.Now(), 0
	for first := m.solvers[0]; ; {
		before := first.Level()
		done, err := m.step(ctx)
		if err != nil {
			return math.NaN()
		}
		if steps += before - first.Level(); steps > 0 && time.Since(start).Seconds() > budget {
			break
		}
		if done && (!again || time.Since(start).Seconds() > budget/50 || m.state().Restore(bytes.NewReader(atHorizon.Bytes())) != nil) {
			break
		}
	}
	seconds := machine.ThreadSeconds() - ready
	if seconds <= 0 || mesh.spansThreads() {
		seconds = time.Since(start).Seconds() // the processor's clock is coarse on Windows
	}
	return seconds / float64(steps) / mesh.Size()
}

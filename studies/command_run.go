package studies

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// A commandRun is the job of running a study's [command] on one mesh.
type commandRun struct {
	command.Invocation
	// h is that of the results: the mesh's, or the time step if that alone is refined.
	h       float64
	entry   *entry
	job     *job
	outcome command.Output
}

// commandEffort puts a study's finest command, whose cost is unknown, among the largest jobs.
const commandEffort = 1e10

// addRuns adds a job for each size, from coarse to fine, that runs the [command] of the entry's study.
func (p *Plan) addRuns(e *entry, sizes []meshes.Size) (runs []*commandRun, err error) {
	s, spec := e.study, *e.study.file.Command
	out, err := p.runsFolder()
	if err != nil {
		return nil, err
	}
	for level, size := range sizes {
		run := &commandRun{Invocation: command.Invocation{Spec: spec, Out: out, Study: s.Name}, h: size.H, entry: e}
		if run.Mesh, err = s.placeholders(spec, size, level); err != nil {
			return nil, err
		}
		if run.Label = strings.NewReplacer(" = ", "=", " ", "x", "[", "", "]", "").Replace(size.String()); e.known.RefinesDt {
			run.h, run.Label = run.Mesh.Dt, fmt.Sprintf("dt=%g", size.Dt)
			if level > 0 && run.h == runs[level-1].h {
				return nil, studyfile.MeshDt.Errorf("%g and %g both take %d steps to the horizon; remove one", sizes[level-1].Dt, size.Dt, run.Mesh.Steps)
			}
		}
		runs = append(runs, run)
	}
	for _, run := range runs {
		j := p.addJob(fmt.Sprintf("h = %.6g", run.h), run, e)
		j.ID, _ = work.KeyOf(run.Invocation)
		j.Key, j.Volatile, j.Exclusive = store.Key(j.ID, run.InstalledProgram()), true, spec.Serial()
		j.Effort, run.job = commandEffort*runs[len(runs)-1].h/run.h, j
		j.costs = func(context.Context) []Cost {
			none := record.None()
			return []Cost{{Study: s.Name, Role: "command", H: record.Number(run.h), Nodes: none, Steps: cmp.Or(record.Number(run.Mesh.Steps), none), Memory: none, Seconds: none}}
		}
	}
	stateCommand(e, spec)
	return runs, nil
}

// placeholders gives what they stand for on one mesh. Without states, the program's domain is taken to be 1 long
// where dx has to be turned into cells or back.
func (s *Study) placeholders(spec command.Spec, size meshes.Size, level int) (mesh command.Mesh, err error) {
	horizon := s.Problem.Horizon
	switch {
	case (spec.Uses("dt") || spec.Uses("steps")) && size.Dt == 0:
		return mesh, studyfile.MeshDt.Errorf(`{dt} or {steps} is used, and there is no time step; add dt or dt_per_dx under [mesh], as in dt = "0.5*h"`)
	case spec.Uses("steps") && !(horizon > 0):
		return mesh, studyfile.CommandKey.Errorf("{steps} is used, and there is no horizon to step to; add one at the top of the file, as in horizon = 1")
	case (spec.Uses("dx") || spec.Uses("cells")) && size.H == 0:
		return mesh, studyfile.MeshKey.Errorf("{dx} or {cells} is used, and only time steps are listed; add one mesh, as in cells = 100")
	}
	if mesh.Dx, mesh.Dt = cmp.Or(size.Dx, size.H), size.Dt; spec.Uses("level") {
		mesh.Level = level // otherwise a coarser mesh can be added without running the others again
	}
	if size.Cells != nil {
		mesh.Cells = size.Cells[0]
	} else if size.Dx > 0 && spec.Uses("cells") {
		if mesh.Cells, err = size.CellsOver(0, 1, "the unit length that {cells} takes"); err != nil {
			return mesh, err
		}
	}
	if horizon > 0 && size.Dt > 0 {
		steps := size.Steps(horizon)
		if steps > studyfile.MaxCount {
			return mesh, s.space().StepKey().Errorf("a time step of %g takes %g steps to the horizon; use a larger one", size.Dt, steps)
		}
		mesh.Dt, mesh.Steps = horizon/steps, int(steps)
	}
	return mesh, nil
}

func stateCommand(e *entry, spec command.Spec) {
	s := e.study
	e.state("command", fmt.Sprintf("%q", spec.Args))
	for _, t := range spec.Templates {
		e.state("template", t.Name)
	}
	if len(s.Problem.States) == 0 && (s.Meshes.Cells != nil && (spec.Uses("dx") || spec.Uses("dt") || spec.Uses("steps")) || s.Meshes.Dx != nil && spec.Uses("cells")) &&
		(!e.known.RefinesDt || spec.Uses("dx") || s.Meshes.Dx != nil) {
		e.note("The placeholders take the domain to be 1 long: dx = 1/cells.")
	}
	if spec.Serial() != "" {
		e.note("The runs share a folder, so they went one at a time. To run them side by side, write isolate = true under [command], " +
			"or isolate = false if they share no file.")
	}
	telling, example := []string{"level", "dt", "steps", "dx", "cells"}, "{cells}"
	if e.known.RefinesDt {
		telling, example = telling[:3], "{dt}"
	}
	if !slices.ContainsFunc(telling, spec.Uses) {
		e.warn(warning.Unused, "no placeholder tells the program which mesh to use, so all its runs are alike; put %s in run or in a template", example)
	}
}

// runsFolder is the output folder or, for a plan that saves nothing, a temporary one that Run removes.
func (p *Plan) runsFolder() (string, error) {
	if p.options.Dir == "" && p.temporary == "" {
		p.temporary = filepath.Join(os.TempDir(), "convstudy-"+rand.Text())
	}
	return filepath.Abs(cmp.Or(p.options.Dir, p.temporary))
}

func (r *commandRun) Do(ctx context.Context, session *jobs.Session) (err error) {
	r.outcome, err = r.Invocation.Do(ctx, r.job.Key, func() {
		session.Warn(warning.New(warning.FolderBusy, "waiting for another convstudy's run in %s; with isolate = true under [command] they need not take turns", r.Spec.Dir))
	})
	return err
}

func (r *commandRun) Save(out io.Writer) error   { return gob.NewEncoder(out).Encode(r.outcome) }
func (r *commandRun) Restore(in io.Reader) error { return gob.NewDecoder(in).Decode(&r.outcome) }

// row has the numbers that the program printed, if it succeeded.
func (r *commandRun) row() row {
	result := rowOf(r.h, r.Mesh)
	result.reused = r.job.Reused
	if r.job.Done {
		result.numbers, result.mesh.Seconds, result.mesh.ProcessorSeconds = r.outcome.Numbers, record.Number(r.outcome.Seconds), record.Number(r.outcome.ProcessorSeconds)
	}
	return result
}

// rowOf has what is known of another program's mesh without running it.
func rowOf(h float64, mesh command.Mesh) row {
	none := record.None()
	return row{h: h, mesh: record.Mesh{Steps: mesh.Steps, Dt: cmp.Or(record.Number(mesh.Dt), none), CFL: none, Seconds: none, ProcessorSeconds: none}}
}

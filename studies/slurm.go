package studies

import (
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/slurm"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// Slurm says how to run jobs on a cluster whose nodes share the output folder.
type Slurm struct {
	// Options are passed on to sbatch, such as "--partition=short".
	Options []string
	// Worker are the arguments that make this program call Work. The folder and the task follow them.
	Worker []string
}

// ErrFolderInUse is the error of a run into a folder for which an earlier run's Slurm jobs are still at work.
var ErrFolderInUse = slurm.ErrFolderInUse

func (s *Slurm) executor(o Options) jobs.Executor {
	return jobs.Slurm{Options: s.Options, Worker: s.Worker, Cores: o.Threads}
}

// A task is what a worker needs to find its job. It is saved in gob, so a field is never renamed or given another type.
type task struct {
	Source          studyfile.Source
	Schemes         []solver.Scheme
	Minimiser       solver.Minimiser
	Solve           *Solve
	ID              string
	CheckpointEvery time.Duration
	Undrawn         bool
	// Name is the study's, if a sweep has given it its own.
	Name string
	// Halvings counts the meshes that Settle has added.
	Halvings int
}

func (p *Plan) describer(j *job) func(io.Writer) error {
	return func(out io.Writer) error {
		t := task{j.study.file.Source, p.options.Schemes, p.options.Minimiser, nil, j.ID, p.options.CheckpointEvery, j.study.undrawn, j.study.Name, j.study.halvings}
		if p.solving != nil {
			t.Solve = &p.solving.request
		}
		return gob.NewEncoder(out).Encode(t)
	}
}

// Work does one task that a run on Slurm has left in its output folder, from its checkpoint if it has one.
// Warnings go to log.
func Work(ctx context.Context, dir, key string, threads int, log io.Writer) error {
	var t task
	if err := jobs.ReadTask(dir, key, func(in io.Reader) error { return gob.NewDecoder(in).Decode(&t) }); err != nil {
		return err
	}
	s, err := read(t.Source)
	if err != nil {
		return err
	}
	s.Name, s.halvings = cmp.Or(t.Name, s.Name), t.Halvings
	var p *Plan
	options := Options{Threads: threads, Schemes: t.Schemes, Minimiser: t.Minimiser, Dir: dir, Resume: true, CheckpointEvery: t.CheckpointEvery}
	if s.undrawn = t.Undrawn; t.Solve != nil {
		p, err = PrepareSolve(s, *t.Solve, options)
	} else {
		p, err = Prepare([]*Study{s}, options)
	}
	if err != nil {
		return err
	}
	i := slices.IndexFunc(p.jobs, func(j *job) bool { return j.ID == t.ID || j.Earlier.ID == t.ID && j.Outdated == "" })
	if i < 0 {
		return errors.New("the study's text does not give this task here; submit from the same kind of machine, and change no study after Load")
	}
	pool := p.pool()
	pool.Warn = func(_ string, w record.Warning) { fmt.Fprintln(log, w) }
	return s.reword(pool.Work(ctx, &p.jobs[i].Job, key))
}

package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/parameters"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies"
)

type solvingFlags struct {
	Set       []string         `group:"Problem" sep:"none" placeholder:"NAME=VALUE" help:"Change a parameter, which is a name under the study's [let]. May be repeated."`
	Scheme    []solver.Scheme  `group:"Problem" placeholder:"S" help:"The schemes to use in place of the study's own: ${schemes}, or the name of a [[method]] in the study file."`
	Minimiser solver.Minimiser `group:"Problem" aliases:"minimizer" placeholder:"M" help:"How to find the best control. auto (the default) uses a formula where there is one; search and lbfgs always look for it numerically."`

	DryRun          bool     `group:"Long runs" help:"Solve nothing, but print each mesh's size and the memory and time that it would take."`
	MaxMemory       byteSize `group:"Long runs" placeholder:"SIZE" help:"The most memory to use for solving, such as 8G (default: what is free)."`
	MaxUpdates      positive `group:"Long runs" placeholder:"N" help:"Refuse a study whose nodes times steps come to more than N (default: 1e13)."`
	Resume          bool     `group:"Long runs" help:"Go on from the work that is saved in the output folder."`
	CheckpointEvery interval `group:"Long runs" placeholder:"TIME" help:"How often unfinished work is saved (default: 1m)."`
	Executor        string   `group:"Long runs" enum:"local,slurm" default:"local" placeholder:"WHERE" help:"Where to run: local (this machine, the default) or slurm (a cluster)."`
	Sbatch          words    `group:"Long runs" placeholder:"OPTION" help:"An option for sbatch, as in --sbatch=--partition=short. May be repeated."`
	outputFlags
}

type studyFlags struct {
	Sweep []string `group:"Problem" sep:"none" placeholder:"NAME=V1,V2" help:"Run the study once for each of these values of a parameter."`
	solvingFlags
	checkFlags
}

type allCommand struct{ studyFlags }

func (allCommand) Help() string {
	return "Examples:\n\n\tconvstudy all\n\tconvstudy all --no-plots --baseline earlier.json"
}

func (a *allCommand) Run(ctx context.Context, c *console) error {
	return a.runStudies(ctx, c, studies.Catalogue(), len(a.Set)+len(a.Sweep) == 0, nil)
}

type runCommand struct {
	Studies []string `arg:"" name:"study" help:"The path of a study file, or a name from 'convstudy list'."`
	studyFlags
	settleFlags
}

func (runCommand) Help() string {
	return "A study solves one problem on finer and finer meshes, and measures how fast the error falls. " +
		"If its file has a [command], that program is run to do the solving.\n\nExamples:\n\n\tconvstudy run lqr mine.toml\n" +
		"\tconvstudy run mine.toml --scheme upwind,weno5 --target-error 1e-4\n\tconvstudy run mine.toml --sweep r=0.1,1,10\n" +
		"\tconvstudy run mine.toml --settle 0.03 --budget 30s"
}

func (r *runCommand) Run(ctx context.Context, c *console) error {
	settle, err := r.request()
	if err != nil {
		return err
	}
	return r.runStudies(ctx, c, r.Studies, false, settle)
}

func (f *studyFlags) runStudies(ctx context.Context, c *console, names []string, catalogue bool, settle *studies.Settle) error {
	list, err := f.load(names)
	if err != nil {
		return err
	}
	if list, err = parameters.Sweep(list, f.Sweep); err != nil {
		return err
	}
	options, err := f.options(c)
	if err != nil {
		return err
	}
	options.TargetError, options.Settle = float64(f.TargetError), settle
	plan, err := studies.Prepare(list, options)
	if err != nil {
		return err
	}
	return f.execute(ctx, c, plan, f.checkFlags, use{inputs: names}, func(run *record.Run) error {
		run.Catalogue = catalogue
		return nil
	})
}

func (f *solvingFlags) load(names []string) (list []*studies.Study, err error) {
	for _, name := range names {
		s, err := studies.Load(name)
		if err != nil && isTable(name) {
			return nil, fmt.Errorf("%s is a table, not a study; write convstudy fit %[1]s", name)
		} else if err != nil {
			return nil, err
		}
		list = append(list, s)
	}
	return parameters.Set(list, f.Set)
}

func (f *solvingFlags) options(c *console) (studies.Options, error) {
	options := studies.Options{
		Threads: int(f.Jobs), Schemes: f.Scheme, Minimiser: f.Minimiser, MaxMemory: int64(f.MaxMemory), MaxUpdates: float64(f.MaxUpdates),
		Dir: f.Out, Resume: f.Resume, CheckpointEvery: time.Duration(f.CheckpointEvery), Progress: c.progress, WarnNamed: c.warning,
	}
	if f.Executor == "slurm" {
		options.Slurm = &studies.Slurm{Options: f.Sbatch.list, Worker: []string{"worker"}}
	} else if f.Sbatch.list != nil {
		return options, errors.New("--sbatch has no effect on the local pool; add --executor slurm")
	}
	return options, nil
}

// execute runs a plan, lets finish add to the run, and publishes it.
func (f *solvingFlags) execute(ctx context.Context, c *console, plan *studies.Plan, checks checkFlags, u use, finish func(*record.Run) error) error {
	if f.DryRun {
		return dryRun(ctx, c, plan, f.JSON)
	}
	if err := plan.Check(); err != nil {
		return err
	}
	u.resumesSlurm = f.Resume && f.Executor == "slurm"
	o, err := f.openFor(ctx, checks, u)
	if err != nil {
		return err
	}
	defer o.release()
	machine.LimitGarbage(int64(f.MaxMemory))
	if _, limited := machine.ProcessLimit(); !limited {
		kernel.WarmHeap()
	}
	run, err := plan.Run(ctx)
	if c.clearProgress(); errors.Is(err, studies.ErrFolderInUse) {
		return err
	} else if err != nil {
		return failed(err)
	}
	unfinished := finish(run)
	if err := o.publish(ctx, c, run); err != nil {
		return err
	}
	if unfinished != nil {
		return failed(unfinished)
	}
	outcome := o.verdict(c, run)
	if _, refused := errors.AsType[*studies.InputError](plan.Failures()); refused { // such as an array of the wrong shape
		return exit{status: statusBadInput}
	}
	return outcome
}

type workerCommand struct {
	Dir    string `arg:""`
	Key    string `arg:""`
	Cores  count  `env:"SLURM_CPUS_PER_TASK"`
	Memory number `env:"SLURM_MEM_PER_NODE" help:"In MiB."`
}

func (w *workerCommand) Run(ctx context.Context, c *console) error {
	machine.LimitGarbage(int64(0.8 * w.Memory * (1 << 20)))
	return failed(studies.Work(ctx, w.Dir, w.Key, int(w.Cores), c.err))
}

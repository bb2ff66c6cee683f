package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies"
)

type solvingFlags struct {
	Set       []string         `group:"Problem" sep:"none" placeholder:"NAME=VALUE" help:"Override a [let]. May be repeated."`
	Scheme    []solver.Scheme  `group:"Problem" placeholder:"S" help:"upwind, eno2, eno3, weno5 or lax-friedrichs (default: the study's own)."`
	Minimiser solver.Minimiser `group:"Problem" aliases:"minimizer" placeholder:"M" help:"auto (the default), search or lbfgs."`

	DryRun          bool     `group:"Long runs" help:"Print each mesh's nodes, steps, memory and time, and stop."`
	MaxMemory       byteSize `group:"Long runs" placeholder:"SIZE" help:"Memory for all running jobs, such as 8G (default: what is free)."`
	MaxUpdates      positive `group:"Long runs" placeholder:"N" help:"Refuse a study of more node updates (default: 1e13)."`
	Resume          bool     `group:"Long runs" help:"Go on from the work that is saved in the output folder."`
	CheckpointEvery interval `group:"Long runs" placeholder:"TIME" help:"How often a running job is saved (default: 1m)."`
	Executor        string   `group:"Long runs" enum:"local,slurm" default:"local" placeholder:"E" help:"local (the default) or slurm."`
	Sbatch          words    `group:"Long runs" placeholder:"OPTION" help:"An option for sbatch, as in --sbatch=--partition=short. May be repeated."`
	outputFlags
}

type studyFlags struct {
	Sweep []string `group:"Problem" sep:"none" placeholder:"NAME=V1,V2" help:"Run for each value of a [let]."`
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
	Studies []string `arg:"" name:"study" help:"A name from 'convstudy list', or the path of a study file."`
	studyFlags
	settleFlags
}

func (runCommand) Help() string {
	return "A study file with a [command] runs the program that it names.\n\nExamples:\n\n\tconvstudy run lqr mine.toml\n" +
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
	if len(f.Sweep) > 1 {
		return errors.New("--sweep is given more than once; sweep one parameter, and fix the others with --set")
	}
	for _, sweep := range f.Sweep {
		if list, err = assign("--sweep", sweep, list, func(s *studies.Study, name, values string) ([]*studies.Study, error) {
			return s.Sweep(name, strings.Split(values, ","))
		}); err != nil {
			return err
		}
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
		if err != nil {
			return nil, err
		}
		list = append(list, s)
	}
	for _, set := range f.Set {
		if list, err = assign("--set", set, list, func(s *studies.Study, name, value string) ([]*studies.Study, error) {
			changed, err := s.With(name, value)
			return []*studies.Study{changed}, err
		}); err != nil {
			return nil, err
		}
	}
	return list, nil
}

var twoAssignments = regexp.MustCompile(`[,;]\s*\pL\w*\s*=[^=]`)

// assign applies a flag's NAME=VALUE to the studies that have that parameter, of which there must be one.
func assign(flag, text string, list []*studies.Study, apply func(s *studies.Study, name, value string) ([]*studies.Study, error)) ([]*studies.Study, error) {
	name, value, found := strings.Cut(text, "=")
	if name = formula.Normalise(name); !found {
		return nil, fmt.Errorf("%s %s has no value; write %s NAME=VALUE", flag, text, flag)
	}
	if flag == "--set" && twoAssignments.MatchString(value) {
		return nil, fmt.Errorf("--set %s sets more than one name; repeat --set for each", text)
	}
	var known []string
	var changed []*studies.Study
	for _, s := range list {
		variants := []*studies.Study{s}
		if known = append(known, s.Parameters()...); slices.Contains(s.Parameters(), name) {
			var err error
			if variants, err = apply(s, name, value); err != nil {
				return nil, err
			}
		}
		changed = append(changed, variants...)
	}
	switch {
	case slices.Contains(known, name):
		return changed, nil
	case name == "T" || name == "horizon":
		return nil, fmt.Errorf(`%s: only a name under [let] can change; write horizon = "T" in the file, give T under [let], and use T here`, flag)
	}
	return nil, fmt.Errorf("%s: no study has %q under its [let]; %s", flag, name, suggest.For(name, known))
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
	limitGarbage(int64(f.MaxMemory))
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
	outcome := verdict(c, run)
	if _, refused := errors.AsType[*studies.InputError](plan.Failures()); refused { // such as an array of the wrong shape
		return exit{status: statusBadInput}
	}
	return outcome
}

// limitGarbage keeps the collector from letting the heap grow to twice what the jobs hold.
func limitGarbage(allowed int64) {
	if allowed == 0 {
		allowed = machine.FreeMemory()
	}
	if limit, limited := machine.ProcessLimit(); limited {
		allowed = min(allowed, limit.Free)
	}
	debug.SetMemoryLimit(min(allowed, 1<<60) + 64<<20)
}

type workerCommand struct {
	Dir    string `arg:""`
	Key    string `arg:""`
	Cores  count  `env:"SLURM_CPUS_PER_TASK"`
	Memory number `env:"SLURM_MEM_PER_NODE" help:"In MiB."`
}

func (w *workerCommand) Run(ctx context.Context, c *console) error {
	limitGarbage(int64(0.8 * w.Memory * (1 << 20)))
	return failed(studies.Work(ctx, w.Dir, w.Key, int(w.Cores), c.err))
}

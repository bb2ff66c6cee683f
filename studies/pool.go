package studies

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/record"
)

// A runner is a plan under way.
type runner struct {
	*Plan
	// telling keeps the calls of Progress and Warn apart.
	telling sync.Mutex
	told    map[[2]string]bool
}

// Run does the work, once. A study that fails has a Failure in the results, and the others go on.
// If ctx ends, Run saves checkpoints and returns an error that matches ctx.Err().
func (p *Plan) Run(ctx context.Context) (*record.Run, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	if err := p.checkQueueIsOurs(ctx); err != nil {
		return nil, err
	}
	start, r := time.Now(), &runner{Plan: p, told: map[[2]string]bool{}}
	for _, e := range p.entries {
		r.tell(e.study.Name, e.warnings...)
	}
	if err := r.execute(ctx); err != nil {
		return nil, err
	}
	run := results.NewRun(p.options.Threads, p.options.TargetError)
	if err := p.gather(ctx, run); err != nil {
		return nil, err
	}
	for _, study := range run.Studies {
		r.tell(study.Name, study.Warnings...)
	}
	run.Seconds = record.Number(time.Since(start).Seconds())
	return run, nil
}

func (r *runner) tell(study string, warnings ...string) {
	r.telling.Lock()
	defer r.telling.Unlock()
	for _, warning := range warnings {
		if key := [2]string{study, warning}; !r.told[key] && r.options.Warn != nil {
			r.told[key] = true
			r.options.Warn(study, warning)
		}
	}
}

func (r *runner) workshop(j *job) *workshop {
	w := &workshop{job: j, resume: r.options.Resume, every: r.options.CheckpointEvery, warn: func(warning string) { r.tell(j.owner.study.Name, warning) }}
	if r.options.Dir != "" && j.key != "" {
		w.store = new(store.Open(r.options.Dir))
	}
	return w
}

func (r *runner) execute(ctx context.Context) error {
	var open []*job
	for _, j := range r.jobs {
		w := r.workshop(j)
		if j.reused = w.loadOutcome(); j.reused {
			continue
		}
		// A fresh run must not take earlier work for its own. Only a local solver's is safe to leave: nothing reads it,
		// and its key says all.
		if _, isCommand := j.work.(commandWork); w.store != nil && !w.resume && (isCommand || r.options.Slurm != nil) {
			w.store.Remove(doneName(j.key))
		}
		open = append(open, j)
	}
	slices.SortStableFunc(open, func(a, b *job) int { return cmp.Compare(b.effort, a.effort) })
	defer r.reportProgress(open)()
	if r.options.Slurm != nil {
		return r.runOnSlurm(ctx, open)
	}
	r.runLocally(ctx, open)
	return ctx.Err()
}

// runLocally starts the jobs in order, as threads and memory come free.
func (r *runner) runLocally(ctx context.Context, jobs []*job) {
	type fate struct {
		context.Context
		end context.CancelFunc
	}
	fates := map[*entry]fate{}
	for _, e := range r.entries {
		entryCtx, end := context.WithCancel(ctx)
		defer end()
		fates[e] = fate{entryCtx, end}
	}
	var pool errgroup.Group
	pool.SetLimit(r.options.Threads)
	memory := semaphore.NewWeighted(r.options.MaxMemory)
	for _, j := range jobs {
		if memory.Acquire(ctx, int64(j.memory)) != nil {
			break
		}
		pool.Go(func() error {
			defer memory.Release(int64(j.memory))
			r.runJob(fates[j.owner], j)
			// A formula that is not finite stops its study. A program's failure says nothing of its other meshes.
			if _, isCommand := j.work.(commandWork); j.err != nil && !isCommand {
				fates[j.owner].end()
			}
			return nil
		})
	}
	_ = pool.Wait() // each job keeps its own error
}

func (r *runner) runJob(ctx context.Context, j *job) {
	defer j.setFraction(1)
	if j.err = ctx.Err(); j.err != nil {
		return
	}
	defer par.Occupy()()
	w := r.workshop(j)
	if err := w.execute(ctx); err != nil {
		w.warn(fmt.Sprintf("the result of %s was not saved for --resume: %v", j.label, err))
	}
	if j.memory > 256<<20 {
		debug.FreeOSMemory() // the next job counts on it
	}
}

func (r *runner) reportProgress(jobs []*job) (stop func()) {
	if r.options.Progress == nil || len(jobs) == 0 {
		return func() {}
	}
	var reporter sync.WaitGroup
	ticker, stopped := time.NewTicker(200*time.Millisecond), make(chan struct{})
	reporter.Go(func() {
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
			}
			done, total := 0.0, 0.0
			for _, j := range jobs {
				done, total = done+j.effort*j.getFraction(), total+j.effort
			}
			r.telling.Lock()
			r.options.Progress(done / total)
			r.telling.Unlock()
		}
	})
	return func() {
		ticker.Stop()
		close(stopped)
		reporter.Wait()
	}
}

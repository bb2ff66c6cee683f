package jobs

import (
	"context"
	"runtime/debug"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/internal/warning"
)

// Local runs jobs in this process, as threads and memory come free.
type Local struct {
	Threads int
	// Memory bounds the bytes of all running jobs.
	Memory int64
}

// Check accepts all jobs. One that needs more than Memory runs alone.
func (Local) Check(*Pool, []*Job) error { return nil }

// Execute runs the jobs. It fails only if ctx ends.
func (l Local) Execute(ctx context.Context, p *Pool, jobs []*Job) error {
	type group struct {
		ctx    context.Context
		cancel context.CancelFunc
	}
	groups := map[string]group{"": {ctx, func() {}}}
	for _, j := range jobs {
		if _, found := groups[j.Group]; !found {
			groupCtx, cancel := context.WithCancel(ctx)
			defer cancel()
			groups[j.Group] = group{groupCtx, cancel}
		}
	}
	if limit, limited := machine.ProcessLimit(); limited {
		l.Memory = min(l.Memory, limit.Free)
	}
	var threads errgroup.Group
	threads.SetLimit(l.Threads)
	memory := semaphore.NewWeighted(l.Memory)
	for _, lane := range lanes(jobs) {
		var bytes int64
		for _, j := range lane {
			bytes = max(bytes, int64(min(j.Memory, float64(l.Memory))))
		}
		if memory.Acquire(ctx, bytes) != nil {
			break
		}
		threads.Go(func() error {
			defer memory.Release(bytes)
			for _, j := range lane {
				if runHere(groups[j.Group].ctx, p.session(j)); j.Err != nil {
					groups[j.Group].cancel()
				}
			}
			return nil
		})
	}
	_ = threads.Wait() // each job keeps its own error
	return ctx.Err()
}

func runHere(ctx context.Context, s *Session) {
	defer s.job.setFraction(1)
	if s.job.Err = ctx.Err(); s.job.Err != nil {
		return
	}
	defer par.Occupy()()
	if err := s.execute(ctx); err != nil {
		s.Warn(warning.New(warning.SavedWork, "the result of %s was not saved for --resume: %v", s.job.Label, err))
	}
	if s.job.Memory > 256<<20 {
		debug.FreeOSMemory() // the next job counts on it
	}
}

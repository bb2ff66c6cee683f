package jobs

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/convstudy/convstudy/record"
)

// Executor is a place where jobs run.
type Executor interface {
	// Check refuses, before any work, jobs that the executor cannot run.
	Check(p *Pool, jobs []*Job) error
	// Execute starts the jobs in order, and leaves each Done or with an Err. Its own error ends the whole run.
	Execute(ctx context.Context, p *Pool, jobs []*Job) error
}

// Pool runs jobs on an executor, and keeps their work.
type Pool struct {
	Executor Executor
	// Dir is the output folder. If it is empty, nothing is saved.
	Dir             string
	Resume          bool
	CheckpointEvery time.Duration
	// Progress, which may be nil, is told the fraction done. It and Warn may be called from any goroutine.
	Progress func(fraction float64)
	Warn     func(owner string, w record.Warning)
}

// Run does the jobs that are neither Done nor, when resuming, saved. The largest start first.
func (p *Pool) Run(ctx context.Context, jobs []*Job) error {
	if err := p.checkQueueIsOurs(ctx); err != nil {
		return err
	}
	var open []*Job
	for _, j := range jobs {
		if !j.Done && !p.session(j).takeUpSavedWork() {
			open = append(open, j)
		}
	}
	slices.SortStableFunc(open, func(a, b *Job) int { return cmp.Compare(b.Effort, a.Effort) })
	defer p.reportProgress(open)()
	return p.Executor.Execute(ctx, p, open)
}

// lanes puts the jobs that share an exclusive resource in one lane, and each other job in a lane of its own.
func lanes(jobs []*Job) (all [][]*Job) {
	laneOf := map[string]int{}
	for _, j := range jobs {
		if i, found := laneOf[j.Exclusive]; found && j.Exclusive != "" {
			all[i] = append(all[i], j)
		} else {
			laneOf[j.Exclusive], all = len(all), append(all, []*Job{j})
		}
	}
	return all
}

func (p *Pool) reportProgress(jobs []*Job) (stop func()) {
	if p.Progress == nil || len(jobs) == 0 {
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
				done, total = done+j.Effort*j.getFraction(), total+j.Effort
			}
			p.Progress(done / total)
		}
	})
	return func() {
		ticker.Stop()
		close(stopped)
		reporter.Wait()
	}
}

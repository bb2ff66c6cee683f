package slurm

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// entry is what one Run knows of a task.
type entry struct {
	task    Task
	done    bool
	failure *Failure

	array *array // nil until the task has a job
	index int
	doubt error // why sbatch could not confirm that job

	status status
	// endedSince and endedUntil span the listings in a row that showed the task ended.
	endedSince, endedUntil time.Time
	// heldUpSince is when the task was first seen to wait for more than its turn, and stuck tells that it always will.
	heldUpSince time.Time
	stuck       bool
}

// watch is the state of one Run.
type watch struct {
	Queue
	entries  []*entry
	arrays   []*array
	reported *counts
	told     map[string]bool
	// wave is the size of the next array to try, up to largestArray.
	wave, largestArray int
	// refusedAlone counts the refusals in a row of a user's only job.
	refusedAlone int
}

type counts struct{ done, running, pending int }

func newWatch(q Queue, tasks []Task) *watch {
	w := &watch{Queue: q, told: map[string]bool{}}
	seen := map[string]bool{}
	for _, task := range tasks {
		if !seen[task.Key] {
			seen[task.Key] = true
			w.entries = append(w.entries, &entry{task: task})
		}
	}
	return w
}

// open returns the entries that are neither done nor failed.
func (w *watch) open() []*entry {
	return slices.DeleteFunc(slices.Clone(w.entries), func(e *entry) bool { return e.done || e.failure != nil })
}

// submitted returns the open entries that have a job.
func (w *watch) submitted() []*entry {
	return slices.DeleteFunc(w.open(), func(e *entry) bool { return e.array == nil })
}

func (w *watch) run(ctx context.Context) error {
	if w.checkFiles(); len(w.open()) == 0 && Available() != nil {
		return nil
	}
	if err := Available(); err != nil {
		return err
	}
	if err := w.adopt(ctx); err != nil {
		return err
	}
	// A task may have finished, and left the queue, since the first look.
	w.checkFiles()
	if _, err := w.submit(ctx); err != nil {
		return err
	}
	if err := w.wait(ctx); err != nil {
		return err
	}
	return w.forgetFinished()
}

// adopt takes over the tasks of earlier runs that are still queued or running. Those that are on
// their way out are waited for, so that their successors start from the last checkpoint.
func (w *watch) adopt(ctx context.Context) error {
	arrays, err := readArrays(w.Dir)
	if err != nil || len(arrays) == 0 {
		return err
	}
	listed, err := w.listWhen(ctx, arrays, w.timing().stopping, func(l listing) bool {
		return !w.anyInFlight(arrays, l) && !l.some(arrays, status.leaving)
	})
	if err != nil {
		return err
	}
	byKey := map[string]*entry{}
	for _, e := range w.entries {
		byKey[e.task.Key] = e
	}
	for _, a := range arrays {
		switch {
		case !listed.anyLive(a):
			if err := retire(a); err != nil {
				return err
			}
			continue
		case a.Keys == nil:
			return fmt.Errorf("%s is damaged, and its job is still queued; wait for it, or run: scancel --name=%s", a.path(".json"), a.token)
		}
		w.arrays = append(w.arrays, a)
		revoked := a.revoked()
		for index, key := range a.Keys {
			e, s := byKey[key], listed.status(a, index)
			switch doomed := s.leaving() || revoked && s.state == "PENDING"; {
			case !s.live() || doomed:
			case e != nil:
				e.array, e.index, e.status = a, index, s
			case !w.Done(Task{Key: key}):
				return ErrFolderInUse
			}
		}
	}
	return nil
}

// retire forgets an array that has no task left in the queue.
func retire(a *array) error {
	if !a.Accepted {
		if err := a.revoke(); err != nil {
			return err
		}
	}
	a.forget()
	return nil
}

// forgetFinished keeps the records of arrays that hold tasks which this Run did not watch.
func (w *watch) forgetFinished() error {
	watched := map[*array]int{}
	for _, e := range w.entries {
		watched[e.array]++
	}
	for _, a := range w.arrays {
		if watched[a] == len(a.Keys) {
			if err := retire(a); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *watch) wait(ctx context.Context) error {
	pace := w.timing()
	fileInterval, listInterval := pace.firstFiles, pace.firstList
	asked, answered := time.Now(), time.Now()
	for len(w.open()) > 0 {
		if err := sleep(ctx, fileInterval); err != nil {
			return err
		}
		fileInterval = backOff(fileInterval, pace.lastFiles)
		before, listing := len(w.open()), time.Since(asked) >= listInterval
		if listing {
			unsettled, err := w.checkQueue(ctx)
			asked, listInterval = time.Now(), backOff(listInterval, pace.lastList)
			if unsettled {
				listInterval = min(listInterval, pace.passingReason)
			}
			if err == nil {
				answered = asked
			} else if asked.Sub(answered) > pace.outage {
				return fmt.Errorf("lost touch with Slurm: %w; the jobs go on, and --resume finds them", err)
			}
		}
		w.checkFiles()
		if w.giveUp(ctx); listing || len(w.open()) < before {
			sent, err := w.submit(ctx)
			if err != nil {
				return err
			}
			if sent {
				fileInterval, listInterval = pace.firstFiles, pace.firstList
			}
		}
	}
	w.report()
	return nil
}

func (w *watch) checkFiles() {
	for _, e := range w.entries {
		// A failed task's result may still turn up while others run.
		if !e.done && w.Done(e.task) {
			e.done, e.failure = true, nil
		}
	}
	w.report()
}

// checkQueue also tells whether some reason for waiting needs another look soon.
func (w *watch) checkQueue(ctx context.Context) (unsettled bool, err error) {
	var arrays []*array
	for _, e := range w.submitted() {
		if !slices.Contains(arrays, e.array) {
			arrays = append(arrays, e.array)
		}
	}
	if arrays == nil {
		return false, nil
	}
	listed, err := list(ctx, arrays)
	if err != nil {
		return false, err
	}
	now := time.Now()
	for _, e := range w.submitted() {
		s := listed.status(e.array, e.index)
		if s.state == "" && listed[e.array.token] != nil && !e.hasLog() {
			s.state = "CANCELLED" // a task cancelled while pending drops out of its array without trace
		}
		// Slurm forgets ended tasks after a few minutes, so keep the state in which one ended.
		if s.live() || e.status.live() || e.status.state == "" {
			e.status = s
		}
		if s.state != "" {
			e.doubt = nil
		}
		if e.endedUntil = now; s.live() {
			e.endedSince = time.Time{}
		} else if e.endedSince.IsZero() {
			e.endedSince = now
		}
	}
	return w.judgeWaits(ctx, now), nil
}

// giveUp cancels the tasks that can never start, and fails those whose results have had time enough to show.
func (w *watch) giveUp(ctx context.Context) {
	pace := w.timing()
	for _, e := range w.submitted() {
		switch {
		case e.stuck:
			if _, err := call(ctx, "scancel", e.status.id); err == nil {
				e.fail()
			}
			e.stuck = false
		case e.endedSince.IsZero():
		case slices.Contains([]string{"", "COMPLETED", "PREEMPTED", "NODE_FAIL"}, e.status.state): // the last two may be requeued
			// Success and absence must be confirmed by a later listing.
			if e.endedUntil.Sub(e.endedSince) > pace.lag {
				e.fail()
			}
		case time.Since(e.endedSince) > pace.lagAfterFailure:
			e.fail()
		}
	}
}

func (w *watch) report() {
	var now counts
	for _, e := range w.entries {
		switch {
		case e.done:
			now.done++
		case e.failure != nil:
		case e.status.state == "" || e.status.state == "PENDING":
			now.pending++
		default:
			now.running++
		}
	}
	if w.Progress != nil && (w.reported == nil || *w.reported != now) {
		w.reported = &now
		w.Progress(now.done, now.running, now.pending)
	}
}

func (w *watch) failures() []Failure {
	var failures []Failure
	for _, e := range w.entries {
		if e.failure != nil {
			failures = append(failures, *e.failure)
		}
	}
	return failures
}

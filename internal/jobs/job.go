// Package jobs runs pieces of work within limits on threads and memory, here or on a Slurm cluster.
// It saves their outcomes and checkpoints, so that a later run can resume. It does not know what the work is.
package jobs

import (
	"context"
	"fmt"
	"io"
	"math"
	"sync/atomic"
)

// State is what can be written out and read back.
type State interface {
	Save(io.Writer) error
	Restore(io.Reader) error
}

// Work computes an outcome and holds it. Its State is that outcome.
type Work interface {
	Do(ctx context.Context, session *Session) error
	State
}

// Name identifies a job. ID stands for all that decides its numbers, and is the same on every machine.
// Key adds what may differ between machines, and names the saved files. Work with no Key is never saved.
type Name struct{ ID, Key string }

// Job is the unit of the pool, of saved work and of a Slurm array.
type Job struct {
	Work Work
	// Owner and Label are for people, such as "lqr" and "h = 0.1".
	Owner, Label string

	Name
	// Earlier is the job's name in an earlier release. A resumed job that finds files of that name takes the name over.
	// If Outdated gives a reason not to, the job is computed again, with a warning.
	Earlier  Name
	Outdated string
	// Usable, if it is set, can turn down a saved outcome that has just been restored. The job is then done again.
	Usable func() bool
	// Volatile tells that the key may miss something, so that a run that does not resume discards the saved outcome.
	Volatile bool
	// Release, if it is set, is called once the outcome has been saved or restored, to free what the run does not need.
	Release func()
	// Describe writes what a worker in another process needs to make this job again.
	Describe func(io.Writer) error

	// Effort orders the jobs and weighs their progress. Memory is in bytes. Cores is the most that the job can use well.
	Effort, Memory, Cores float64
	// Jobs that name the same Exclusive resource, such as a folder, run one at a time.
	Exclusive string
	// The failure of a job cancels the others of its Group, unless that is empty.
	Group string

	// Done tells that Work holds its outcome, and Reused that an earlier run computed it. Otherwise Err says why not.
	Done, Reused bool
	Err          error

	fraction atomic.Uint64
}

func (j *Job) setFraction(fraction float64) { j.fraction.Store(math.Float64bits(fraction)) }
func (j *Job) getFraction() float64         { return math.Float64frombits(j.fraction.Load()) }

func (j *Job) finish() {
	if j.Done = true; j.Release != nil {
		j.Release()
	}
}

// PanicError is a panic that Protect has caught.
type PanicError struct{ Value any }

func (e *PanicError) Error() string { return fmt.Sprint("panic: ", e.Value) }

// Protect calls f, and returns its panic as a *PanicError.
func Protect(f func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &PanicError{value}
		}
	}()
	return f()
}

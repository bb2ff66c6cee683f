// Package slurm runs tasks as Slurm job arrays, and finds them again after the submitter has died.
// It learns of success only from the files that tasks leave, so it needs no accounting database.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/convstudy/convstudy/internal/store"
)

// Task is one process to run on a node.
type Task struct {
	// Key is the task's identity from one run to the next. Tasks with equal keys run once.
	Key string
	// Name is for people.
	Name string
	// Cores and Memory, in bytes, are asked of Slurm. Zero leaves the cluster's default.
	Cores  int
	Memory int64
	// Serial, unless it is empty, keeps the task from running beside another that has the same.
	Serial string
	// Args is the program and its arguments. It gets SIGTERM on cancellation and at the time
	// limit, and should exit with a status other than 0 unless it has saved its result.
	Args []string
}

// Failure is a task that ended, or could not start, without saving its result.
type Failure struct {
	Task Task
	// Log is the path of the task's output, or empty if it has none.
	Log string
	// Reason gives the state in which Slurm last saw the task, and the end of its log.
	Reason string
}

// Queue submits tasks and waits for them. Only one call at a time may use a given Dir.
type Queue struct {
	// Dir holds the scripts, the logs and the record of submissions.
	// It must be absolute, and on a file system that the nodes share.
	Dir string
	// Options are the user's own options of sbatch. They override the cores and memory of tasks.
	Options []string
	// Done tells whether a task's result has been saved. It is called often.
	Done func(Task) bool
	// Progress, if set, is called whenever the counts change. Failed tasks are in none of them.
	Progress func(done, running, pending int)
	// Notice, if set, is told what holds the tasks up, and which of the user's settings are ignored.
	// It is told each thing once, with the first task that it bears on.
	Notice func(first Task, text string)

	pace *pace // nil outside tests
}

// ErrFolderInUse tells that jobs which are not part of this work are queued or running for the same folder.
var ErrFolderInUse = errors.New("an earlier run's Slurm jobs are still at work in the output folder; " +
	"take them up by repeating that run with --resume, or wait for them, or find them with squeue --me and end them with scancel")

// Available returns an error unless Slurm's commands are installed.
func Available() error {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("there is no %s on PATH; run this on a Slurm cluster's login node, or use --executor local", name)
		}
	}
	return nil
}

// Validate reports a fault in Dir, Options or the environment, without calling Slurm.
func (q Queue) Validate() error {
	if !filepath.IsAbs(q.Dir) {
		return fmt.Errorf("the folder for Slurm's scripts, %q, must be an absolute path", q.Dir)
	}
	if _, err := parseOptions(q.Options); err != nil {
		return err
	}
	return checkClusters()
}

// Run sees to it that every task is done or has failed, and returns the failures in the order of tasks.
// It submits only tasks that are neither done nor still in the queue from an earlier Run,
// and returns ErrFolderInUse if an earlier Run has other tasks there.
//
// If ctx ends, Run cancels the jobs recorded in Dir and returns an error that matches ctx.Err().
// After any other error the jobs go on, and a later Run finds them.
func (q Queue) Run(ctx context.Context, tasks []Task) ([]Failure, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	if q.Done == nil || slices.ContainsFunc(tasks, func(task Task) bool { return len(task.Args) == 0 }) {
		return nil, errors.New("a Slurm task needs a program to run, and a way to tell that it is done")
	}
	w := newWatch(q, tasks)
	err := w.run(ctx)
	if err != nil && ctx.Err() != nil {
		return w.failures(), errors.Join(ctx.Err(), q.interrupt())
	}
	return w.failures(), err
}

// interrupt cancels all recorded jobs without waiting for them to stop. Their records stay, so that
// the next Run lets them finish their checkpoints.
func (q Queue) interrupt() error {
	arrays, err := readArrays(q.Dir)
	ctx, stop := context.WithTimeout(context.Background(), q.timing().interrupt)
	defer stop()
	for _, a := range arrays {
		if !a.Accepted {
			err = errors.Join(err, a.revoke())
		}
	}
	return errors.Join(err, cancelArrays(ctx, arrays))
}

// Folder returns the Dir that belongs to an output folder.
func Folder(out string) string { return filepath.Join(out, store.PrivateFolder, "slurm") }

// CheckIdle returns ErrFolderInUse if the queue is Active.
func (q Queue) CheckIdle(ctx context.Context) error {
	active, err := q.Active(ctx)
	if active {
		return ErrFolderInUse
	}
	return err
}

// Active tells whether any job recorded in Dir is still queued or running. It is false, with no
// call to Slurm, where there is no such record or no Slurm, as in a folder copied from a cluster.
func (q Queue) Active(ctx context.Context) (bool, error) {
	arrays, err := readArrays(q.Dir)
	if err != nil || len(arrays) == 0 || Available() != nil {
		return false, err
	}
	listed, err := q.listWhen(ctx, arrays, q.timing().inFlight, func(l listing) bool {
		return !q.anyInFlight(arrays, l) && !l.some(arrays, status.leaving)
	})
	return listed.anyLive(arrays...), err
}

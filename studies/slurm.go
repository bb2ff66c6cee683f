package studies

import (
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/atomicfile"
	"github.com/convstudy/convstudy/internal/slurm"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/solver"
)

// Slurm says how to run jobs on a cluster whose nodes share the output folder.
type Slurm struct {
	// Options are passed on to sbatch, such as "--partition=short".
	Options []string
	// Worker are the arguments that make this program call Work. The folder and the task follow them.
	Worker []string
}

// A task is what a worker needs to find its job. It is saved in gob, like an outcome.
type task struct {
	Source          source
	Schemes         []solver.Scheme
	Minimiser       solver.Minimiser
	Solve           *Solve
	ID              string
	CheckpointEvery time.Duration
}

func taskName(key string) string { return key + ".task" }

// nodesPerCore is the least work for which one more core pays.
const nodesPerCore = 100e3

func (p *Plan) queue() (slurm.Queue, error) {
	dir, err := filepath.Abs(p.options.Dir)
	saved := store.Open(dir)
	queue := slurm.Queue{Dir: filepath.Join(dir, ".convstudy", "slurm"), Done: func(t slurm.Task) bool { return saved.Has(doneName(t.Key)) }}
	if p.options.Slurm != nil {
		queue.Options = p.options.Slurm.Options
	}
	return queue, err
}

// ErrFolderInUse is the error of a run into a folder for which an earlier run's Slurm jobs are still at work.
var ErrFolderInUse = errors.New("an earlier run's Slurm jobs are still at work in the output folder; " +
	"take them up with --resume --executor slurm, or find them with squeue --me and end them with scancel")

func (p *Plan) checkSlurm() error {
	if p.options.Slurm == nil {
		return nil
	}
	for _, j := range p.jobs {
		if j.key == "" || j.owner.study.source.Text == "" || p.options.Dir == "" {
			return j.owner.study.fault("", errors.New("a worker on Slurm needs a study from a file, and an output folder; run it locally"))
		}
	}
	queue, err := p.queue()
	if err == nil {
		err = queue.Validate()
	}
	if err == nil {
		err = slurm.Available()
	}
	return err
}

func (p *Plan) checkQueueIsOurs(ctx context.Context) error {
	if p.options.Dir == "" || p.options.Slurm != nil && p.options.Resume {
		return nil
	}
	queue, err := p.queue()
	if err != nil {
		return err
	}
	active, err := queue.Active(ctx)
	if active {
		return ErrFolderInUse
	}
	return err
}

func (r *runner) runOnSlurm(ctx context.Context, jobs []*job) error {
	queue, err := r.queue()
	if err != nil || len(jobs) == 0 {
		return err
	}
	program, err := shareProgram(queue.Dir)
	if err != nil {
		return fmt.Errorf("cannot copy convstudy to where the nodes can read it: %w", err)
	}
	dir := filepath.Dir(filepath.Dir(queue.Dir))
	var tasks []slurm.Task
	for _, j := range jobs {
		t := task{j.owner.study.source, r.options.Schemes, r.options.Minimiser, r.solve, j.id, r.options.CheckpointEvery}
		if err := store.Open(dir).Save(taskName(j.key), false, func(out io.Writer) error { return gob.NewEncoder(out).Encode(t) }); err != nil {
			return err
		}
		cores := int(min(float64(r.options.Threads), max(1, j.nodes/nodesPerCore)))
		submitted := slurm.Task{Key: j.key, Name: j.owner.study.Name + ", " + j.label, Cores: cores,
			Args: slices.Concat([]string{program}, r.options.Slurm.Worker, []string{dir, j.key})}
		if j.memory > 0 {
			submitted.Memory = int64(math.Ceil((1.25*j.memory+(128<<20))/(128<<20))) * (128 << 20)
		}
		tasks = append(tasks, submitted)
	}
	queue.Progress = func(int, int, int) {
		for i, j := range jobs {
			if j.getFraction() < 1 && queue.Done(tasks[i]) {
				j.setFraction(1)
			}
		}
	}
	failures, err := queue.Run(ctx, tasks)
	if err != nil {
		return err
	}
	for _, j := range jobs {
		r.collect(j, failures)
	}
	return nil
}

func (r *runner) collect(j *job, failures []slurm.Failure) {
	w := r.workshop(j)
	if w.resume = true; w.loadOutcome() {
		return
	}
	j.err = errors.New("its Slurm task left no result that can be read; --resume submits it again")
	for _, failure := range failures {
		if failure.Task.Key == j.key {
			j.err = fmt.Errorf("%s\nIts log is %s; --resume submits it again, from its checkpoint if it has one", failure.Reason, failure.Log)
			if failure.Log == "" {
				j.err = fmt.Errorf("%s\n--resume submits it again", failure.Reason)
			}
		}
	}
}

// shareProgram copies this program into dir, where the nodes see it even if it is rebuilt or came from `go run`.
func shareProgram(dir string) (string, error) {
	own, err := os.Executable()
	if err != nil {
		return "", err
	}
	content, err := os.ReadFile(own)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(content)
	path := filepath.Join(dir, fmt.Sprintf("convstudy-%x", sum[:6]))
	if info, err := os.Stat(path); err != nil || info.Size() != int64(len(content)) {
		if err := atomicfile.WriteDurably(path, atomicfile.Bytes(content)); err != nil {
			return "", err
		}
	}
	return path, os.Chmod(path, 0o755)
}

// Work does one task that a run on Slurm has left in its output folder, from its checkpoint if it has one.
// Warnings go to log.
func Work(ctx context.Context, dir, key string, threads int, log io.Writer) error {
	var t task
	saved := store.Open(dir)
	if err := saved.Load(taskName(key), func(in io.Reader) error { return gob.NewDecoder(in).Decode(&t) }); err != nil {
		return err
	}
	s, err := t.Source.read()
	if err != nil {
		return err
	}
	var p *Plan
	options := Options{Threads: threads, Schemes: t.Schemes, Minimiser: t.Minimiser}
	if t.Solve != nil {
		p, err = PrepareSolve(s, *t.Solve, options)
	} else {
		p, err = Prepare([]*Study{s}, options)
	}
	if err != nil {
		return err
	}
	i := slices.IndexFunc(p.jobs, func(j *job) bool { return j.id == t.ID })
	if i < 0 {
		return errors.New("the study's text does not give this task here; submit from the same kind of machine, and change no study after Load")
	}
	j := p.jobs[i]
	j.key = key
	w := &workshop{job: j, store: &saved, resume: true, every: t.CheckpointEvery, warn: func(warning string) { fmt.Fprintln(log, warning) }}
	if err := w.execute(ctx); err != nil {
		return err
	}
	return j.err
}

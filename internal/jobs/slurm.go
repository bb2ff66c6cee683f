package jobs

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/convstudy/convstudy/internal/atomicfile"
	"github.com/convstudy/convstudy/internal/slurm"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/internal/warning"
)

// Slurm runs jobs on a cluster whose nodes share the output folder.
type Slurm struct {
	// Options are passed on to sbatch.
	Options []string
	// Worker are the arguments that make this program a worker. The folder and the job's key follow them.
	Worker []string
	// Cores is the most that one job asks for.
	Cores int
}

func (e Slurm) queue(p *Pool) (slurm.Queue, error) {
	dir, err := filepath.Abs(p.Dir)
	saved := store.Open(dir)
	return slurm.Queue{
		Dir: slurm.Folder(dir), Options: e.Options,
		Done: func(t slurm.Task) bool { return saved.Has(t.Key + outcomeFile) },
	}, err
}

// Check refuses jobs that a worker cannot make again or hand back, faulty options, and a machine without Slurm.
func (e Slurm) Check(p *Pool, jobs []*Job) error {
	for _, j := range jobs {
		if j.Key == "" || j.Describe == nil || p.Dir == "" {
			return fmt.Errorf("%s: a worker on Slurm needs a study from a file, and an output folder; run it locally", j.Owner)
		}
	}
	queue, err := e.queue(p)
	if err == nil {
		err = queue.Validate()
	}
	if err == nil {
		err = slurm.Available()
	}
	return err
}

func (p *Pool) checkQueueIsOurs(ctx context.Context) error {
	if _, onSlurm := p.Executor.(Slurm); p.Dir == "" || onSlurm && p.Resume {
		return nil
	}
	queue, err := Slurm{}.queue(p)
	if err != nil {
		return err
	}
	return queue.CheckIdle(ctx)
}

// Execute submits the jobs and waits for them. With none, it still refuses a folder that holds another run's.
func (e Slurm) Execute(ctx context.Context, p *Pool, jobs []*Job) error {
	queue, err := e.queue(p)
	if err != nil {
		return err
	}
	var program string
	if len(jobs) > 0 {
		if program, err = shareProgram(queue.Dir); err != nil {
			return fmt.Errorf("cannot copy convstudy to where the nodes can read it: %w", err)
		}
	}
	dir := filepath.Dir(filepath.Dir(queue.Dir))
	saved := store.Open(dir)
	var tasks []slurm.Task
	for _, j := range jobs {
		if err := saved.Save(j.Key+taskFile, false, j.Describe); err != nil {
			return err
		}
		task := slurm.Task{Key: j.Key, Name: j.Owner + ", " + j.Label, Serial: j.Exclusive, Cores: int(min(float64(e.Cores), max(1, j.Cores))),
			Args: slices.Concat([]string{program}, e.Worker, []string{dir, j.Key})}
		if j.Memory > 0 {
			task.Memory = int64(math.Ceil((1.25*j.Memory+(128<<20))/(128<<20))) * (128 << 20)
		}
		tasks = append(tasks, task)
	}
	queue.Notice = func(task slurm.Task, text string) {
		owner := jobs[slices.IndexFunc(jobs, func(j *Job) bool { return j.Key == task.Key })].Owner
		p.Warn(owner, warning.New(warning.Slurm, "%s", text))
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
		p.session(j).collect(failures)
	}
	return nil
}

func (s *Session) collect(failures []slurm.Failure) {
	j := s.job
	var found bool
	if found, j.Err = s.load(outcomeFile, j.Work.Restore); found {
		j.finish()
	}
	if found || j.Err != nil {
		return
	}
	j.Err = errors.New("its Slurm task left no result that can be read; --resume submits it again")
	for _, failure := range failures {
		if failure.Task.Key == j.Key {
			j.Err = fmt.Errorf("%s\nIts log is %s; --resume submits it again, from its checkpoint if it has one", failure.Reason, failure.Log)
			if failure.Log == "" {
				j.Err = fmt.Errorf("%s\n--resume submits it again", failure.Reason)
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

// ReadTask passes to read what Job.Describe wrote for a worker.
func ReadTask(dir, key string, read func(io.Reader) error) error {
	return store.Open(dir).Load(key+taskFile, read)
}

// Work does one job as a worker, and saves its outcome under the key by which the submitter knows it.
func (p *Pool) Work(ctx context.Context, j *Job, key string) error {
	j.Key = key
	if err := p.session(j).execute(ctx); err != nil {
		return err
	}
	return j.Err
}

package jobs

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// The endings of a job's files in the store.
const (
	outcomeFile    = ".done"
	checkpointFile = ".part"
	taskFile       = ".task"
)

// Session is one job's access to its saved work, and to the user.
type Session struct {
	pool *Pool
	job  *Job
	// store is nil if nothing is saved.
	store *store.Store
}

func (p *Pool) session(j *Job) *Session {
	s := &Session{pool: p, job: j}
	if p.Dir != "" && j.Key != "" {
		s.store = new(store.Open(p.Dir))
	}
	return s
}

// Warn tells the user at once. The warning is no part of the outcome.
func (s *Session) Warn(w record.Warning) { s.pool.Warn(s.job.Owner, w) }

// takeUpSavedWork reports whether the job is over, because its outcome has been saved.
func (s *Session) takeUpSavedWork() bool {
	j := s.job
	if s.store == nil {
		return false
	}
	if !s.pool.Resume {
		// To the Slurm executor, an outcome that was left would pass for the task's own.
		if _, onSlurm := s.pool.Executor.(Slurm); j.Volatile || onSlurm {
			s.store.Remove(j.Key + outcomeFile)
		}
		return false
	}
	if j.Earlier.Key != "" && s.hasFiles(j.Earlier) && !s.hasFiles(j.Name) {
		if j.Outdated == "" {
			j.Name = j.Earlier
		} else {
			s.Warn(warning.New(warning.SavedWork, "work saved by an earlier release is computed again, since %s", j.Outdated))
		}
	}
	var found bool
	if found, j.Err = s.load(outcomeFile, j.Work.Restore); found && (j.Usable == nil || j.Usable()) {
		j.Reused = true
		j.finish()
	} else if found {
		s.store.Remove(j.Key + outcomeFile)
	}
	return j.Done || j.Err != nil
}

func (s *Session) hasFiles(name Name) bool {
	return slices.ContainsFunc([]string{outcomeFile, checkpointFile, taskFile}, func(ending string) bool { return s.store.Has(name.Key + ending) })
}

// load reports whether a file of the job was found and read. A damaged one is dropped, with a warning.
func (s *Session) load(ending string, read func(io.Reader) error) (bool, error) {
	err := s.store.Load(s.job.Key+ending, read)
	switch {
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return err == nil, nil
	case errors.Is(err, store.ErrNewer):
		return false, err
	}
	s.Warn(warning.New(warning.SavedWork, "the saved work for %s is damaged, and is computed again", s.job.Label))
	s.store.Remove(s.job.Key + ending)
	return false, nil
}

// execute does the job, and returns an error if its outcome could not be saved.
func (s *Session) execute(ctx context.Context) error {
	j, start := s.job, time.Now()
	if j.Err = Protect(func() error { return j.Work.Do(ctx, s) }); j.Err != nil {
		return nil
	}
	defer j.finish()
	if s.store == nil {
		return nil
	}
	// Flushing to the disk would cost a short job more than doing it again.
	err := s.store.Save(j.Key+outcomeFile, time.Since(start) > 5*time.Second, j.Work.Save)
	if err == nil {
		s.store.Remove(j.Key + checkpointFile)
	}
	return err
}

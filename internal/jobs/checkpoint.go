package jobs

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"time"

	"github.com/convstudy/convstudy/internal/warning"
)

// Computation is work that can be saved between any two of its steps, even after a context has ended one.
type Computation interface {
	// Step does a little work.
	Step(ctx context.Context) (done bool, err error)
	// Fraction is the share of the work that is done.
	Fraction() float64
	// Left is a count that falls as the work goes on. Save writes it first, as a little-endian int64.
	Left() int
	State
}

// Complete steps a computation to its end, from the job's checkpoint if the run resumes, and saves checkpoints on the way.
// begin makes the computation at its start.
func Complete[C Computation](ctx context.Context, s *Session, begin func() (C, error)) (C, error) {
	c, err := begin()
	if err == nil && s.store != nil && s.pool.Resume {
		var touched, restored bool
		restored, err = s.load(checkpointFile, func(in io.Reader) error {
			touched = true
			return c.Restore(in)
		})
		if err == nil && touched && !restored {
			c, err = begin()
		}
	}
	if err != nil {
		return c, err
	}
	return c, s.stepToEnd(ctx, c)
}

func (s *Session) stepToEnd(ctx context.Context, c Computation) error {
	saved, failing, earlier, every := time.Now(), false, s.leftInUnusedCheckpoint(), s.pool.CheckpointEvery
	checkpoint := func(durable bool) {
		if s.store == nil || c.Left() > earlier {
			return
		}
		err := s.store.Save(s.job.Key+checkpointFile, durable, c.Save)
		if err != nil && !failing {
			s.Warn(warning.New(warning.SavedWork, "the checkpoint of %s was not saved: %v; make room on the disk", s.job.Label, err))
		}
		saved, failing = time.Now(), err != nil
	}
	for {
		done, err := c.Step(ctx)
		switch {
		case done && err == nil:
			return nil
		case ctx.Err() != nil:
			checkpoint(false)
			return ctx.Err()
		case err != nil:
			return err
		case time.Since(saved) >= every:
			checkpoint(every >= time.Second)
		}
		s.job.setFraction(c.Fraction())
	}
}

// leftInUnusedCheckpoint is the Left of a checkpoint that this run was not asked to resume. Forgetting to ask
// must not cost that work, so it is kept until the run has got as far.
func (s *Session) leftInUnusedCheckpoint() int {
	left := int64(math.MaxInt)
	if s.store != nil && !s.pool.Resume && s.store.Load(s.job.Key+checkpointFile, func(in io.Reader) error {
		return binary.Read(in, binary.LittleEndian, &left)
	}) == nil {
		s.Warn(warning.New(warning.SavedWork, "%s starts afresh, though an earlier run left a checkpoint; to go on from there, stop and add --resume", s.job.Label))
	}
	return int(left)
}

// Unsaved returns a session that keeps no checkpoints, for a computation other than the one that the job's key describes.
func (s *Session) Unsaved() *Session { return &Session{pool: s.pool, job: s.job} }

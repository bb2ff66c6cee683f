package command

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/convstudy/convstudy/internal/store"
)

// Serial is the same for all specs whose runs must go one at a time, and empty if they need not.
func (s Spec) Serial() string {
	if s.Isolated || s.SharesNothing {
		return ""
	}
	if target, err := filepath.EvalSymlinks(s.Dir); err == nil {
		return target
	}
	return s.Dir
}

// takeTurn waits until no other convstudy on this machine runs a program in the same folder, and calls waiting if
// one does. The lock lies outside that folder, which is the user's. Where it cannot be had, the run goes ahead.
func (s Spec) takeTurn(ctx context.Context, waiting func()) (release func(), err error) {
	if s.Serial() == "" {
		return func() {}, nil
	}
	lock := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("convstudy-%d-%s.lock", os.Getuid(), store.Key(s.Serial()))))
	for told := false; ; {
		locked, err := lock.TryLock()
		switch {
		case err != nil:
			return func() {}, nil
		case locked && isCurrent(lock):
			return func() {
				_ = os.Remove(lock.Path())
				_ = lock.Close()
			}, nil
		case locked:
			_ = lock.Close()
			continue
		case !told && waiting != nil:
			told = true
			waiting()
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// isCurrent is false for a lock on a file that its last holder has just removed.
func isCurrent(lock *flock.Flock) bool {
	held, err := lock.Stat()
	named, missing := os.Stat(lock.Path())
	return err != nil || missing == nil && os.SameFile(held, named)
}

package slurm

import (
	"context"
	"time"
)

// pace holds every interval that the package waits for.
type pace struct {
	// Files and squeue are each polled at an interval that grows from first to last.
	firstFiles, lastFiles time.Duration
	firstList, lastList   time.Duration
	// A result may take this long to show on a shared file system once its task has ended well, or badly.
	lag, lagAfterFailure time.Duration
	// squeue may fail for this long while tasks are watched, or before anything is submitted.
	outage, outageAtStart time.Duration
	// inFlight is how long a submission may take to reach the queue after its submitter has died.
	inFlight time.Duration
	// stopping is how long cancelled tasks are given to write their checkpoints.
	stopping time.Duration
	// passingReason is how long a reason for waiting must last to be believed.
	passingReason time.Duration
	// backfill is how long InvalidAccount must last. Clusters with no accounting may give it until their next backfill pass.
	backfill time.Duration
	// interrupt is how long Ctrl-C waits for scancel.
	interrupt time.Duration
}

var gentle = pace{
	firstFiles: 100 * time.Millisecond, lastFiles: 2 * time.Second,
	firstList: time.Second, lastList: 20 * time.Second,
	lag: 70 * time.Second, lagAfterFailure: 2 * time.Second, // NFS caches a folder for up to a minute
	outage: 15 * time.Minute, outageAtStart: 20 * time.Second,
	inFlight:      10 * time.Second, // Slurm's default MessageTimeout
	stopping:      2 * time.Minute,
	passingReason: 3 * time.Second, backfill: 35 * time.Second, // bf_interval is 30 s by default
	interrupt: 900 * time.Millisecond,
}

func (q Queue) timing() pace {
	if q.pace != nil {
		return *q.pace
	}
	return gentle
}

// backOff lengthens an interval by a quarter, up to limit.
func backOff(interval, limit time.Duration) time.Duration { return min(interval+interval/4, limit) }

func sleep(ctx context.Context, interval time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(interval):
	}
	return ctx.Err()
}

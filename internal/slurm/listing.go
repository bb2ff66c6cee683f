package slurm

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// status is what squeue says of one task. It is zero for a task that squeue does not list.
type status struct{ state, id, partition, reason string }

// endStates are the states that no task leaves. One that we do not know counts as live.
var endStates = []string{
	"", "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT",
}

func (s status) live() bool { return !slices.Contains(endStates, s.state) }

func (s status) leaving() bool { return s.state == "COMPLETING" }

// listing holds the status of tasks by their array's token and their index.
type listing map[string]map[int]status

// unsplit is the index of a line that stands for all the tasks of an array that have none of their own.
const unsplit = -1

func (l listing) status(a *array, index int) status {
	if s, listed := l[a.token][index]; listed {
		return s
	}
	return l[a.token][unsplit]
}

func (l listing) some(arrays []*array, holds func(status) bool) bool {
	for _, a := range arrays {
		for _, s := range l[a.token] {
			if holds(s) {
				return true
			}
		}
	}
	return false
}

func (l listing) anyLive(arrays ...*array) bool { return l.some(arrays, status.live) }

// list asks by name, which unlike a job id is no error once Slurm has forgotten the job.
func list(ctx context.Context, arrays []*array) (listing, error) {
	var tokens, users []string
	for _, a := range arrays {
		tokens, users = append(tokens, a.token), append(users, strconv.Itoa(a.User))
	}
	slices.Sort(users)
	printed, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%j|%K|%T|%i|%P|%r",
		"--user="+strings.Join(slices.Compact(users), ","), "--name="+strings.Join(tokens, ","))
	return parseListing(printed), err
}

func parseListing(printed string) listing {
	listed := listing{}
	for line := range strings.Lines(printed) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 6)
		if len(fields) < 6 {
			continue
		}
		token := fields[0]
		index, err := strconv.Atoi(fields[1])
		if err != nil {
			index = unsplit
		}
		if listed[token] == nil {
			listed[token] = map[int]status{}
		}
		if !listed[token][index].live() {
			listed[token][index] = status{state: fields[2], id: fields[3], partition: fields[4], reason: fields[5]}
		}
	}
	return listed
}

// listWhen returns the first listing that is ready, or the latest one once patience has run out.
func (q Queue) listWhen(ctx context.Context, arrays []*array, patience time.Duration, ready func(listing) bool) (listing, error) {
	pace := q.timing()
	began, answered := time.Now(), time.Now()
	for interval := pace.firstList; ; interval = backOff(interval, pace.lastList) {
		listed, err := list(ctx, arrays)
		switch {
		case err == nil && (ready(listed) || time.Since(began) > patience):
			return listed, nil
		case err == nil:
			answered = time.Now()
		case time.Since(answered) > pace.outageAtStart:
			return nil, fmt.Errorf("cannot tell whether earlier jobs are still queued: %w; try again when Slurm answers", err)
		}
		if err := sleep(ctx, interval); err != nil {
			return nil, err
		}
	}
}

// anyInFlight tells whether an sbatch that outlived its caller may be about to add a job.
func (q Queue) anyInFlight(arrays []*array, listed listing) bool {
	return slices.ContainsFunc(arrays, func(a *array) bool {
		return !a.Accepted && listed[a.token] == nil && time.Since(a.written).Abs() < q.timing().inFlight
	})
}

package slurm

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// The reasons for which a task is pending are those of squeue(1), JOB REASON CODES.

// ordinaryWaits mean only that it is not yet the task's turn.
var ordinaryWaits = []string{"", "None", "Priority", "Resources", "WaitingForScheduling", "JobArrayTaskLimit", "Prolog", "Cleaning"}

// An outlook is what a reason says of a task's chance to start.
type outlook int

const (
	mayStart outlook = iota
	// neverHere holds for one partition. Of several, squeue gives the reason of any one, even where another has room.
	neverHere
	// neverIfLimited is also given while nodes are down, so the partition's limits must bear it out.
	neverIfLimited
	never
)

// A reason is a kind of reason, with its cure.
type reason struct {
	pattern *regexp.Regexp
	outlook outlook
	cure    string
}

func reasonLike(pattern string, outlook outlook, cure string) reason {
	return reason{regexp.MustCompile(`^(?:` + pattern + `)$`), outlook, cure}
}

// reasons are tried in order, and the last matches all.
var reasons = []reason{
	reasonLike(`InvalidAccount`, never, "give sbatch an --account that you may use"),
	reasonLike(`InvalidQOS`, never, "give sbatch a --qos that you may use"),
	reasonLike(`DependencyNeverSatisfied`, never, "leave out sbatch's --dependency, or name a job that can still meet it"),
	reasonLike(`AccountNotAllowed|Job's account not .*`, neverHere, "give sbatch an --account that the partition allows, or another --partition"),
	reasonLike(`QOSNotAllowed|Job's QOS not .*`, neverHere, "give sbatch a --qos that the partition allows, or another --partition"),
	reasonLike(`PartitionTimeLimit|(?:QOS|Assoc)Max(?:WallDuration|\w+Minutes)PerJob(?:Limit)?`, neverHere, "give sbatch a shorter --time, or another --partition or --qos"),
	reasonLike(`MaxMemPerLimit|(?:QOS|Assoc)MaxMem(?:ory)?Per(?:Job|Node)`, neverHere, "give sbatch a --partition that allows more memory, or a smaller --mem"),
	reasonLike(`QOSMin\w+`, neverHere, "ask sbatch for the least that the QOS demands (--gres, --cpus-per-task, --mem), or give another --partition or --qos"),
	reasonLike(`RequiresReservation`, neverHere, "give sbatch a --reservation, or another --partition"),
	reasonLike(`BadConstraints`, neverHere, "give sbatch a --constraint that some node meets, or another --partition"),
	reasonLike(`Partition(?:Config|M(?:in|ax)Nodes)|(?:QOS|Assoc)Max\w+Per(?:Job|Node)(?:Limit)?`, neverHere,
		"ask for fewer cores (--jobs), less memory or time, or give sbatch another --partition"),
	reasonLike(`PartitionNodeLimit`, neverIfLimited, "give sbatch a number of --nodes that the partition allows and has, or another --partition"),
	reasonLike(`JobHeldUser`, mayStart, "release it with scontrol release"),
	reasonLike(`JobHeldAdmin|JobHoldMaxRequeue|.*held.*`, mayStart, "ask the cluster's administrator to release it"),
	reasonLike(`Partition(?:Down|Inactive)|NodeDown|FrontEndDown|ReqNodeNotAvail.*|Nodes required .*`, mayStart,
		"it starts when the nodes are available; or press Ctrl-C, and give sbatch another --partition or a shorter --time"),
	reasonLike(`BeginTime|Dependency|Reservation`, mayStart, "it starts when its --begin, --dependency or --reservation allows"),
	reasonLike(`(?:QOS|Assoc|Max)\w+`, mayStart, "it starts when your account is within that limit again"),
	reasonLike(`(?s).*`, mayStart, "see JOB REASON CODES in man squeue"),
}

func (s status) why() reason {
	return reasons[slices.IndexFunc(reasons, func(r reason) bool { return r.pattern.MatchString(s.reason) })]
}

// heldUp tells that a task waits for something other than its turn.
func (s status) heldUp() bool {
	return s.state == "PENDING" && !slices.Contains(ordinaryWaits, s.reason) || slices.Contains(heldStates, s.state)
}

// heldStates are those, besides PENDING, in which a task waits for a person.
var heldStates = []string{"REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT", "STOPPED"}

// neverStarts tells that Slurm accepted the task but will never start it.
func (s status) neverStarts(ctx context.Context) bool {
	if s.state != "PENDING" {
		return false
	}
	switch outlook := s.why().outlook; {
	case outlook == never, outlook == neverHere && !strings.Contains(s.partition, ","):
		return true
	case outlook == mayStart:
		return false
	}
	return barredFromAllPartitions(ctx, s)
}

// judgeWaits names each unusual reason once, and marks the tasks that can never start. A reason counts only
// once it has lasted, since Slurm gives passing ones before its scheduler has looked at a job.
func (w *watch) judgeWaits(ctx context.Context, now time.Time) (unsettled bool) {
	type kind struct {
		array  *array
		reason string
	}
	verdicts, pace := map[kind]bool{}, w.timing()
	for _, e := range w.submitted() {
		s := e.status
		if e.stuck = false; !s.heldUp() {
			e.heldUpSince = time.Time{}
			continue
		}
		if e.heldUpSince.IsZero() {
			e.heldUpSince = now
		}
		lasted := now.Sub(e.heldUpSince)
		if lasted < pace.passingReason {
			unsettled = true
			continue
		}
		hopeless, known := verdicts[kind{e.array, s.reason}]
		if !known {
			hopeless = s.neverStarts(ctx)
			verdicts[kind{e.array, s.reason}] = hopeless
		}
		if e.stuck = hopeless && (s.reason != "InvalidAccount" || lasted > pace.backfill); !e.stuck {
			unsettled = unsettled || hopeless
			w.notify(e, s.state+s.reason, fmt.Sprintf("job %s is %s (%s); %s", s.id, s.state, s.reason, s.why().cure))
		}
	}
	return unsettled
}

// notify tells the user of each topic once.
func (w *watch) notify(e *entry, topic, text string) {
	if w.Notice != nil && !w.told[topic] {
		w.told[topic] = true
		w.Notice(e.task, text)
	}
}

package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	// queueFull is a refusal for the number of jobs in all: MaxJobCount, or the limit of a whole account.
	queueFull = regexp.MustCompile(`(?i)temporarily|queue full|create job record|GrpSubmit|SubmitJobs?PerAccount`)
	// userLimit is a refusal for the number of the user's own jobs.
	userLimit = regexp.MustCompile(`MaxSubmit`)
	// somePolicy ends every refusal by the accounting database. Only where nothing precedes it may it be about numbers.
	somePolicy = regexp.MustCompile(`^sbatch: Batch job submission failed: Job violates accounting/QOS policy`)
)

// wantsFewerJobs tells that sbatch might take a smaller array, or the same one later. Each task of an array counts as a job.
func wantsFewerJobs(refusal error) bool {
	said := refusal.Error()
	return queueFull.MatchString(said) || userLimit.MatchString(said) || somePolicy.MatchString(said)
}

// submit sends off as many of the entries that have no job as Slurm has room for. Arrays are halved until they fit,
// and what is left waits for the next call. An array that Slurm refuses outright fails only its own tasks,
// unless that leaves nothing to wait for.
func (w *watch) submit(ctx context.Context) (sent bool, err error) {
	if len(w.nextBatch(1)) == 0 {
		return false, nil
	}
	if w.largestArray == 0 {
		if w.largestArray, err = maxArraySize(ctx); err != nil {
			return false, err
		}
		w.wave = w.largestArray
	}
	var lastRefusal error
	for shrunk := false; ; {
		batch := w.nextBatch(w.wave)
		if len(batch) == 0 {
			break
		}
		err := w.submitArray(ctx, batch)
		refusal, refused := errors.AsType[refusal](err)
		switch {
		case err == nil:
			if sent, w.refusedAlone = true, 0; !shrunk {
				w.wave = min(2*w.wave, w.largestArray)
			}
			continue
		case !refused:
			return sent, err
		case !wantsFewerJobs(refusal):
			lastRefusal = fmt.Errorf("%w; check the options for sbatch, and the cores and memory that a node has", refusal)
		case len(batch) > 1:
			w.wave, shrunk = len(batch)/2, true
			continue
		case w.roomMayCome(ctx, refusal):
			w.notify(batch[0], "waves", fmt.Sprintf("Slurm takes no more jobs for now, so the rest are submitted as room comes free; %v", refusal))
			return sent, nil
		default:
			batch = w.nextBatch(len(w.entries))
			lastRefusal = fmt.Errorf("%w, though you have no job in the queue; give sbatch an --account, --qos and --time that you may use", refusal)
		}
		for _, e := range batch {
			e.failure = &Failure{Task: e.task, Reason: lastRefusal.Error()}
		}
	}
	if len(w.open()) == 0 && len(w.arrays) == 0 {
		return sent, lastRefusal
	}
	return sent, nil
}

// roomMayCome is false once a single job has been refused, twice in a row, to a user who has none that could end.
func (w *watch) roomMayCome(ctx context.Context, refusal error) bool {
	if queueFull.MatchString(refusal.Error()) || len(w.submitted()) > 0 {
		return true
	}
	others, err := call(ctx, "squeue", "--noheader", "--all", "--format=%i", "--user="+strconv.Itoa(os.Getuid()))
	if w.refusedAlone++; err != nil || strings.TrimSpace(others) != "" {
		w.refusedAlone = 0
	}
	return w.refusedAlone < 2
}

// nextBatch returns up to size entries that may be submitted now as one array. Tasks that must not overlap go
// in one array at a time, which runs one task at a time.
func (w *watch) nextBatch(size int) (batch []*entry) {
	busy := map[string]bool{}
	for _, e := range w.submitted() {
		busy[e.task.Serial] = e.task.Serial != ""
	}
	for _, e := range slices.DeleteFunc(w.open(), func(e *entry) bool { return e.array != nil || busy[e.task.Serial] }) {
		if len(batch) == 0 || len(batch) < size && classOf(e.task) == classOf(batch[0].task) {
			batch = append(batch, e)
		}
	}
	return batch
}

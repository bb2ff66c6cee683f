package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

func TestReasonsHaveTheirOutlook(t *testing.T) {
	for want, texts := range map[outlook][]string{
		never: {"InvalidAccount", "InvalidQOS", "DependencyNeverSatisfied"},
		neverHere: {
			"MaxMemPerLimit", "PartitionTimeLimit", "PartitionConfig", "QOSMinGRES", "QOSMinCpuNotSatisfied", "QOSNotAllowed", "AssocMaxCpuPerNode",
			"QOSMaxWallDurationPerJobLimit", "QOSMaxMemoryPerJob", "RequiresReservation", "Job's account not permitted to use this partition (a allows b not c)",
		},
		mayStart: {"QOSMaxCpuPerUserLimit", "AssocMaxJobsLimit", "QOSGrpGRES", "MaxCpuPerAccount", "PartitionDown", "JobHeldUser", "ReqNodeNotAvail, Reserved for maintenance", "New"},
	} {
		for _, text := range texts {
			if s := (status{state: "PENDING", reason: text}); s.why().outlook != want || !s.heldUp() {
				t.Errorf("%s has the outlook %d, want %d", text, s.why().outlook, want)
			}
		}
	}
}

func TestSlurmFailsWhatCanNeverStart(t *testing.T) {
	t.Parallel()
	for options, cure := range map[string]string{
		"-psmall": "memory", "-psmall,short --mem=16M --time=1-0": "--time", "-plab -Aother": "--account", "-plab,short -Aother --time=3": "--partition", "-ppairs": "--nodes",
	} {
		t.Run(options, func(t *testing.T) {
			t.Parallel()
			b := newBench(t, "out")
			b.Options, b.pace.passingReason = strings.Fields(options), 2*time.Second
			ctx, stop := context.WithTimeout(t.Context(), time.Minute)
			defer stop()
			failures, err := b.Run(ctx, b.gatedTasks())
			if err != nil || len(failures) != 2 || !strings.Contains(failures[0].Reason, "could never start") || !strings.Contains(failures[0].Reason, cure) {
				t.Errorf("got %+v, %v", failures, err)
			}
		})
	}
}

func TestSlurmNamesWhatHoldsAJobUp(t *testing.T) {
	t.Parallel()
	for options, want := range map[string]string{"-pdown": "PartitionDown", "--hold": "JobHeldUser", "--begin=now+3600": "BeginTime"} {
		t.Run(options, func(t *testing.T) {
			t.Parallel()
			b := newBench(t, "out")
			b.Options = []string{options}
			ctx, stop := context.WithTimeout(t.Context(), time.Minute)
			defer stop()
			b.Notice = func(_ Task, text string) {
				if strings.Contains(text, want) {
					stop()
				}
			}
			if failures, err := b.Run(ctx, b.gatedTasks()); len(failures) > 0 || !errors.Is(err, context.Canceled) {
				t.Errorf("got %+v, %v", failures, err)
			}
		})
	}
}

func TestSlurmWaitsWhileOnePartitionWouldDo(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	b.Options = []string{"--hold", "--partition=small,main"}
	w := newWatch(b.Queue, b.gatedTasks())
	_, err := w.submit(t.Context())
	must(t, err)
	listed, err := list(t.Context(), w.arrays)
	must(t, err)
	s := listed.status(w.arrays[0], 0)
	s.reason = "MaxMemPerLimit" // as squeue says while main is busy
	if s.neverStarts(t.Context()) {
		t.Errorf("%+v was given up", s)
	}
}

func TestSlurmSubmitsInWavesThatFitALimit(t *testing.T) {
	for name, refuse := range map[string]string{
		"MaxSubmitJobs": `echo "sbatch: error: AssocMaxSubmitJobLimit" >&2; exit 1`,
		"MaxJobCount":   `echo "sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying" >&2; exec sleep 120`,
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, "out")
			t.Setenv("PATH", b.wrap(t, "sbatch", `last=$(echo "$*" | sed 's/.*--array=0-\([0-9]*\).*/\1/')
				[ $(($(squeue --noheader --array | wc -l) + last)) -lt 3 ] && exec "$real" "$@"; `+refuse))
			var tasks []Task
			for i := range 5 {
				tasks = append(tasks, b.task(fmt.Sprint(i), "true"))
			}
			b.succeed(t, tasks)
			for _, task := range tasks {
				if starts := b.starts(task.Key); len(starts) != 1 {
					t.Errorf("%s ran as %v", task.Key, starts)
				}
			}
		})
	}
}

func TestSlurmGivesUpOnALimitOfNoJobs(t *testing.T) {
	b := newBench(t, "out")
	t.Setenv("PATH", b.wrap(t, "sbatch", `echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1`))
	t.Setenv("PATH", b.wrap(t, "squeue", `true`))
	if _, err := b.Run(t.Context(), b.gatedTasks()); err == nil || !strings.Contains(err.Error(), "--account") {
		t.Errorf("got %v", err)
	}
}

func TestSlurmKeepsSerialTasksApart(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	var tasks []Task
	for i := range 3 {
		task := b.task(fmt.Sprint(i), "mkdir alone || exit; sleep 0.5; rmdir alone")
		task.Serial, task.Cores = "folder", 1+i/2 // two arrays
		tasks = append(tasks, task)
	}
	b.succeed(t, tasks)
}

func TestSlurmRefusesOtherWorkWhileJobsAreQueued(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	b.Options = []string{"--hold"}
	_, err := newWatch(b.Queue, b.gatedTasks()).submit(t.Context())
	must(t, err)
	for _, tasks := range [][]Task{nil, {b.task("other", "true")}, b.gatedTasks()[:1]} {
		if _, err := b.Run(t.Context(), tasks); !errors.Is(err, ErrFolderInUse) {
			t.Errorf("with %d tasks: %v", len(tasks), err)
		}
	}
}

func TestSlurmVariablesTakeEffectOrAreNamed(t *testing.T) {
	b := newBench(t, "out")
	for name, value := range map[string]string{"SBATCH_MEM_PER_NODE": "200M", "SBATCH_PARTITION": "short", "SBATCH_JOB_NAME": "mine", "SBATCH_WAIT": ""} {
		t.Setenv(name, value)
	}
	var told string
	b.Notice = func(_ Task, text string) { told += text }
	b.succeed(t, []Task{b.task("a", `echo $SLURM_MEM_PER_NODE $SLURM_JOB_PARTITION >asked`)})
	if b.read("asked") != "200 short\n" || !strings.Contains(told, "SBATCH_JOB_NAME, SBATCH_WAIT") {
		t.Errorf("asked for %q, and told %q", b.read("asked"), told)
	}
}

func TestAClusterThatOnlySbatchWouldUseIsRefused(t *testing.T) {
	q := Queue{Dir: os.TempDir()}
	t.Setenv("SBATCH_CLUSTERS", "other")
	if err := q.Validate(); err == nil || !strings.Contains(err.Error(), "SLURM_CLUSTERS=other") {
		t.Errorf("got %v", err)
	}
	t.Setenv("SLURM_CLUSTERS", "other")
	must(t, q.Validate())
}

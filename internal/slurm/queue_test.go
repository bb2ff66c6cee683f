package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestNothingToDoNeedsNoSlurm(t *testing.T) {
	t.Setenv("PATH", "")
	b := benchIn(t.TempDir())
	b.touch(t, "a.done")
	b.succeed(t, []Task{b.task("a", "true")})
	must(t, b.Cancel(t.Context()))
	if active, err := b.Active(t.Context()); active || err != nil {
		t.Errorf("Active = %v, %v", active, err)
	}
	if _, err := b.Run(t.Context(), b.gatedTasks()); err == nil || !strings.Contains(err.Error(), "--executor local") {
		t.Errorf("got %v", err)
	}
}

func TestSlurmQuotesPaths(t *testing.T) {
	t.Parallel()
	for i, folder := range []string{`a b'c"d $HOME`, "50%j %a %% %2x %", `back\slash %j`} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			b := newBench(t, folder)
			const odd = "it's \"$odd\"\r\n#SBATCH `x` \\ %a"
			good := b.task("good", `printf %s "$3" >argument`)
			good.Args = append(good.Args, odd)
			failures, err := b.Run(t.Context(), []Task{good, b.task("bad", "echo broken >&2; exit 3")})
			if err != nil || len(failures) != 1 || b.read("argument") != odd {
				t.Fatalf("got %+v, %v, and the argument %q", failures, err, b.read("argument"))
			}
			if f := failures[0]; f.Task.Key != "bad" || filepath.Dir(f.Log) != b.Dir || !strings.Contains(f.Reason, "FAILED") || !strings.HasSuffix(f.Reason, "broken") {
				t.Errorf("got %+v", f)
			}
		})
	}
}

func TestSlurmSplitsArraysWhateverTheEnvironment(t *testing.T) {
	b := newBench(t, "out")
	size, err := maxArraySize(t.Context())
	must(t, err)
	if size > 8 {
		t.Fatalf("MaxArraySize is %d; this test needs the small one of scripts/with-slurm", size)
	}
	for name, value := range map[string]string{"SBATCH_WAIT": "1", "SBATCH_ERROR": "/none/e", "SQUEUE_PARTITION": "none"} {
		t.Setenv(name, value)
	}
	b.touch(t, "old.done")
	wide := b.task("wide", `echo $SLURM_CPUS_PER_TASK $SLURM_MEM_PER_NODE >asked`)
	wide.Cores, wide.Memory = 2, 100<<20
	tasks := []Task{wide, wide, b.task("old", "true")}
	for i := range size + 1 {
		tasks = append(tasks, b.task(fmt.Sprint(i), "true"))
	}
	var last counts
	b.Progress = func(done, running, pending int) { last = counts{done, running, pending} }
	b.succeed(t, tasks)
	jobs := map[string]bool{}
	for _, task := range tasks {
		for _, id := range b.starts(task.Key) {
			jobs[strings.Split(id, "_")[0]] = true
		}
	}
	if len(jobs) != 3 || len(b.starts("wide")) != 1 || b.has("old.started") || b.read("asked") != "2 128\n" || last != (counts{done: size + 3}) {
		t.Errorf("arrays %v, asked for %q, last progress %+v", jobs, b.read("asked"), last)
	}
	if arrays, err := readArrays(b.Dir); len(arrays) > 0 || err != nil {
		t.Errorf("%d records are left, %v", len(arrays), err)
	}
}

func TestSlurmFindsTheJobsOfAKilledSubmitter(t *testing.T) {
	t.Parallel()
	for moment, sbatch := range map[string]string{
		"before sbatch arrives": `kill -9 $PPID; sleep 1; "$real" "$@" >/dev/null`,
		"before sbatch answers": `"$real" "$@"; kill -9 $PPID`,
		"while waiting":         `"$real" "$@"; (sleep 0.5; kill -9 $PPID) >/dev/null 2>&1 &`,
	} {
		t.Run(moment, func(t *testing.T) {
			t.Parallel()
			b := newBench(t, "out")
			submitter := exec.Command(os.Args[0])
			submitter.Env = append(os.Environ(), "CONVSTUDY_TEST_SUBMIT="+b.dir, "PATH="+b.wrap(t, "sbatch", sbatch))
			if printed, err := submitter.CombinedOutput(); err == nil {
				t.Fatalf("the submitter lived: %s", printed)
			}
			b.Progress = func(_, running, _ int) {
				if running == 2 && !b.has("gate") {
					if active, err := b.Active(t.Context()); !active || err != nil {
						t.Errorf("Active = %v, %v", active, err)
					}
					b.touch(t, "gate")
				}
			}
			b.succeed(t, b.gatedTasks())
			if logs, _ := filepath.Glob(filepath.Join(b.Dir, "*.log")); len(logs) != 2 || len(b.starts("a")) != 1 || len(b.starts("b")) != 1 {
				t.Errorf("ran as %v and %v, with logs %v", b.starts("a"), b.starts("b"), logs)
			}
		})
	}
}

func TestSlurmSubmitsWhatNeverArrived(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	b.pace.inFlight = b.pace.firstList
	lost := newArray(b.Dir, []string{"a"})
	must(t, lost.save())
	b.succeed(t, []Task{b.task("a", "true")})
	late := exec.Command("sh", "-c", script(lost, []Task{b.task("a", "true")}))
	late.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=0")
	if late.Run() == nil || len(b.starts("a")) != 1 {
		t.Errorf("the lost array could still run: %v", b.starts("a"))
	}
}

func TestSlurmInterruptCancelsOnlyOurJobs(t *testing.T) {
	t.Parallel()
	b, bystander := newBench(t, "out"), newBench(t, "other")
	waitForBystander := bystander.background(t.Context(), bystander.gatedTasks()[:1])
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	wait := b.background(ctx, b.gatedTasks())
	b.await(t, "a.ready", "b.ready")
	bystander.await(t, "a.ready")
	interrupt()
	if _, err := wait(); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	// Resuming at once must neither take the dying tasks for failures nor overtake their checkpoints.
	const resumed = `[ -e "$2.checkpoint" ] || exit 1`
	b.succeed(t, []Task{b.task("a", resumed), b.task("b", resumed)})
	bystander.touch(t, "gate")
	if failures, err := waitForBystander(); err != nil || len(failures) > 0 {
		t.Errorf("the bystander got %+v, %v", failures, err)
	}
}

func TestSlurmNamesAndRecoversACancelledTask(t *testing.T) {
	t.Parallel()
	b := newBench(t, "100% out")
	wait := b.background(t.Context(), b.gatedTasks())
	b.await(t, "a.ready")
	must(t, exec.Command("scancel", b.starts("a")[0]).Run())
	b.await(t, "a.checkpoint")
	b.touch(t, "gate")
	failures, err := wait()
	if err != nil || len(failures) != 1 || failures[0].Task.Key != "a" || !strings.Contains(failures[0].Reason, "ended as CANCELLED") {
		t.Fatalf("got %+v, %v", failures, err)
	}
	if log, _ := os.ReadFile(failures[0].Log); !strings.Contains(string(log), "stopping") || !strings.Contains(string(log), "CANCELLED AT") {
		t.Errorf("the log lacks the task's words or Slurm's: %s", log)
	}
	b.succeed(t, b.gatedTasks())
	if len(b.starts("a")) != 2 || len(b.starts("b")) != 1 {
		t.Errorf("ran as %v and %v", b.starts("a"), b.starts("b"))
	}
}

func TestSlurmCancelEndsHeldJobs(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	b.Options = []string{"--hold", "--mem-per-cpu", "10M"}
	_, err := newWatch(b.Queue, b.gatedTasks()).submit(t.Context())
	must(t, err)
	arrays, err := readArrays(b.Dir)
	must(t, err)
	must(t, os.WriteFile(arrays[0].path(".json"), []byte("{"), 0o666))
	if _, err := b.Run(t.Context(), b.gatedTasks()); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("with a damaged record: %v", err)
	}
	must(t, b.Cancel(t.Context()))
	if listed, err := list(t.Context(), arrays); err != nil || listed.anyLive(arrays...) || listed.status(arrays[0], 1).state != "CANCELLED" {
		t.Errorf("got %v, %v", listed, err)
	}
}

func TestSlurmNamesATaskCancelledWhilePending(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	b.Options = []string{"--hold"}
	tasks := []Task{b.task("a", "true"), b.task("b", "true"), b.task("c", "true")}
	first := newWatch(b.Queue, tasks)
	_, err := first.submit(t.Context())
	must(t, err)
	listed, err := list(t.Context(), first.arrays)
	must(t, err)
	id := listed.status(first.arrays[0], 1).id
	must(t, exec.Command("scancel", id).Run())
	must(t, exec.Command("scontrol", "release", strings.TrimSuffix(id, "_1")).Run())
	must(t, first.wait(t.Context()))
	if got := first.failures(); len(got) != 1 || got[0].Task.Key != "b" || !strings.Contains(strings.ToLower(got[0].Reason), "cancelled") {
		t.Errorf("got %+v", got)
	}
}

func TestSlurmReportsWhatCannotRun(t *testing.T) {
	t.Parallel()
	b := newBench(t, "out")
	large, wide := b.task("large", "true"), b.task("wide", "true")
	large.Memory, wide.Cores = 1<<50, 10_000
	failures, err := b.Run(t.Context(), []Task{large, wide, b.task("silent", "exit 0"), b.task("fine", "true")})
	if err != nil || len(failures) != 3 {
		t.Fatalf("got %+v, %v", failures, err)
	}
	for i, want := range []string{"Memory specification", "could never start", "COMPLETED without a result"} {
		if !strings.Contains(failures[i].Reason, want) {
			t.Errorf("got %q; want %q", failures[i].Reason, want)
		}
	}
	b.Options = []string{"-p", "none"}
	if _, err := b.Run(t.Context(), b.gatedTasks()); err == nil || !strings.Contains(err.Error(), "partition") {
		t.Errorf("with no such partition: %v", err)
	}
}

func TestSlurmOutlastsLostAnswersAndLag(t *testing.T) {
	b := newBench(t, "out")
	b.pace.lag = gentle.lag
	t.Setenv("PATH", b.wrap(t, "sbatch", `"$real" "$@"; echo "Socket timed out on send/recv operation" >&2; exit 1`))
	t.Setenv("PATH", b.wrap(t, "squeue", `if [ -e failed ]; then rm failed; "$real" "$@" | tee -a listed; else touch failed; exit 1; fi`))
	b.Done = func(Task) bool { return strings.Count(b.read("listed"), "COMPLETED") >= 3 }
	b.succeed(t, []Task{b.task("a", "true")})
	if len(b.starts("a")) != 1 {
		t.Errorf("ran as %v", b.starts("a"))
	}
}

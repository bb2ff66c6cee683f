package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestMain doubles as a submitter for tests to kill.
func TestMain(m *testing.M) {
	if dir := os.Getenv("CONVSTUDY_TEST_SUBMIT"); dir != "" {
		b := benchIn(dir)
		fmt.Println(b.Run(context.Background(), b.gatedTasks()))
		return
	}
	m.Run()
}

var brisk = pace{
	firstFiles: 20 * time.Millisecond, lastFiles: 50 * time.Millisecond,
	firstList: 100 * time.Millisecond, lastList: 200 * time.Millisecond,
	lag: 3 * time.Second, lagAfterFailure: 200 * time.Millisecond, passingReason: 200 * time.Millisecond, backfill: time.Second,
	outage: time.Minute, outageAtStart: time.Minute, inFlight: 30 * time.Second, stopping: time.Minute, interrupt: time.Minute,
}

// bench is a queue whose tasks are shell scripts that leave files in dir.
type bench struct {
	Queue
	dir string
}

func benchIn(dir string) *bench {
	pace := brisk
	b := &bench{dir: dir}
	b.Queue = Queue{Dir: filepath.Join(dir, "slurm"), pace: &pace, Done: func(task Task) bool { return b.has(task.Key + ".done") }}
	return b
}

// newBench skips the test unless it was asked for, so that nobody submits to a real cluster by accident.
func newBench(t *testing.T, folder string) *bench {
	t.Helper()
	if os.Getenv("CONVSTUDY_TEST_SLURM") != "1" {
		t.Skip("this test submits Slurm jobs: run it under scripts/with-slurm, or set CONVSTUDY_TEST_SLURM=1")
	}
	if printed, err := exec.Command("sinfo").CombinedOutput(); err != nil {
		t.Fatalf("CONVSTUDY_TEST_SLURM is 1, but sinfo finds no cluster: %v\n%s", err, printed)
	}
	b := benchIn(filepath.Join(t.TempDir(), folder))
	must(t, os.MkdirAll(b.dir, 0o777))
	t.Cleanup(func() { must(t, b.Cancel(context.Background())) })
	return b
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// task notes its job's id in KEY.started, runs script, and then writes KEY.done.
func (b *bench) task(key, script string) Task {
	whole := `cd "$1" || exit; echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" >>"$2.started"; ` + script + `; touch "$2.done"`
	return Task{Key: key, Name: "task\n" + key, Cores: 1, Memory: 1 << 20, Args: []string{"sh", "-c", whole, "sh", b.dir, key}}
}

// gated is a script that waits for the file "gate", and leaves a checkpoint if it is told to stop.
const gated = `trap 'touch "$2.checkpoint"; echo stopping; exit 1' TERM; touch "$2.ready"; until [ -e gate ]; do sleep 0.1; done`

func (b *bench) gatedTasks() []Task { return []Task{b.task("a", gated), b.task("b", gated)} }

func (b *bench) has(name string) bool {
	_, err := os.Stat(filepath.Join(b.dir, name))
	return err == nil
}

func (b *bench) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(b.dir, name))
	return string(text)
}

func (b *bench) touch(t *testing.T, name string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(b.dir, name), nil, 0o666))
}

// starts returns the ids of the jobs that have run a task.
func (b *bench) starts(key string) []string { return strings.Fields(b.read(key + ".started")) }

func (b *bench) await(t *testing.T, names ...string) {
	t.Helper()
	for _, name := range names {
		for deadline := time.Now().Add(time.Minute); !b.has(name); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("%s never appeared", name)
			}
		}
	}
}

func (b *bench) succeed(t *testing.T, tasks []Task) {
	t.Helper()
	if failures, err := b.Run(t.Context(), tasks); err != nil || len(failures) > 0 {
		t.Fatalf("got %+v, %v", failures, err)
	}
}

// background starts a Run, and returns a function that waits for it.
func (b *bench) background(ctx context.Context, tasks []Task) func() ([]Failure, error) {
	var failures []Failure
	ended := make(chan error, 1)
	go func() {
		var err error
		failures, err = b.Run(ctx, tasks)
		ended <- err
	}()
	return func() ([]Failure, error) {
		err := <-ended
		return failures, err
	}
}

// wrap returns a PATH on which script, run in dir, stands before the real command, which it knows as $real.
func (b *bench) wrap(t *testing.T, name, script string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	must(t, err)
	bin := t.TempDir()
	must(t, os.WriteFile(filepath.Join(bin, name), fmt.Appendf(nil, "#!/bin/sh\nreal=%s\ncd %s\n%s\n", quote(path), quote(b.dir), script), 0o777))
	return bin + string(os.PathListSeparator) + os.Getenv("PATH")
}

// Cancel ends the jobs recorded in Dir and waits for them, so that none outlives its test.
func (q Queue) Cancel(ctx context.Context) error {
	arrays, err := readArrays(q.Dir)
	if err != nil || len(arrays) == 0 {
		return err
	}
	for _, a := range arrays {
		if err := a.revoke(); err != nil {
			return err
		}
	}
	if Available() == nil {
		if err := cancelArrays(ctx, arrays); err != nil {
			return err
		}
		if _, err := q.listWhen(ctx, arrays, q.timing().stopping, func(l listing) bool { return !l.anyLive(arrays...) }); err != nil {
			return err
		}
	}
	for _, a := range arrays {
		a.forget()
	}
	return nil
}

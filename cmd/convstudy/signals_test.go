//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestSignalsCloseTogetherAreOneRequest(t *testing.T) {
	t.Parallel()
	for _, second := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		dir := t.TempDir()
		out := filepath.Join(dir, "results")
		p := start(t, dir, "solve", "obstacle", "--cells", "1000", "--jobs", "1", "--no-plots", "--checkpoint-every", "1ms")
		waitFor(t, "a checkpoint", func() bool { return checkpoints(out) != "" })
		must(t, p.Process.Signal(syscall.SIGTERM))
		time.Sleep(time.Millisecond)
		_ = p.Process.Signal(second) // it may have ended
		p.wantStatus(t, statusInterrupted)
	}
}

func TestALaterSignalStopsAtOnce(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	pipe := filepath.Join(dir, "baseline.json")
	must(t, syscall.Mkfifo(pipe, 0o600))
	p := start(t, dir, "run", "lqr", "--baseline", pipe)
	// Reading the baseline heeds no request to stop.
	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0)
	must(t, err)
	defer func() { _ = writer.Close() }()
	ended := make(chan int, 1)
	go func() { ended <- p.status() }()
	waitFor(t, "the end", func() bool {
		_ = p.Process.Signal(syscall.SIGTERM) // it may have ended
		return len(ended) > 0
	})
	if status := <-ended; status != -1 {
		t.Errorf("got status %d, want death by the signal", status)
	}
}

func TestAClosedPipeCostsNoResults(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// A program that inherited an ignored SIGPIPE would go on to print its second line.
	study := "errors = ['e']\nmesh.cells = [2, 4]\ncommand.run = ['sh', '-c', \"echo e = {dx}; sh -c 'kill -PIPE $$; echo e = 1'; true\"]\n"
	must(t, os.WriteFile(filepath.Join(dir, "own.toml"), []byte(study), 0o600))
	reader, writer, err := os.Pipe()
	must(t, err)
	must(t, reader.Close())
	defer func() { _ = writer.Close() }()
	for _, args := range [][]string{{"list"}, {"run", "lqr", "--dry-run"}, {"run", "lqr", "--json", "--no-plots"}, {"run", "own.toml", "--no-plots"}} {
		cmd := exec.Command("convstudy", args...)
		cmd.Dir, cmd.Stdout, cmd.Stderr = dir, writer, writer
		if err := cmd.Run(); err != nil {
			t.Errorf("%q: %v", args, err)
		}
	}
	if order := saved(t, dir, "results").Studies[0].Orders[0].Value.Order; order < 0.999 || order > 1.001 {
		t.Errorf("got the order %v, want 1", order)
	}
}

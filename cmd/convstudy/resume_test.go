//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// longStudy writes a study whose time grows as the cube of referenceCells.
func longStudy(t *testing.T, referenceCells string) (dir string) {
	text, err := os.ReadFile(filepath.Join(root, "studies", "catalogue", "obstacle.toml"))
	must(t, err)
	dir = t.TempDir()
	study, _, _ := strings.Cut(strings.Replace(string(text), "dx = 0.01", "cells = "+referenceCells, 1), "[[expect]]")
	must(t, os.WriteFile(filepath.Join(dir, "long.toml"), []byte(study), 0o600))
	return dir
}

func waitFor(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

// checkpoints names the checkpoints in an output folder, with their times.
func checkpoints(out string) (stamps string) {
	work := filepath.Join(out, ".convstudy", "work")
	entries, _ := os.ReadDir(work)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.Contains(entry.Name(), ".part") {
			stamps += entry.Name() + info.ModTime().String()
		}
	}
	return stamps
}

func TestARunThatIsKilledAtRandomEndsWithTheSameBits(t *testing.T) {
	for cells, command := range map[string][]string{
		"230": {"run", "long.toml", "sparse-exact"}, "300": {"run", "long.toml"}, "330": {"solve", "long.toml", "--cells", "330"},
	} {
		dir, random := longStudy(t, cells), rand.New(rand.NewPCG(1, 1))
		start(t, dir, slices.Concat(command, []string{"--no-plots", "--out", "unbroken"})...).wantStatus(t, 0)
		args, out, broken := slices.Concat(command, []string{"--no-plots", "--resume", "--checkpoint-every", "10ms"}), filepath.Join(dir, "results"), 0
		for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL, syscall.SIGKILL} {
			before := checkpoints(out)
			p, ended := start(t, dir, args...), make(chan int, 1)
			go func() { ended <- p.status() }()
			waitFor(t, "a checkpoint", func() bool { return checkpoints(out) != before || len(ended) > 0 })
			time.Sleep(time.Duration(random.IntN(10e6)))
			_ = p.Process.Signal(signal) // it may have ended
			switch status := <-ended; {
			case status == statusInterrupted && signal != syscall.SIGKILL, status == -1 && signal == syscall.SIGKILL:
				broken++
			case status != 0:
				t.Fatalf("status %d after %v:\n%s", status, signal, &p.printed)
			}
		}
		if printed := start(t, dir, slices.Concat(command, []string{"--no-plots", "--resume"})...).wantStatus(t, 0); broken == 0 || strings.Contains(printed, "damaged") {
			t.Errorf("%d runs were broken off:\n%s", broken, printed)
		}
		wantSameNumbers(t, saved(t, out), saved(t, dir, "unbroken"))
	}
}

func TestASecondRunIntoAFolderInUseIsRefused(t *testing.T) {
	dir := t.TempDir()
	first := start(t, dir, "solve", "obstacle", "--cells", "2000", "--checkpoint-every", "1ms")
	waitFor(t, "a checkpoint", func() bool { return checkpoints(filepath.Join(dir, "results")) != "" })
	start(t, dir, "run", "lqr").wantStatus(t, statusBadInput)
	must(t, first.Process.Kill())
	first.status()
	start(t, dir, "run", "lqr", "--no-plots").wantStatus(t, 0)
}

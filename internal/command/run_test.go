//go:build unix

package command

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestMain doubles as a harness for tests to kill.
func TestMain(m *testing.M) {
	if dir := os.Getenv("COMMAND_TEST_DIR"); dir != "" {
		_, _ = do(context.Background(), filepath.Join(dir, "out"), shell(dir, stubborn+"wait"), Mesh{})
		return
	}
	m.Run()
}

func do(ctx context.Context, out string, spec Spec, mesh Mesh) (Output, error) {
	return Invocation{spec, mesh, out, "study", "mesh"}.Do(ctx, "key", nil)
}

func writeFile(t *testing.T, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o777)); err != nil {
		t.Fatal(err)
	}
}

func shell(dir, script string) Spec {
	return Spec{Args: []string{"sh", "-c", script}, Dir: dir, Names: []string{"error"}}
}

// stubborn starts a grandchild that ignores SIGTERM, and holds the output and the pipe "alive" open.
const stubborn = `trap '' TERM; exec 3>alive; sleep 1000 & `

// watchFamily returns a folder for stubborn, and channels that close when it has started and died.
func watchFamily(t *testing.T) (dir string, started, dead chan struct{}) {
	dir, started, dead = t.TempDir(), make(chan struct{}), make(chan struct{})
	if err := syscall.Mkfifo(filepath.Join(dir, "alive"), 0o666); err != nil {
		t.Fatal(err)
	}
	go func() {
		pipe, err := os.Open(filepath.Join(dir, "alive"))
		close(started)
		if err == nil {
			_, _ = io.Copy(io.Discard, pipe)
			_ = pipe.Close()
			close(dead)
		}
	}()
	return dir, started, dead
}

func expectDead(t *testing.T, dead chan struct{}) {
	t.Helper()
	if !closes(dead, time.Minute, nil) {
		t.Error("a child survived")
	}
}

func TestRunsFromItsFolderWithNoShell(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "bin/my solver", "#!/bin/sh\n[ \"$2\" = '$HOME; *' ] && cat in.txt && echo \"error = $1\"")
	writeFile(t, dir, "in.txt", "h = 0.5\n")
	got, err := do(t.Context(), t.TempDir(), Spec{Args: []string{"bin/my solver", "{dt}", "$HOME; *"}, Dir: dir, Names: []string{"error"}}, Mesh{Dt: 1e-5})
	if err != nil || got.Numbers[0] != 1e-5 || got.H != 0.5 || got.Seconds <= 0 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFailuresSayWhy(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "bare", "echo")
	for want, spec := range map[string]Spec{
		"convstudy.log, ends:\n    error = 1": shell(dir, "echo error = 1; exit 3"),
		"999\n    1000":                       shell(dir, "seq 1000 >&2; exit 1"),
		"limit of 64 MiB":                     shell(dir, "yes"),
		"It printed nothing":                  shell(dir, "true"),
		"still printing":                      shell(dir, "while :; do echo error = 1; sleep 0.05; done &"),
		"on PATH":                             {Args: []string{"no-such-solver"}, Dir: dir},
		"build it":                            {Args: []string{"./none"}, Dir: dir},
		"an item of the list":                 {Args: []string{"python solve.py"}, Dir: dir},
		"a script needs a valid #":            {Args: []string{"./bare"}, Dir: dir},
	} {
		if _, err := do(t.Context(), t.TempDir(), spec, Mesh{}); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 1000 {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestNoChildOutlivesItsRun(t *testing.T) {
	for _, test := range []struct {
		name, script, want string
		timeout            time.Duration
	}{
		{"success", "echo error = 1", "", 0},
		{"failure", "exit 1", "exit status 1", 0},
		{"timeout", "wait", "timed out after 2s", 2 * time.Second},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			dir, _, dead := watchFamily(t)
			spec := shell(dir, stubborn+test.script)
			spec.Timeout = test.timeout
			if _, err := do(t.Context(), t.TempDir(), spec, Mesh{}); (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v", err)
			}
			expectDead(t, dead)
		})
	}
}

func TestCancellingKillsChildren(t *testing.T) {
	dir, started, dead := watchFamily(t)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		<-started
		cancel()
	}()
	if _, err := do(ctx, t.TempDir(), shell(dir, stubborn+"wait"), Mesh{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	expectDead(t, dead)
}

func TestChildrenDieWithAKilledHarness(t *testing.T) {
	dir, started, dead := watchFamily(t)
	harness := exec.Command(os.Args[0])
	harness.Env = append(os.Environ(), "COMMAND_TEST_DIR="+dir)
	if err := harness.Start(); err != nil {
		t.Fatal(err)
	}
	<-started
	_ = harness.Process.Kill()
	_ = harness.Wait()
	expectDead(t, dead)
}

func TestHeatExampleHasOrderTwo(t *testing.T) {
	dir, _ := filepath.Abs("../../examples/heat")
	spec := Spec{Args: []string{"go", "run", ".", "--cells", "{cells}"}, Dir: dir, Names: []string{"L2", "Linf"}}
	coarse, coarseErr := do(t.Context(), t.TempDir(), spec, Mesh{Cells: 20})
	fine, fineErr := do(t.Context(), t.TempDir(), spec, Mesh{Cells: 40})
	if err := errors.Join(coarseErr, fineErr); err != nil {
		t.Fatal(err)
	}
	for i, name := range spec.Names {
		if order := math.Log(coarse.Numbers[i]/fine.Numbers[i]) / math.Log(coarse.H/fine.H); !(math.Abs(order-2) < 0.02) {
			t.Errorf("%s has order %v", name, order)
		}
	}
}

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/convstudy/convstudy/record"
)

// root is the repository.
var root string

// The tests run the real program, built once and put on PATH.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "convstudy")
	if err == nil {
		root, err = filepath.Abs("../..")
	}
	if err == nil {
		err = os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	}
	if err != nil {
		log.Fatal(err)
	}
	if printed, err := exec.Command("go", "build", "-ldflags=-w", "-o", dir, ".", "../../examples/heat").CombinedOutput(); err != nil {
		log.Fatalf("%v\n%s", err, printed)
	}
	status := m.Run()
	if err := os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
	os.Exit(status)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A process is convstudy under way.
type process struct {
	*exec.Cmd
	printed bytes.Buffer
}

func start(t *testing.T, dir string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "convstudy", args...)}
	p.Dir, p.Stdout, p.Stderr = dir, &p.printed, &p.printed
	must(t, p.Start())
	return p
}

func (p *process) status() int {
	_ = p.Wait() // the status says it all
	return p.ProcessState.ExitCode()
}

func (p *process) wantStatus(t *testing.T, want int) string {
	t.Helper()
	if got := p.status(); got != want {
		t.Fatalf("%q ended with status %d, want %d:\n%s", p.Args, got, want, &p.printed)
	}
	return p.printed.String()
}

func saved(t *testing.T, out ...string) *record.Run {
	t.Helper()
	run, err := record.Read(filepath.Join(append(out, "results.json")...))
	must(t, err)
	return run
}

func wantSameNumbers(t *testing.T, got, want *record.Run) {
	t.Helper()
	numbers := func(run *record.Run) (all []string) {
		for _, s := range run.Studies {
			text, err := json.Marshal([]any{s.Name, s.Scheme, s.H, s.Errors, s.Values, s.Orders, s.Path, s.Warnings, s.Failure})
			must(t, err)
			all = append(all, string(text))
		}
		return append(all, fmt.Sprint(run.Solution))
	}
	if !reflect.DeepEqual(numbers(got), numbers(want)) {
		t.Errorf("got\n%q\nwant\n%q", numbers(got), numbers(want))
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("TABLES", filepath.Join(root, "internal", "table", "testdata"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// status N ARG... runs convstudy, which must end with status N.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				got, err := 0, ts.Exec("convstudy", args[1:]...)
				if ended, ok := err.(*exec.ExitError); ok { //nolint:errorlint // Exec wraps nothing
					got = ended.ExitCode()
				} else {
					ts.Check(err)
				}
				if strconv.Itoa(got) != args[0] {
					ts.Fatalf("the status is %d", got)
				}
			},
		},
	})
}

package studies

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

const smallMeshes = "dx = [0.1, 0.05, 0.025]"

func settling(within float64) Options { return Options{Settle: &Settle{Within: within}} }

func requireOutcome(t *testing.T, study record.Study, settled bool, words string) {
	t.Helper()
	if study.Settle == nil || study.Settle.Settled != settled || !strings.Contains(study.Settle.Outcome, words) {
		t.Fatalf("%s ended %+v, want %q", study.Name, study.Settle, words)
	}
}

func TestSettlingGivesTheNumbersOfListedMeshes(t *testing.T) {
	const finer = "dx = [0.1, 0.05, 0.025, 0.0125, 0.00625, 0.003125, 0.0015625]"
	for name, changes := range map[string][]string{
		"exact":          nil,
		"default steps":  {"dt_per_dx = 0.5", ""},
		"successive":     {smallExact, "successive = true"},
		"step a formula": {"dt_per_dx = 0.5", `dt = "h/4"`},
	} {
		got := run(t, settling(0.04), variant(t, small, changes...))[0]
		requireOutcome(t, got, true, "within ±0.04")
		listed := run(t, Options{}, variant(t, small, append(changes, smallMeshes, finer)...))[0]
		for _, order := range got.Orders {
			if known := order.Value.Asymptotic.Range; known[0] > 1 || known[1] < 1 || known[1]-known[0] > 0.08 {
				t.Errorf("%s: %s has the range %v", name, order.Name, known)
			}
			if rows := column(got, order.Name); len(rows) <= 3 || !slices.Equal(rows, column(listed, order.Name)[:len(rows)]) {
				t.Errorf("%s: %s is %v, but %v where listed", name, order.Name, rows, column(listed, order.Name))
			}
		}
		if got.Snapshots == nil || len(got.Notes) != len(listed.Notes) {
			t.Errorf("%s: the snapshots are missing, or the notes are %q", name, got.Notes)
		}
	}
}

func TestEachStudySettlesByItself(t *testing.T) {
	fine := variant(t, small, smallMeshes, "dx = [0.025, 0.0125, 0.00625, 0.003125]")
	fine.Name = "fine"
	got := run(t, settling(0.05), variant(t, small), fine)
	requireOutcome(t, got[0], true, "added mesh")
	requireOutcome(t, got[1], true, "no added mesh")
	if len(got[0].H) <= 3 || len(got[1].H) != 4 {
		t.Errorf("the meshes are %v and %v", got[0].H, got[1].H)
	}
}

func TestSettlingStopsAtALimit(t *testing.T) {
	for words, options := range map[string]Options{
		"pass the budget": {Settle: &Settle{Within: 0.001, Budget: time.Nanosecond}},
		"--max-updates":   {Settle: &Settle{Within: 0.001}, MaxUpdates: 1e5},
	} {
		got := run(t, options, variant(t, small))[0]
		if requireOutcome(t, got, false, words); got.Failure != "" || len(got.H) < 3 {
			t.Errorf("%s: got the meshes %v and the failure %q", words, got.H, got.Failure)
		}
	}
	// A fixed time step is unstable on the third added mesh.
	requireOutcome(t, run(t, settling(0.001), variant(t, small, "dt_per_dx = 0.5", "dt = 0.005"))[0], false, "CFL")
}

func TestSettlingTakesUpSavedMeshesWhateverTheBudget(t *testing.T) {
	options := settling(0.04)
	options.Dir = t.TempDir()
	first := run(t, options, variant(t, small))[0]
	options.Resume, options.Settle.Budget = true, time.Nanosecond
	again := run(t, options, variant(t, small))[0]
	if requireOutcome(t, again, true, "added"); !slices.Equal(column(first, "V.L2"), column(again, "V.L2")) {
		t.Errorf("%v became %v", column(first, "V.L2"), column(again, "V.L2"))
	}
}

func TestSettlingCanBeInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var armed atomic.Bool
	s := variant(t, small)
	s.Problem.Terminal = solver.Func(func(x, _ []float64, _ float64) float64 {
		// Only the first added mesh has a node here.
		if armed.Load() && x[0] > 0.012 && x[0] < 0.013 {
			interrupt()
		}
		return 0
	})
	p := plan(t, settling(0.001), s)
	armed.Store(true)
	if _, err := p.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSettlingRefusesAFineReference(t *testing.T) {
	_, err := Prepare([]*Study{variant(t, small, smallExact, "dx = 0.005")}, settling(0.05))
	if _, placed := errors.AsType[*InputError](err); !placed || !strings.Contains(err.Error(), "successive = true") {
		t.Errorf("got %v", err)
	}
}

// commandStudy logs each run's h, does what the script says, and prints an error of h + 4·h².
func commandStudy(t *testing.T, name, mesh, size, script string) (s *Study, log string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs sh and awk")
	}
	dir := t.TempDir()
	log = filepath.Join(t.TempDir(), "log")
	must(t, os.WriteFile(filepath.Join(dir, "solve.sh"), []byte("echo $1 >> "+log+"\n"+script+"\nawk -v h=$1 'BEGIN { print \"e =\", h + 4*h*h }'\n"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "s.toml"), []byte("errors = [\""+name+"\"]\n[mesh]\n"+mesh+"\n[command]\nrun = [\"sh\", \"solve.sh\", \""+size+"\"]\n"), 0o600))
	s, err := Load(filepath.Join(dir, "s.toml"))
	must(t, err)
	return s, log
}

func TestSettlingRunsACommandOnceOnEachMesh(t *testing.T) {
	for mesh, size := range map[string]string{"dx = [0.1, 0.05]": "{dx}", "cells = [10, 20]": "{dx}", "dt = [0.1, 0.05]": "{dt}"} {
		s, log := commandStudy(t, "e", mesh, size, "")
		got := run(t, settling(0.1), s)[0]
		requireOutcome(t, got, true, "added meshes")
		logged, err := os.ReadFile(log)
		must(t, err)
		if runs := strings.Fields(string(logged)); len(runs) != len(got.H) || got.H[2] != 0.025 {
			t.Errorf("%s: ran %q for the meshes %v", mesh, runs, got.H)
		}
	}
}

func TestSettlingRunsAReferenceOnceThoughItBecomesAMesh(t *testing.T) {
	const script = `awk -v n=$1 'BEGIN { for (i = 0; i <= n; i++) printf "%.17g\n", i/n + 1/n + 4/n/n }' > u$1.txt`
	const field = "cells = [4, 8, 16]\n[reference]\ncells = 64\n[[state]]\nname = \"x\"\nrange = [0, 1]\n" +
		"[[field]]\nname = \"u\"\nfile = \"u{cells}.txt\"\nat = \"nodes\""
	s, log := commandStudy(t, "u.Linf", field, "{cells}", script)
	got := run(t, settling(0.1), s)[0]
	requireOutcome(t, got, true, "added meshes")
	logged, err := os.ReadFile(log)
	must(t, err)
	// The last two references never became meshes.
	if runs := strings.Fields(string(logged)); len(got.H) < 5 || len(runs) != len(got.H)+2 {
		t.Errorf("ran %q for the meshes %v", runs, got.H)
	}
}

func TestSettlingKeepsWhatItHasWhenAMeshOverruns(t *testing.T) {
	s, _ := commandStudy(t, "e", "dx = [0.1, 0.05]", "{dx}", "[ $1 = 0.1 -o $1 = 0.05 ] || sleep 600")
	got := run(t, Options{Settle: &Settle{Within: 0.1, Budget: 500 * time.Millisecond}}, s)[0]
	if requireOutcome(t, got, false, "budget of 500ms"); len(got.H) != 2 || got.Failure != "" {
		t.Errorf("got the meshes %v and the failure %q", got.H, got.Failure)
	}
}

func TestAnAddedMeshThatFailsIsAFailure(t *testing.T) {
	s, _ := commandStudy(t, "e", "dx = [0.1, 0.05]", "{dx}", "[ $1 != 0.025 ] || exit 1")
	p := plan(t, settling(0.1), s)
	result, err := p.Run(t.Context())
	must(t, err)
	if requireOutcome(t, result.Studies[0], false, "failed"); p.Failures() == nil || result.Finished() {
		t.Error("the failure was lost")
	}
}

func TestSettlingStopsAtAFloor(t *testing.T) {
	s, _ := commandStudy(t, "f", "dx = [0.1, 0.05, 0.025]", "{dx}", `awk -v h=$1 'BEGIN { print "f =", (h < 0.01 ? 1e-4 : h*h + h*h*h) }'`)
	got := run(t, settling(0.001), s)[0]
	if requireOutcome(t, got, false, "reached a floor"); len(got.H) > 8 {
		t.Errorf("got the meshes %v", got.H)
	}
}

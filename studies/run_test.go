package studies

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

func TestAFailedStudyLeavesTheOthers(t *testing.T) {
	got := run(t, Options{}, variant(t, small, "a^2)", "a^2 + 1/x)"), load(t, "lqr"))
	if !strings.Contains(got[0].Failure, "cost.running is +Inf at x = 0") || orderOf(got[0], "V.L2").Verdict != "invalid" || !got[1].Checks[0].Passed {
		t.Errorf("got %+v", got)
	}
}

func TestSchemesShareOneReferenceAndChecksStayWithTheirOwn(t *testing.T) {
	s := variant(t, small, smallExact, "dx = 0.005\nscheme = 'eno3'\n[[expect]]\nerror = 'V.L2'\norder = 1")
	options := Options{Schemes: []solver.Scheme{solver.Upwind, solver.LaxFriedrichs}}
	got, alone := run(t, options, s), run(t, Options{}, s)[0]
	if jobs := len(plan(t, options, s).jobs); jobs != 1 || len(got[0].Checks) != 1 || len(got[1].Checks) != 0 || !reflect.DeepEqual(got[0].Errors, alone.Errors) {
		t.Errorf("%d jobs gave %+v", jobs, got)
	}
}

func TestTheDefaultStepNestsAndKeepsTheCFLNumberAtAHalf(t *testing.T) {
	got := run(t, Options{}, variant(t, small, "dt_per_dx = 0.5", "", `dynamics = "a"`, `dynamics = "a * 1.37 * sin(3*t)"`, smallExact, "cells = 240"))[0]
	for _, mesh := range got.Meshes {
		if mesh.CFL > 0.5 || mesh.CFL < 0.48 || mesh.Steps*20 != got.Meshes[0].Steps*mesh.Cells[0] || strings.Contains(strings.Join(got.Warnings, ""), "nested") {
			t.Errorf("got %+v, %q", mesh, got.Warnings)
		}
	}
}

func seconds(study record.Study) (list []record.Number) {
	for _, mesh := range study.Meshes {
		list = append(list, mesh.Seconds)
	}
	return list
}

// A mesh that is served from saved work keeps the seconds that it first took.
func TestResumeRedoesOnlyWhatChangedOrWasDamaged(t *testing.T) {
	var warnings []string
	options := Options{Dir: t.TempDir(), Resume: true, Warn: func(_, warning string) { warnings = append(warnings, warning) }}
	first := run(t, options, variant(t, small))[0]
	more := run(t, options, variant(t, small, "Small", "Renamed", "0.025]", "0.025, 0.0125]"))[0]
	if !slices.Equal(seconds(more)[:3], seconds(first)) || len(more.H) != 4 {
		t.Errorf("finished meshes were solved again: %v, then %v", seconds(first), seconds(more))
	}
	path := store.Open(options.Dir).Path(plan(t, options, variant(t, small)).jobs[0].Key + ".done")
	content, err := os.ReadFile(path)
	must(t, err)
	content[len(content)/2] ^= 1
	must(t, os.WriteFile(path, content, 0o600))
	again := run(t, options, variant(t, small))[0]
	if !reflect.DeepEqual(again.Errors, first.Errors) || seconds(again)[1] != seconds(first)[1] || len(warnings) != 1 || !strings.Contains(warnings[0], "damaged") {
		t.Errorf("got %v, and the warnings %q", again.Errors, warnings)
	}
}

// countdown ends after it has been asked a number of times, which interrupts a job at a chosen point.
type countdown struct {
	context.Context
	left int
	end  context.CancelFunc
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		c.end()
	}
	return c.Context.Err()
}

func interrupt(t *testing.T, p *Plan, j *job, patience int) {
	ctx, end := context.WithCancel(t.Context())
	pool := p.pool()
	pool.Warn = p.newListener().warn
	if err := pool.Work(&countdown{ctx, patience, end}, &j.Job, j.Key); err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestAJobThatIsInterruptedAgainAndAgainEndsWithTheSameBits(t *testing.T) {
	for _, reference := range []string{smallExact, "cells = 130\nscheme = 'eno2'", "cells = 1200"} {
		options := Options{Threads: 1, Dir: t.TempDir(), Resume: true}
		s := variant(t, small, smallExact, reference, "0.05, 0.025", "0.05")
		want, p := run(t, Options{}, s)[0], plan(t, options, s)
		j, interruptions := p.jobs[len(p.jobs)-1], -1
		for ; !j.Done && interruptions < 1000; interruptions++ {
			interrupt(t, p, j, 12+interruptions%5)
		}
		got := run(t, options, s)[0]
		if interruptions < 10 || interruptions == 1000 || !reflect.DeepEqual(got.Errors, want.Errors) || !sameSnapshots(t, got, want) {
			t.Errorf("after %d interruptions: %v, want %v", interruptions, got.Errors, want.Errors)
		}
	}
}

func TestForgettingToResumeKeepsTheFurtherCheckpoint(t *testing.T) {
	warnings := ""
	p := plan(t, Options{Threads: 1, Dir: t.TempDir(), Warn: func(_, warning string) { warnings += warning }}, variant(t, small))
	var kept [][]byte
	for _, patience := range []int{100, 10, 150} {
		interrupt(t, p, p.jobs[2], patience)
		content, err := os.ReadFile(store.Open(p.options.Dir).Path(p.jobs[2].Key + ".part"))
		must(t, err)
		kept = append(kept, content)
	}
	if !slices.Equal(kept[0], kept[1]) || slices.Equal(kept[1], kept[2]) || !strings.Contains(warnings, "add --resume") {
		t.Errorf("the wrong checkpoint was kept, or the warnings are %q", warnings)
	}
}

func TestWorkThatCannotBeSavedIsStillReported(t *testing.T) {
	warnings, dir := "", t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, ".convstudy"), 0o700))
	must(t, os.WriteFile(filepath.Join(dir, ".convstudy", "work"), nil, 0o600))
	got := run(t, Options{Dir: dir, CheckpointEvery: 1, Warn: func(_, warning string) { warnings += warning }}, variant(t, small))[0]
	if got.Failure != "" || !strings.Contains(warnings, "checkpoint") || !strings.Contains(warnings, "not saved for --resume") {
		t.Errorf("failure %q, warnings %q", got.Failure, warnings)
	}
}

func TestFailuresThatDifferOnlyInTheirFiguresAreQuotedOnce(t *testing.T) {
	got := inBrief([]error{errors.New("h = 0.1: no file u8"), errors.New("h = 5e-05: no file u16"), errors.New("h = 0.01: timed out")})
	if want := "h = 0.1: no file u8\nh = 0.01: timed out\nand 1 more failure(s)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

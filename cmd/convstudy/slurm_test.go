//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
)

func needSlurm(t *testing.T) {
	if os.Getenv("CONVSTUDY_TEST_SLURM") != "1" {
		t.Skip("this test submits Slurm jobs: run it under scripts/with-slurm")
	}
}

func ask(t *testing.T, args ...string) []string {
	t.Helper()
	printed, err := exec.Command(args[0], args[1:]...).Output()
	must(t, err)
	return strings.Fields(string(printed))
}

// tasksIn lists the tasks in the given states that were submitted from a folder.
func tasksIn(t *testing.T, dir, states string) (ids []string) {
	fields := ask(t, "squeue", "--noheader", "--array", "--states="+states, "--format=%i %Z")
	for i := 1; i < len(fields); i++ {
		if fields[i] == dir {
			ids = append(ids, fields[i-1])
		}
	}
	return ids
}

func TestSlurmRunsTheCommandsInTheDocs(t *testing.T) {
	needSlurm(t)
	t.Parallel()
	runBlocks(t, true)
}

func TestSlurmGivesTheBitsOfALocalRun(t *testing.T) {
	needSlurm(t)
	t.Parallel()
	dir := t.TempDir()
	study := "errors = 'L2'\nvalues = 'radiation'\ncommand.run = ['heat', '--cells', '{cells}']\nmesh.cells = [10, 20, 40]\n"
	must(t, os.WriteFile(filepath.Join(dir, "heat.toml"), []byte(study), 0o600))
	const awkward = `it's 100% "done" %j`
	for _, command := range []string{"all", "run heat.toml"} {
		args := append(strings.Fields(command), "--no-plots")
		start(t, dir, args...).wantStatus(t, 0)
		start(t, dir, append(args, "--executor", "slurm", "--out", awkward, "--sbatch=--partition=main", "--sbatch", "--time=5")...).wantStatus(t, 0)
		wantSameNumbers(t, saved(t, dir, awkward), saved(t, dir, "results"))
	}
}

func TestSlurmRecoversFromEveryInterruption(t *testing.T) {
	needSlurm(t)
	t.Parallel()
	dir := longStudy(t, "700")
	out, args := filepath.Join(dir, "results"), strings.Fields("solve long.toml --cells 700 --no-plots --jobs 1 --executor slurm --resume --checkpoint-every 100ms")
	underWay := func() *process {
		before, p := checkpoints(out), start(t, dir, args...)
		waitFor(t, "a checkpoint", func() bool { return checkpoints(out) != before })
		return p
	}

	// Ctrl-C cancels our job, and no other.
	bystander := ask(t, "sbatch", "--parsable", "--output=/dev/null", "--chdir=/", "--wrap=sleep 100")[0]
	p := underWay()
	must(t, p.Process.Signal(os.Interrupt))
	p.wantStatus(t, statusInterrupted)
	waitFor(t, "the task to end", func() bool { return tasksIn(t, dir, "PD,R,CG") == nil })
	if len(ask(t, "squeue", "--noheader", "--states=PD,R", "--jobs="+bystander)) == 0 {
		t.Error("another job was cancelled")
	}
	ask(t, "scancel", bystander)

	// A cancelled task is named with its log.
	p = underWay()
	ask(t, "scancel", tasksIn(t, dir, "R")[0])
	if printed := p.wantStatus(t, statusRunFailed); !strings.Contains(printed, "Its log is "+out) {
		t.Errorf("got %s", printed)
	}

	// The job outlives its submitter, keeps the folder, and is found again.
	p = underWay()
	must(t, p.Process.Kill())
	p.status()
	start(t, dir, "run", "lqr").wantStatus(t, statusBadInput)
	start(t, dir, args...).wantStatus(t, 0)
	if all := tasksIn(t, dir, "all"); len(all) != 3 {
		t.Errorf("three submissions made the tasks %v", all)
	}
	start(t, dir, strings.Fields("solve long.toml --cells 700 --no-plots --out local")...).wantStatus(t, 0)
	wantSameNumbers(t, saved(t, out), saved(t, dir, "local"))
}

func TestSlurmKeepsRunsInOneFolderApartAndIsolatedOnesInTheirOwn(t *testing.T) {
	needSlurm(t)
	t.Parallel()
	dir := t.TempDir()
	const study = "errors = 'e'\nlet.p = 2\nmesh.cells = [2, 4]\ncommand.run = ['sh', '-c', 'mkdir alone && sleep 0.2 && rmdir alone && %s']\n"
	for name, text := range map[string]string{
		"shared.toml": fmt.Sprintf(study, "echo e = {p}{cells}"),
		"apart.toml":  fmt.Sprintf(study, "cat input") + "command.templates = ['input']",
		"input":       "e = {p}{cells}",
		"field.toml": "errors = 'u.Linf'\nlet.p = 2\nmesh.cells = [2, 4]\nstate = {name = 'x', range = [0, 1]}\n" +
			"field = {name = 'u', file = 'u.txt', at = 'centres', exact = 0}\ncommand.run = ['sh', '-c', 'yes {p}{cells} | head -{cells} >u.txt']",
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	args := strings.Fields("run shared.toml apart.toml field.toml --sweep p=1,3 --no-plots --executor slurm --resume")
	start(t, dir, args...).wantStatus(t, 0)
	var got []record.Number
	for _, s := range saved(t, dir, "results").Studies {
		got = append(got, s.Errors[0].Value...)
	}
	if want := slices.Repeat([]record.Number{12, 14, 32, 34}, 3); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if printed := start(t, dir, args...).wantStatus(t, 0); len(tasksIn(t, dir, "all")) != 12 {
		t.Errorf("saved runs were submitted again:\n%s", printed)
	}
}

func TestSlurmJobsInTheQueueKeepOtherRunsOut(t *testing.T) {
	needSlurm(t)
	t.Parallel()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "errors.csv"), []byte("h,e\n0.1,0.01\n0.05,0.0025\n"), 0o600))
	const flags = " --no-plots --executor slurm --resume"
	p := start(t, dir, strings.Fields("solve lqr --sbatch=--hold"+flags)...)
	waitFor(t, "the job", func() bool { return tasksIn(t, dir, "PD") != nil })
	must(t, p.Process.Kill())
	p.status()
	for _, other := range []string{"fit errors.csv", "solve lqr --resume", "solve sparse" + flags} {
		if printed := start(t, dir, strings.Fields(other)...).wantStatus(t, statusBadInput); !strings.Contains(printed, "still at work") {
			t.Errorf("%s: %s", other, printed)
		}
	}
	p = start(t, dir, strings.Fields("solve lqr"+flags)...)
	ask(t, "scontrol", "release", tasksIn(t, dir, "PD")[0])
	if p.wantStatus(t, 0); len(tasksIn(t, dir, "all")) != 1 {
		t.Error("the job was submitted twice")
	}
}

//go:build unix

package command

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/sources"
)

// A trial runs a script on the meshes 10, 20 and 40 from a folder, with its output in a folder below.
type trial struct {
	*testing.T
	dir  string
	runs []Invocation
}

func newTrial(t *testing.T, out string, args ...string) *trial {
	x := &trial{T: t, dir: filepath.Join(t.TempDir(), "a[1]")}
	writeFile(t, x.dir, "study.toml", "")
	for _, cells := range []int{10, 20, 40} {
		x.runs = append(x.runs, Invocation{Spec{Args: args, Dir: x.dir}, Mesh{Cells: cells}, filepath.Join(x.dir, out), "study", fmt.Sprint(cells)})
	}
	return x
}

// byHand runs a script as a person would, between studies.
func (x *trial) byHand(script string) {
	x.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = x.dir
	if printed, err := cmd.CombinedOutput(); err != nil {
		x.Fatalf("%v: %s", err, printed)
	}
}

// resume does the runs that are out of date. It returns their meshes, and the sources that changed under them.
func (x *trial) resume() (ran, disturbed string) {
	x.Helper()
	var described []sources.Run
	for _, run := range x.runs {
		described = append(described, run.Describe(run.Label))
	}
	review := sources.Open(x.runs[0].Out, x.dir).Review(described, []string{filepath.Join(x.dir, "study.toml")})
	var labels, names []string
	for _, run := range x.runs {
		if changed, known := review.Outdated(run.Label); !known || changed != nil {
			labels = append(labels, run.Label)
		}
	}
	for _, run := range x.runs {
		if slices.Contains(labels, run.Label) {
			if _, err := run.Do(x.Context(), run.Label, nil); err != nil {
				x.Fatal(err)
			}
		}
	}
	review.Refresh()
	for _, label := range labels {
		names = append(names, review.Disturbed(label)...)
	}
	slices.Sort(names)
	return strings.Join(labels, " "), strings.Join(slices.Compact(names), " ")
}

func (x *trial) want(ran, disturbed string) {
	x.Helper()
	if gotRan, gotDisturbed := x.resume(); gotRan != ran || gotDisturbed != disturbed {
		x.Errorf("ran %q and found %q changed; want %q and %q", gotRan, gotDisturbed, ran, disturbed)
	}
}

const all = "10 20 40"

func TestWhichEditsOutdateARun(t *testing.T) {
	t.Parallel()
	x := newTrial(t, "results", "true", "../lib/main.py", "--mesh=../m{cells}.msh")
	x.byHand(`mkdir -p deep/build ../lib ../linked .git other/.convstudy __pycache__; ln -s ../linked link; ln -s . loop
		echo 1 | tee order.h deep/build/a.dat .hidden link/b ../lib/main.py ../lib/helper.py ../m20.msh gone`)
	x.want(all, "")
	for _, edit := range []struct{ script, ran string }{
		{"echo 2 >order.h", all},
		{"echo 2 >deep/build/a.dat", all},
		{"echo 2 >.hidden", all},
		{"echo 2 >../linked/b", all},
		{"echo 2 >../lib/helper.py", all},
		{"echo 2 >../m20.msh", "20"},
		{"touch new", all},
		{"rm gone", all},
		{"touch order.h; echo 2 | tee study.toml .git/HEAD other/x results/x __pycache__/a.pyc run.log order.h~ ../lib/notes.txt", ""},
		{`printf '[mesh]\n[command]\n' >second.toml; echo '<testsuites name="convstudy">' >checks.xml`, ""},
	} {
		x.byHand(edit.script)
		if ran, disturbed := x.resume(); ran != edit.ran || disturbed != "" {
			t.Errorf("after %s: ran %q and found %q changed; want %q", edit.script, ran, disturbed, edit.ran)
		}
	}
}

func TestWhatTheRunsWriteIsNoSource(t *testing.T) {
	t.Parallel()
	// The pause parts the runs' times on a coarse clock.
	for _, c := range []struct{ name, before, script string }{
		{"new files", "", "echo {cells} >scratch; echo 1 >>calls; [ -e cache ] || echo 1 >cache"},
		{"a scratch file from before", "echo 0 >scratch", "sleep 0.02; echo {cells} | dd of=scratch"},
		{"a generated header", "echo 0 >n.h", "sleep 0.02; echo {cells} | dd of=n.h"},
		{"a file for each mesh", "mkdir run20; echo 0 | tee u_0010.vtk run20/u", "echo {cells} | dd of=u_00{cells}.vtk; [ {cells} != 20 ] || echo 1 | dd of=run20/u"},
		{"more steps on finer meshes", "echo 0 | tee step1 step7", "sleep 0.02; echo {cells} | dd of=step1; [ {cells} != 40 ] || echo 1 | dd of=step7"},
		{"a named output", "echo 0 >once", "[ {cells} != 10 ] || echo 1 > once"},
		{"a build", "echo 0 >main.o", ": make; [ {cells} != 10 ] || echo 1 | dd of=main.o"},
	} {
		for _, out := range []string{"results", "."} {
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				x := newTrial(t, out, "sh", "-c", c.script)
				x.byHand(c.before + "\necho 1 >data")
				x.want(all, "")
				x.want("", "")
				x.byHand("echo 2 >data")
				x.want(all, "")
				x.want("", "")
			})
		}
	}
}

func TestAnEditDuringARunIsNamedAndNotKept(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"solver.sh", "order.dat"} {
		for undo, again := range map[string]string{"echo 1 >" + file: "20 40", "": "10 20"} {
			x := newTrial(t, "results", "sh", "-c", "[ {cells} != 20 ] || sh ../per*n") // the pattern keeps it from being named
			x.byHand("echo 1 >" + file + "; echo 'echo 22 >" + file + "' >../person")
			x.want(all, file)
			x.byHand(undo + "\n: >../person")
			x.want(again, "")
		}
	}
}

func TestCodeThatAPersonSavesDuringEveryRunIsNamed(t *testing.T) {
	t.Parallel()
	x := newTrial(t, "results", "sh", "-c", "sleep 0.02; echo more | tee -a order.h")
	x.byHand("echo 1 >order.h")
	x.want(all, "order.h")
}

func TestAnInputThatTheRunsEditInPlaceIsStillASource(t *testing.T) {
	t.Parallel()
	x := newTrial(t, "results", "sh", "-c", "sleep 0.02; sed s/n=.*/n={cells}/ params >next; mv next params")
	x.byHand("echo order=1 n=0 >params")
	x.want(all, "")
	x.want("", "")
	x.byHand("echo order=2 n=40 >params")
	whole := x.runs
	x.runs = whole[:2]
	x.want("10 20", "")
	x.runs = whole
	x.want("40", "")
}

func TestAKilledRunOutdatesNoOther(t *testing.T) {
	t.Parallel()
	x := newTrial(t, "results", "true")
	x.want(all, "")
	sources.Open(x.runs[2].Out, x.dir).Begin(x.runs[2].Describe("40"))
	x.byHand("echo half >scratch")
	x.want("40", "")
	x.want("", "")
}

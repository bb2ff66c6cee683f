//go:build unix

package command

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

func TestATemplateChangesOnlyInItsPlaceholders(t *testing.T) {
	dir := t.TempDir()
	const kept = "\xef\xbb\xbf{\"a\": {}} ${cells} { cells } {dx:.3f} {other} {Cells} caf\xe9\r\n"
	writeFile(t, dir, "in/a.txt", kept+"{{cells}} {dx} {dt} {steps} {level} {k} {here}")
	writeFile(t, dir, "mesh.bin", "\x00{cells}")
	writeFile(t, dir, "run.sh", "#!/bin/sh\nls -A; echo n = {cells}")
	spec := Spec{Args: []string{"./run.sh"}, Dir: dir, Isolated: true, Let: []Binding{{"k", "2.5"}}, Names: []string{"n"}}
	for _, name := range []string{"in/a.txt", "mesh.bin", "run.sh"} {
		template, err := ReadTemplate(dir, name)
		if spec.Templates = append(spec.Templates, template); err != nil {
			t.Fatal(err)
		}
	}
	run := Invocation{spec, Mesh{Dx: 0.25, Dt: 1e-7, Cells: 4, Steps: 1e7, Level: 2}, t.TempDir(), "s", "m"}
	for range 2 {
		if got, err := run.Do(t.Context(), "key", nil); err != nil || got.Numbers[0] != 4 {
			t.Fatalf("got %v, %v", got, err)
		}
	}
	for name, want := range map[string]string{
		"in/a.txt": kept + "{4} 0.25 1e-07 10000000 2 2.5 " + dir, "mesh.bin": "\x00{cells}", "convstudy.log": "in\nmesh.bin\nrun.sh\nn = 4\n",
	} {
		if got, _ := os.ReadFile(filepath.Join(run.Folder(), name)); string(got) != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestBadTemplatesAreRefused(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "marked", "\xff\xfea\x00")
	writeFile(t, dir, "wide/bare", "{\x00d\x00x\x00}\x00")
	for name, want := range map[string]string{
		"marked": "UTF-8", "wide/bare": "UTF-8", "wide": "not a plain file", "none": "no template", "../up": "in or below", "": "in or below", "in{cells}": "plain path",
	} {
		if _, err := ReadTemplate(dir, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", name, err, want)
		}
	}
}

func TestAWrittenFileIsKeptFromLaterRuns(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	spec := Spec{Args: []string{"sh", "-c", "[ {cells} = 3 ] || seq {cells} >u"}, Dir: dir, Writes: []string{"u"}}
	first := Invocation{spec, Mesh{Cells: 1}, out, "s", "1"}
	output, err := first.Do(t.Context(), "1", nil)
	if _, next := (Invocation{spec, Mesh{Cells: 2}, out, "s", "2"}).Do(t.Context(), "2", nil); err != nil || next != nil {
		t.Fatal(err, next)
	}
	if got, _ := os.ReadFile(first.File("u")); string(got) != "1\n" || !first.StillHas(output) {
		t.Errorf("kept %q", got)
	}
	if writeFile(t, first.Folder(), "u", "edited"); first.StillHas(output) {
		t.Error("an edited file passes")
	}
	third := Invocation{spec, Mesh{Cells: 3}, out, "s", "3"}
	for _, want := range []string{"as it was before the run", "wrote no file u"} {
		if _, err := third.Do(t.Context(), "3", nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		third.Spec.Isolated = true
	}
}

func TestAFolderOfTheUsersIsMovedAside(t *testing.T) {
	run := Invocation{Spec{Args: []string{"true"}, Dir: t.TempDir()}, Mesh{}, t.TempDir(), "s", "m"}
	writeFile(t, run.Folder(), "thesis", "mine")
	_, err := run.Do(t.Context(), "key", nil)
	if got, _ := os.ReadFile(filepath.Join(run.Folder()+".kept", "thesis")); err != nil || string(got) != "mine" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestStudiesHaveFoldersOfTheirOwn(t *testing.T) {
	seen := map[string]string{}
	for _, study := range []string{"a", "A", "a b", "a_b", "a/b", "a.", "..", "a[k=1]", "a,k=1", "a[k=-1]", "a[K=1]", strings.Repeat("é", 200)} {
		name := folderName(study)
		if other, taken := seen[strings.ToLower(name)]; taken || !filepath.IsLocal(name) || strings.ContainsAny(name, `/\[ `) || len(name) > 100 {
			t.Errorf("%q has the folder %q, and so has %q", study, name, other)
		}
		seen[strings.ToLower(name)] = study
	}
}

func TestRunsInOneFolderTakeTurnsWhateverTheirOutput(t *testing.T) {
	spec := shell(t.TempDir(), "mkdir alone && sleep 0.05 && rmdir alone && echo error = 1")
	var runs sync.WaitGroup
	for range 4 {
		runs.Go(func() {
			if _, err := do(t.Context(), t.TempDir(), spec, Mesh{}); err != nil {
				t.Error(err)
			}
		})
	}
	runs.Wait()
}

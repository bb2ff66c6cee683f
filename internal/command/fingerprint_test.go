package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeFile(t *testing.T, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
}

func TestFingerprintFollowsWhatDecidesTheNumbers(t *testing.T) {
	for _, test := range []struct{ args, matters, ignored string }{
		{"./solver|{dx}", "solver", "study.toml plot.py"},
		{"python|solve.py|--config=in/a b.ini", "solve.py helper.py", "study.toml results/results.json"},
		{"tool|--config=in/a.ini|-o|log.txt|--out=b.txt", "in/a.ini", "log.txt b.txt"},
		{"tool|meshes/m{cells}.msh|--output|u{cells}.dat", "meshes/m8.msh", "u8.dat"},
		{"go|run|.|{cells}", "main.go go.mod lib/step.go", "study.toml results/index.html .convstudy/a.sh"},
		{"sh|-c|awk -f e.awk < in.txt > out.txt; echo 1 / 2", "e.awk in.txt", "out.txt"},
		{"python|-m|solver", "solver/__main__.py", "solver/__pycache__/a.pyc"},
	} {
		files := strings.Fields(test.matters + " " + test.ignored)
		spec := Spec{Args: strings.Split(test.args, "|"), Dir: filepath.Join(t.TempDir(), "a[1]")}
		moved := Spec{Args: spec.Args, Dir: t.TempDir(), Timeout: 1}
		for _, name := range files {
			writeFile(t, spec.Dir, name, "old")
			writeFile(t, moved.Dir, name, "old")
		}
		if spec.Fingerprint() != moved.Fingerprint() {
			t.Errorf("%s: the folder or the timeout matters", test.args)
		}
		for i, name := range files {
			before := spec.Fingerprint()
			writeFile(t, spec.Dir, name, "new")
			if got, want := spec.Fingerprint() != before, i < len(strings.Fields(test.matters)); got != want {
				t.Errorf("%s: an edit of %s matters: %v; want %v", test.args, name, got, want)
			}
		}
	}
}

package examples

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/examples"
)

func TestEveryStudyFileIsListedOnceWithATitleAndComments(t *testing.T) {
	files, err := fs.Glob(examples.Files, "*/*.toml")
	for i, file := range files {
		files[i] = strings.TrimSuffix(path.Base(file), ".toml")
	}
	if slices.Sort(files); err != nil || !slices.Equal(files, slices.Sorted(slices.Values(Names()))) {
		t.Fatalf("the files are %v, and the list is %v (%v)", files, Names(), err)
	}
	for _, name := range Names() {
		example, _ := Find(name)
		if title, err := example.Title(); err != nil || title == "" || !strings.HasPrefix(example.Text, "# ") {
			t.Errorf("%s has the title %q (%v), and begins %.20q", name, title, err, example.Text)
		}
	}
}

func TestDirRestoresAChangedProgram(t *testing.T) {
	for _, variable := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
	example := Example{Name: "e", Files: []File{{"solver.py", []byte("print(1)")}}}
	for range 2 {
		dir, err := example.Dir()
		program := filepath.Join(dir, "solver.py")
		if content, _ := os.ReadFile(program); err != nil || string(content) != "print(1)" {
			t.Fatalf("got %q, %v", content, err)
		}
		if err := os.WriteFile(program, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

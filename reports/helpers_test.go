package reports

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeTo(tb testing.TB, dir string, run *record.Run, options Options) {
	tb.Helper()
	if err := Write(tb.Context(), dir, run, options); err != nil {
		tb.Fatal(err)
	}
}

// written returns a new folder with the run's reports in it.
func written(t *testing.T, run *record.Run, options Options) string {
	t.Helper()
	dir := t.TempDir()
	writeTo(t, dir, run, options)
	return dir
}

func read(dir, name string) string { return string(must(os.ReadFile(filepath.Join(dir, name)))) }

func put(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// listed returns the sorted paths in dir that match pattern, joined by spaces.
func listed(dir, pattern string) string {
	var names []string
	for _, path := range must(filepath.Glob(filepath.Join(dir, pattern))) {
		names = append(names, filepath.ToSlash(must(filepath.Rel(dir, path))))
	}
	return strings.Join(names, " ")
}

// squeezed makes text independent of alignment.
func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(squeezed(text), part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

func wantNone(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%.3000s", part, text)
		}
	}
}

// tool finds the first of the programs on PATH, or skips the test.
func tool(t *testing.T, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CONVSTUDY_REQUIRE_TOOLS") == "1" {
		t.Fatalf("%s is not on PATH, and CONVSTUDY_REQUIRE_TOOLS=1", names[0])
	}
	t.Skipf("%s is not on PATH", names[0])
	return ""
}

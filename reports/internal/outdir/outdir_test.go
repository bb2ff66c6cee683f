package outdir

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestNamesArePortableAndDistinct(t *testing.T) {
	names := NewNames("results.json")
	for _, c := range [][2]string{
		{"lqr", "lqr"}, {"LQR", "LQR-2"}, {"lqr-2", "lqr-2-2"}, {"Results.JSON", "Results.JSON-2"},
		{"lqr[r=0.5]", "lqr_r=0.5"}, {"../a/b", "_a_b"}, {`c:\d?.`, "c_d_"}, {"..", "unnamed"}, {"", "unnamed-2"},
		{".convstudy", "convstudy"}, {"nul.txt", "_nul.txt"}, {"COM1", "_COM1"}, {"=1+1", "1_1"}, {"-rf", "rf"},
		{"é", "é"}, {"e\u0301", "é-2"}, {"a" + strings.Repeat("θ", 200), "a" + strings.Repeat("θ", 39)},
	} {
		if got := names.Take("", c[0]); got != c[1] {
			t.Errorf("%q became %q, want %q", c[0], got, c[1])
		}
	}
}

func TestAKilledRunLeavesItsFilesKnown(t *testing.T) {
	root := t.TempDir()
	if err := errors.Join(Open(root).Put("s/a b.png", []byte("first")), Open(root).Put("s/a b.png", []byte("second"))); err != nil {
		t.Fatal(err)
	}
	halfWritten := os.WriteFile(filepath.Join(root, "s", ".convstudy-1.tmp"), nil, 0o666)
	if err := errors.Join(halfWritten, Open(root).Clear([]string{"s"}, nil)); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(filepath.Join(root, "s")); len(left) != 0 {
		t.Errorf("left %v", left)
	}
}

func TestADamagedManifestCostsNoFile(t *testing.T) {
	root := t.TempDir()
	dir := Open(root)
	err := errors.Join(dir.Put("a.csv", []byte("1")), os.WriteFile(dir.manifest.path, []byte("12 \"a.c"), 0o666), Open(root).Clear(nil, nil))
	if err != nil || !dir.exists("a.csv") {
		t.Errorf("a.csv is gone, or %v", err)
	}
}

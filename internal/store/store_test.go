package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(s Store, name string) (text string, err error) {
	err = s.Load(name, func(r io.Reader) error {
		data, err := io.ReadAll(r)
		text = string(data)
		return err
	})
	return text, err
}

func TestSaveLoadRemove(t *testing.T) {
	s := Open(t.TempDir())
	for i, want := range []string{"", "short", strings.Repeat("long", 100_000)} {
		must(t, s.Save("a/b", i == 1, atomicfile.Bytes([]byte(want))))
		if got, err := load(s, "a/b"); got != want || err != nil || !s.Has("a/b") {
			t.Errorf("loaded %d bytes, %v; want %d", len(got), err, len(want))
		}
	}
	s.Remove("a/b")
	if _, err := load(s, "a/b"); !errors.Is(err, fs.ErrNotExist) || s.Has("a/b") {
		t.Errorf("after Remove: %v", err)
	}
	if s.Save("../b", false, atomicfile.Bytes(nil)) == nil {
		t.Error("saved outside the store")
	}
}

func TestFailedSaveKeepsTheOldContent(t *testing.T) {
	s := Open(t.TempDir())
	must(t, s.Save("a", false, atomicfile.Bytes([]byte("old"))))
	err := s.Save("a", false, func(io.Writer) error { return io.ErrShortWrite })
	if got, _ := load(s, "a"); got != "old" || !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestEveryDamageIsFoundBeforeReading(t *testing.T) {
	s := Open(t.TempDir())
	must(t, s.Save("b", false, atomicfile.Bytes([]byte("content"))))
	must(t, s.Save("a", false, atomicfile.Bytes([]byte("content"))))
	whole, err := os.ReadFile(s.Path("a"))
	must(t, err)
	other, err := os.ReadFile(s.Path("b"))
	must(t, err)
	damaged := [][]byte{other, append(slices.Clone(whole), 0), slices.Concat(whole, whole)}
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 2
		damaged = append(damaged, flipped, whole[:i])
	}
	for _, data := range damaged {
		must(t, os.WriteFile(s.Path("a"), data, 0o666))
		if err := s.Load("a", func(io.Reader) error { return errors.New("read was called") }); !errors.Is(err, ErrDamaged) {
			t.Errorf("%q: %v", data, err)
		}
	}
	must(t, os.WriteFile(s.Path("a"), header(version+1, ""), 0o666))
	if _, err := load(s, "a"); !errors.Is(err, ErrNewer) {
		t.Errorf("a newer format: %v", err)
	}
}

func TestKeysTellPartsApart(t *testing.T) {
	seen := map[string]bool{}
	for _, parts := range [][]string{{}, {""}, {"", ""}, {"ab"}, {"a", "b"}, {"b", "a"}, {"a1:b"}, {"1:a1:b"}} {
		if seen[Key(parts...)] {
			t.Errorf("%q repeats a key", parts)
		}
		seen[Key(parts...)] = true
	}
}

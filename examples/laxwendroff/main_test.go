package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

const output = `lax-wendroff: order 2.0 (minimiser: the method's own)
upwind: order 1.0 (minimiser: closed form)
`

// In a module of its own, the program can import nothing internal.
func TestTheProgramWorksInAnotherModule(t *testing.T) {
	if testing.Short() {
		t.Skip("it links a program")
	}
	dir := t.TempDir()
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	source, err := os.ReadFile("main.go")
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "main.go"), source, 0o644); err != nil {
		t.Fatal(err)
	}
	var printed []byte
	for _, args := range [][]string{{"mod", "init", "example.com/scheme"}, {"work", "init", ".", root}, {"run", "-ldflags=-w", "."}} {
		command := exec.CommandContext(t.Context(), "go", args...)
		command.Dir, command.Env = dir, append(os.Environ(), "GOWORK="+filepath.Join(dir, "go.work"))
		if args[0] == "mod" {
			command.Env = append(command.Env, "GOWORK=off")
		}
		if printed, err = command.CombinedOutput(); err != nil {
			t.Fatalf("go %s: %v\n%s", args[0], err, printed)
		}
	}
	if string(printed) != output {
		t.Errorf("it prints\n%s", printed)
	}
}

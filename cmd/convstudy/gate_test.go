package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTheGateTurnsRedForAWrongSolver(t *testing.T) {
	t.Parallel()
	dir, path := t.TempDir(), filepath.Join(root, "solver", "internal", "grid", "grid.go")
	gate := []string{"run", "lqr", "--no-plots", "--baseline", filepath.Join(root, "scripts", "baseline.json")}
	start(t, dir, gate...).wantStatus(t, 0)

	// A step that is wrong by one part in ten thousand still meets the paper's orders.
	source, err := os.ReadFile(path)
	must(t, err)
	before, after, found := bytes.Cut(source, []byte("Dt: "))
	if !found {
		t.Fatalf("%s no longer sets the time step; spoil it where it is set", path)
	}
	wrong := filepath.Join(dir, "wrong.go")
	must(t, os.WriteFile(wrong, slices.Concat(before, []byte("Dt: 1.0001 * "), after), 0o600))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {path: wrong}})
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "overlay.json"), overlay, 0o600))
	printed, err := exec.Command("go", append([]string{"run", "-ldflags=-w", "-overlay", filepath.Join(dir, "overlay.json"), "."}, append(gate, "--out", dir)...)...).CombinedOutput()
	if err == nil || !strings.Contains(string(printed), "FAIL (baseline)") || !strings.Contains(string(printed), "exit status 1") {
		t.Errorf("%v\n%s", err, printed)
	}
}

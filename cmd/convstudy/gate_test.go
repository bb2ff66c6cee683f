package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheGateTurnsRedForAWrongSolver(t *testing.T) {
	dir, path := t.TempDir(), filepath.Join(root, "solver", "step.go")
	gate := []string{"all", "--no-plots", "--baseline", filepath.Join(root, "scripts", "baseline.json")}
	start(t, dir, gate...).wantStatus(t, 0)

	// A step that is wrong by one part in ten thousand still meets the paper's orders.
	source, err := os.ReadFile(path)
	must(t, err)
	wrong := filepath.Join(dir, "step.go")
	must(t, os.WriteFile(wrong, bytes.Replace(source, []byte("Minimum(g.Dt,"), []byte("Minimum(1.0001*g.Dt,"), 1), 0o600))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {path: wrong}})
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "overlay.json"), overlay, 0o600))
	printed, err := exec.Command("go", append([]string{"run", "-overlay", filepath.Join(dir, "overlay.json"), "."}, append(gate, "--out", dir)...)...).CombinedOutput()
	if err == nil || !strings.Contains(string(printed), "FAIL (baseline)") || !strings.Contains(string(printed), "exit status 1") {
		t.Errorf("%v\n%s", err, printed)
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
)

// Each table is made up from a known order. want is each series with its orders, or a part of the refusal.
var kindsOfTable = []struct {
	arguments string
	status    int
	want      string
}{
	{"depth.txt --ratio 2", 0, "depth: h 3.02 hu 2.99 hv 2.01"},
	{"depth.txt", 2, "--ratio"},
	{"depth.csv --ratio 2", 0, "depth: h 4.02 hu 3.98 hv 4.01"},
	{"depth.csv", 2, "--ratio"},
	{"bare-errors.dat --ratio 2", 0, "bare-errors: column 1 4.02 column 2 2.99"},
	{"bare-errors.dat", 2, "--ratio"},
	{"levels.dat --level 1", 0, "levels: column 2 2"},
	{"levels.dat", 2, "--level"},
	{"level-gaps.csv --level level --ratio 3", 0, "level-gaps: error 2"},
	{"methods.csv", 0, "methods euler: error 1; methods heun: error 2; methods rk4: error 4"},
	{"degrees.csv", 0, "degrees 1: L2 2; degrees 2: L2 3; degrees 3: L2 4"},
	{"degrees.csv --group degree --min-order 2.5", 1, "degrees 1: L2 2 fails; degrees 2: L2 3; degrees 3: L2 4"},
	{"two-keys.csv --group flux,degree", 0, "two-keys upwind 1: error 2; two-keys central 1: error 1; two-keys upwind 3: error 4; two-keys central 3: error 3"},
	{"stacked.txt", 0, "Linear elements: error 2; Quadratic elements: error 3"},
	{"two-words.txt --dim 2", 0, "two-words: L2 error 3 H1 error 2"},
	{"two-words-rates.txt --dim 2", 0, "two-words-rates: velocity L2 3 pressure L2 2"},
	{"tecplot.dat", 0, "tecplot: mass error 2 energy error 3"},
	{"zones.dat --values lift", 0, "hexahedra: lift 2 to 0.42, GCI 0.0006042; tetrahedra: lift 1 to 0.42, GCI 0.007862"},
	{"energy.csv", 0, "energy: rho 1 rho_u 2 rho_e 3"},
	{"fenced.md", 0, "fenced: column 2 2 column 3 1"},
	{"chinese.txt", 0, "chinese: 误差 2 最大误差 1"},
	{"russian.txt", 0, "russian: column 2 3 column 3 3 column 4 2"},
	{"transposed.md", 0, "transposed: L2 error 2 H1 error 1"},
	{"page.html", 0, "page: L^2 error 3 H^1 error 2"},
	{"workbook.xlsx", 0, "workbook: error 2"},
	{"two-sheets.xlsx --sheet Time", 0, "two-sheets: error 1"},
	{"two-sheets.xlsx", 2, `"Space", "Time" holds a table; choose one with --sheet`},
	{"norms.csv --order L2=2,H1=1 --min-order 0.9", 0, "norms: L2 2 H1 1"},
	{"norms.csv --order L2=2,H1=2", 1, "norms: L2 2 H1 1 fails"},
	{"norms.csv --min-order H1=1.5", 1, "norms: L2 2 H1 1 fails"},
	{"coarse-start.csv --order 2 --fit tail", 0, "coarse-start: error 2.84"},
	{"coarse-start.csv --order 2 --fit asymptotic", 0, "coarse-start: error 2.84"},
	{"coarse-start.csv --order 2 --finest 4", 0, "coarse-start: error 2"},
	{"two-grids.csv --values drag --assume-order 2", 0, "two-grids: drag NaN to 1.25, GCI 0.009569"},
	{"target.csv --values flux --target-error 1e-4", 0, "target: flux 2 to 3, GCI 0.0003254, h 0.004472"},
}

func TestKindsOfTable(t *testing.T) {
	for _, c := range kindsOfTable {
		t.Run(c.arguments, func(t *testing.T) {
			fit := exec.Command("convstudy", append([]string{"fit", "--json", "--no-plots", "--out", t.TempDir()}, strings.Fields(c.arguments)...)...)
			fit.Dir = filepath.Join(root, "internal", "table", "testdata", "kinds")
			var said strings.Builder
			fit.Stderr = &said
			printed, _ := fit.Output()
			if status := fit.ProcessState.ExitCode(); status != c.status || status == 2 && !strings.Contains(said.String(), c.want) {
				t.Fatalf("got status %d and %s", status, &said)
			}
			if c.status != 2 {
				if got := describeFits(t, printed); got != c.want {
					t.Errorf("got %q, want %q", got, c.want)
				}
			}
		})
	}
}

func describeFits(t *testing.T, results []byte) string {
	var run record.Run
	must(t, json.Unmarshal(results, &run))
	var all []string
	for _, study := range run.Studies {
		text := study.Name + ":"
		for _, e := range study.Orders {
			text += fmt.Sprintf(" %s %.3g", e.Name, e.Value.Order)
		}
		for _, v := range study.Richardson {
			if text += fmt.Sprintf(" %s %.3g to %.6g, GCI %.4g", v.Name, v.Value.Order, v.Value.Extrapolated, v.Value.GCI); v.Value.TargetH.Exists() {
				text += fmt.Sprintf(", h %.4g", v.Value.TargetH)
			}
		}
		for _, check := range study.Checks {
			if !check.Passed {
				text += " fails"
			}
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

package examples_test

import (
	"math"
	"os/exec"
	"testing"

	"github.com/convstudy/convstudy/internal/examples"
	"github.com/convstudy/convstudy/studies"
)

// orders has the order that theory gives each example's first error, where that is not 1.
var orders = map[string]float64{"burgers-weno": 5, "upwind3": 3, "weno-z": 5, "rod": 2, "freefem": 2, "heat": 2}

var programs = map[string]string{"rod": "python3", "freefem": "FreeFem++", "heat": "go"}

func TestEveryExampleShowsItsOrderWithNoWarning(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs every example")
	}
	for _, name := range examples.Names() {
		t.Run(name, func(t *testing.T) {
			if _, err := exec.LookPath(programs[name]); err != nil && programs[name] != "" {
				t.Skip(err)
			}
			study, err := studies.Load(name)
			if err != nil {
				t.Fatal(err)
			}
			if name == "air3d" {
				study.Meshes.AxisCells = study.Meshes.AxisCells[:3] // the last takes seconds
			}
			plan, err := studies.Prepare([]*studies.Study{study}, studies.Options{Warn: func(_, text string) { t.Error(text) }})
			if err != nil {
				t.Fatal(err)
			}
			run, err := plan.Run(t.Context())
			if err != nil || !run.Finished() || !run.Passed() {
				t.Fatalf("%v, %v", err, plan.Failures())
			}
			pairwise := run.Studies[0].Orders[0].Value.Pairwise
			if last, want := float64(pairwise[len(pairwise)-1]), max(1, orders[name]); !(math.Abs(last-want) < 0.25) {
				t.Errorf("the pairwise orders are %.3f, and should near %g", pairwise, want)
			}
		})
	}
}

package studies

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// Each file in testdata/faults invites a wrong number, and says what the right one is.
func tricky(t *testing.T, name string, changes ...string) *Study {
	s, err := Load("testdata/faults/" + name)
	must(t, err)
	return variant(t, s.file.Source.Text, changes...)
}

func warnings(study record.Study) (names []string) {
	for _, w := range study.NamedWarnings {
		names = append(names, w.Name)
	}
	return names
}

// solveOne returns the results of the study's finest mesh, and V at t = 0.
func solveOne(t *testing.T, s *Study, from ...float64) (record.Study, []float64) {
	p, err := PrepareSolve(s, Solve{Plot: Plot{Times: []float64{0}, From: from}, Keep: true}, Options{})
	must(t, err)
	results, err := p.Run(t.Context())
	must(t, err)
	if _, levels := p.Solution(); levels != nil {
		return results.Studies[0], levels[0].V
	}
	return results.Studies[0], nil
}

func TestTrickyStudiesHaveTheirRightErrors(t *testing.T) {
	for _, c := range []struct {
		study *Study
		error string
		want  []record.Number
	}{
		{tricky(t, "tie-tolerance-units"), "A.L2", []record.Number{0.02633, 0.01293, 0.006408}},
		{tricky(t, "tie-tolerance-units", "1e-12", "1e12"), "A.L2", []record.Number{0.02633, 0.01293, 0.006408}},
		{tricky(t, "tie-tolerance-discount"), "A.Linf", []record.Number{0.02995, 0.01500, 0.007506}},
		{tricky(t, "edge-warning-false"), "V.L2", []record.Number{0.02736, 0.01371, 0.006870}},
		{tricky(t, "angle-control-order", `"pi"]`, `"pi"]`+"\nperiodic = true", ", 80, 160", ""), "A.L2", []record.Number{0.08046, 0.04033}},
	} {
		got := run(t, Options{}, c.study)[0]
		if !slices.EqualFunc(column(got, c.error), c.want, func(a, b record.Number) bool { return near(a/b, 1, 5e-4) }) || len(got.Warnings) > 0 {
			t.Errorf("%s is %v, want %v; warnings %q", c.error, column(got, c.error), c.want, got.Warnings)
		}
	}
}

func TestTheDefaultStepFollowsFastChangeInTime(t *testing.T) {
	got, v := solveOne(t, tricky(t, "auto-step-aliases-time"))
	if math.Abs(v[0]+1) > 0.05 || len(got.Warnings) > 0 {
		t.Errorf("V = %g, with the warnings %q", v[0], got.Warnings)
	}
	if got, _ = solveOne(t, tricky(t, "auto-step-aliases-time", "[128]", "[128]\ndt_per_dx = 8")); !slices.Contains(warnings(got), warning.FastInTime) ||
		!strings.Contains(got.Warnings[0], "dt_per_dx") {
		t.Errorf("a step that is given earns %q", got.Warnings)
	}
}

func TestGrowthOutflowAndAnglesAreNamed(t *testing.T) {
	if got, _ := solveOne(t, tricky(t, "high-order-blows-up")); !strings.Contains(got.Failure, "unstable") && !slices.Contains(warnings(got), warning.Unstable) {
		t.Errorf("the failure is %q, and the warnings %q", got.Failure, got.Warnings)
	}
	if got, _ := solveOne(t, tricky(t, "edge-warning-missed")); !slices.Equal(warnings(got), []string{warning.Outflow}) {
		t.Errorf("the warnings are %q", got.Warnings)
	}
	if got := run(t, Options{}, tricky(t, "angle-control-order", ", 40, 80, 160", ""))[0]; !strings.Contains(strings.Join(got.Warnings, ""), "periodic = true") {
		t.Errorf("the warnings are %q", got.Warnings)
	}
}

func TestAControlThatAComparisonNamesIsFound(t *testing.T) {
	if _, v := solveOne(t, tricky(t, "isolated-control-missed")); slices.Max(v) != 0 {
		t.Errorf("V = %g", v)
	}
}

func TestAReferenceOfHigherOrderInflatesNothing(t *testing.T) {
	got := run(t, Options{}, tricky(t, "corrected-with-better-reference"))[0]
	if order := orderOf(got, "V.L2"); !near(order.Order, 1.008, 1e-3) || order.Corrected.Exists() && !near(order.Corrected, 1.008, 0.1) || len(got.Warnings) > 0 {
		t.Errorf("got %+v, with the warnings %q", order, got.Warnings)
	}
}

func TestErrorsThatLeapFailTheirCheck(t *testing.T) {
	if got := run(t, Options{}, tricky(t, "zigzag-passes"))[0]; got.Checks[0].Passed {
		t.Errorf("got %+v", got.Checks)
	}
}

func TestAPathMayStartPastASeam(t *testing.T) {
	solved, _ := solveOne(t, tricky(t, "start-on-periodic-axis"), 4)
	for _, got := range []record.Study{solved, run(t, Options{}, tricky(t, "start-on-periodic-axis", "[80]", "[80]\n[plot]\nfrom = 4\n[reference]\ncells = 160"))[0]} {
		if !near(got.Path.Cost, 1.6027, 1e-4) || !near(got.Path.Value, 1.6002, 1e-4) || math.Abs(got.Path.From[0]-(4-2*math.Pi)) > 1e-12 {
			t.Errorf("got %+v", got.Path)
		}
	}
}

func TestAnAllowedWarningIsRecordedAndNotTold(t *testing.T) {
	var told []string
	got := run(t, Options{Warn: func(_, text string) { told = append(told, text) }},
		variant(t, small, "horizon", "allow = 'CFL'\nhorizon", "dt_per_dx = 0.5", "dt_per_dx = 0.8", "tanh", "sinh"))[0]
	allowed := slices.IndexFunc(got.NamedWarnings, func(w record.Warning) bool { return w.Allowed })
	if allowed < 0 || got.NamedWarnings[allowed].Name != warning.CFL || !slices.Equal(told, slices.Delete(got.Warnings, allowed, allowed+1)) || len(told) == 0 {
		t.Errorf("told %q, recorded %+v", told, got.NamedWarnings)
	}
}

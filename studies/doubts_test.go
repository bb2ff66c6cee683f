package studies

import (
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// runAndListen also returns the warnings that were told, each after its study's name.
func runAndListen(t *testing.T, options Options, list ...*Study) (got []record.Study, told []string) {
	options.Warn = func(study, text string) { told = append(told, study+": "+text) }
	return run(t, options, list...), told
}

func TestDoubtfulStudiesAreWarnedOf(t *testing.T) {
	const cost, successive = `terminal = "0"`, "successive = true"
	for _, c := range []struct {
		name, words string
		changes     []string
	}{
		{warning.NotNested, "h = 0.1, 0.05, 0.025 the mesh", []string{smallExact, "cells = 250"}},
		{warning.NotNested, "leave the time step out", []string{smallExact, successive, "dt_per_dx = 0.5", "dt_per_dx = 0.45"}},
		{warning.CFL, "is 0.8", []string{"dt_per_dx = 0.5", "dt_per_dx = 0.8"}},
		{warning.UnevenRatios, "one ratio", []string{smallExact, successive, "0.025", "0.01"}},
		{warning.Outflow, `boundary = "exact"`, []string{smallExact, successive, cost, `terminal = "-x^2"`}},
		{warning.Seam, "cost.terminal jumps by 2", []string{smallExact, successive, "neumann", "periodic", cost, "terminal = 'x'"}},
		{warning.ExactSolution, "reference.value", []string{"tanh", "sinh"}},
		{warning.RoundOff, "(V.L2, V.L1)", []string{"horizon", "errors = ['V.L2', 'V.L1']\nhorizon", "r * (x^2 + a^2)", "0.1 + a^2", smallExact, "value = '(T - t)/10'"}},
		{warning.ControlStalled, "does not fall", []string{smallExact, smallExact + "\ncontrol = '1'"}},
		{warning.Unused, "terminal is not used", []string{smallExact, smallExact + "\nmanufactured = true"}},
		{warning.Unused, "move it under [cost]", []string{"r = 0.5", "r = 0.5\ndiscount = 0.1"}},
		{warning.Unused, "no node of h = 0.1,", []string{smallExact, successive, cost, cost + "\nexit = 'abs(x - 0.05) < 0.01'"}},
		{warning.Infinite, "of the 81 nodes", []string{"horizon = 1", "horizon = 'inf'", smallExact, "cells = 160", `dynamics = "a"`, "dynamics = '2*x + a'", cost, cost + "\nexit = 'abs(x) < 0.11'"}},
		{warning.Condition, "cost.exit is a number", []string{smallExact, successive, cost, cost + "\nexit = 'abs(x) - 0.5'"}},
		{warning.Condition, "measure.where is a number", []string{smallExact, smallExact + "\n[measure]\nwhere = 'abs(x) - 0.5'"}},
		// The line past a dirichlet end has no bend, so there the control of the diffusion is at its limit.
		{warning.ControlHeld, "A.L2 comes from the dirichlet ends", []string{"neumann", "dirichlet", "dt_per_dx = 0.5", "", "0.1, 0.05, 0.025", "0.5, 0.25",
			`dynamics = "a"`, "dynamics = '0'\ndiffusion = 'a^2'", "r * (x^2 + a^2)", "-a", cost, "terminal = 'x^2'", smallExact, "value = 'x^2 - (T - t)/8'"}},
		{warning.PathHeld, "widen", []string{smallExact, successive + "\n[plot]\nfrom = 0.9", `dynamics = "a"`, "dynamics = '1 + a/9'", "dt_per_dx = 0.5", ""}},
		{warning.ReferenceOrder, "solved by upwind", []string{"horizon", "scheme = 'weno5'\nhorizon", smallExact, "cells = 320\nscheme = 'upwind'"}},
	} {
		got, told := runAndListen(t, Options{}, variant(t, small, c.changes...))
		i := slices.Index(warnings(got[0]), c.name)
		if i < 0 || !strings.Contains(got[0].Warnings[i], c.words) || len(told) != len(got[0].Warnings) || told[i] != "s: "+got[0].Warnings[i] {
			t.Errorf("want [%s] %s; told %q, recorded %q", c.name, c.words, told, got[0].Warnings)
		}
	}
}

func TestSoundStudiesAreNotWarnedOf(t *testing.T) {
	for _, s := range []*Study{
		variant(t, small), variant(t, template),
		variant(t, small, "r = 0.5", "r = 'discount'\ndiscount = 0.5"),
		variant(t, small, "neumann", "dirichlet", smallExact, smallExact+"\n[measure]\nwhere = 'abs(x) < 1'"),
		// The errors are small beside the cost of a wall, but no round-off.
		variant(t, small, "horizon = 1", "horizon = 'inf'\nerrors = 'V.L2'", "r * (x^2 + a^2)", "1 + x", `terminal = "0"`, "terminal = 'x > 0 ? 1e15 : 0'\nexit = 'x > 0.91 || x < -0.99'",
			smallExact, "value = 'x > 0.91 ? 1e15 : (1 + x)^2/2'"),
		// The steps are not nested, but the last level needs no interpolation.
		variant(t, small, smallExact, "successive = true\n[measure]\nwhen = 'last'", "dt_per_dx = 0.5", "dt_per_dx = 0.45"),
		// A reference of lower order will do if it is fine enough.
		variant(t, transport, "horizon = 1", "horizon = 0.1\nerrors = 'V.L2'\nscheme = 'eno2'", "20, 40, 80", "10, 20, 40", transportExact, "reference = {cells = 4000, scheme = 'upwind'}"),
	} {
		if got := run(t, Options{}, s)[0]; len(got.Warnings) > 0 || got.Failure != "" {
			t.Errorf("got %q and the failure %q for\n%s", got.Warnings, got.Failure, got.Text)
		}
	}
}

func TestASchemeForAnotherProgramIsWarnedOf(t *testing.T) {
	if got := plan(t, Options{Schemes: []solver.Scheme{solver.WENO5}}, variant(t, "errors = 'e'\nmesh.cells = [2, 4]\ncommand.run = ['sh', '{cells}']")).entries[0].known; !slices.Equal(warnings(got), []string{warning.Unused}) {
		t.Errorf("got %q", got.Warnings)
	}
}

func TestAFormulaThatIsSingularAtTheFirstTimeIsToldToGiveItsLimit(t *testing.T) {
	for value, want := range map[string]bool{"value = 'x/sqrt(T - t)'": true, "value = 'sqrt(x)*t'": false, "value = 't == T ? 0 : x/sqrt(T - t)'": false} {
		result, _ := plan(t, Options{}, variant(t, small, "horizon", "errors = 'V.L2'\nhorizon", smallExact, value)).Run(t.Context())
		if failure := result.Studies[0].Failure; strings.Contains(failure, "t == T ? LIMIT") != want {
			t.Errorf("%s: got the failure %q", value, failure)
		}
	}
}

func TestAReferenceOfLowerOrderGivesNoCorrectedOrder(t *testing.T) {
	s := variant(t, transport, "let.c", "errors = 'V.L2'\nlet.c", transportExact, "reference.cells = 320")
	got, told := runAndListen(t, Options{Schemes: []solver.Scheme{solver.Upwind, solver.ENO2}}, s)
	if !orderOf(got[0], "V.L2").Corrected.Exists() || orderOf(got[1], "V.L2").Corrected.Exists() || !slices.Equal(warnings(got[1]), []string{warning.ReferenceOrder}) ||
		!strings.HasPrefix(told[0], "s: [reference-order] with eno2, ") {
		t.Errorf("got %+v and %+v, and was told %q", got[0].Orders, got[1].Orders, told)
	}
}

// Euler steps with central differences grow by about exp(T·Δt·π²/2), which only the coarse meshes show.
func TestAMeshThatOutgrowsItsBoundIsNamedWhicheverItIs(t *testing.T) {
	s := variant(t, transport, "let.c = 1", "let.c = 0\nerrors = 'V.L2'\nscheme = 'blend'", `"ssp2"`, `"euler"`, "20, 40, 80", "6, 40")
	if got := run(t, Options{}, s)[0]; !slices.Equal(warnings(got), []string{warning.Unstable}) || !strings.Contains(got.Warnings[0], "h = 0.333333") {
		t.Errorf("got %q, and the failure %q", got.Warnings, got.Failure)
	}
}

func TestASweepTellsAWarningOnceAndThenListsTheValues(t *testing.T) {
	swept, err := variant(t, small, "dt_per_dx = 0.5", "dt_per_dx = 'r'", smallExact, "successive = true").Sweep("r", []string{"0.5", "0.625", "5/6", "1"})
	must(t, err)
	got, told := runAndListen(t, Options{Schemes: []solver.Scheme{solver.Upwind, solver.LaxFriedrichs}}, swept...)
	if len(told) != 2 || !strings.HasPrefix(told[0], "s[r=0.625]: [cfl] the CFL") || !strings.HasPrefix(told[1], "s: [cfl] likewise with r = 0.833333, 1;") ||
		!slices.Equal(warnings(got[7]), []string{warning.CFL}) {
		t.Errorf("told %q, and recorded %q", told, got[7].Warnings)
	}
}

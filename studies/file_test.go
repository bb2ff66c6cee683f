package studies

import (
	"fmt"
	"strings"
	"testing"
)

func TestMistakesGetTheirLineAndACure(t *testing.T) {
	for _, c := range [][3]string{
		{"horizon =", "horizn =", `s.toml:2: unknown key "horizn"; did you mean "horizon"?`},
		{"horizon = 1\n", "", "s.toml: horizon: this key is missing"},
		{"horizon = 1", "horizon = 1,5", "s.toml:2: "},
		{"r = 0.5", "r = nan", `s.toml:5: let.r: "nan" is NaN; give a finite number`},
		{"horizon = 1", `horizon = "2*T"`, "s.toml:2: horizon: there is a cycle, T → T"},
		{"horizon = 1", "horizon = 1\nHorizon = 2", "s.toml:3: horizon: it is given twice"},
		{"r = 0.5", "r = 'q'\nq = '2*r'", "s.toml:6: let.q: there is a cycle, r → q → r"},
		{"r = 0.5", "r = 0.5\nunused = 'sinn(x)'", `s.toml:6: let.unused: unknown function "sinn"; did you mean "sin"?`},
		{"r = 0.5", "r = 0.5\nx = 1", "s.toml:9: state.name: the name x is also given on line 6"},
		{"r = 0.5", "r = 0.5\nT = 2", "s.toml:6: let.T: the name T is taken"},
		{"r = 0.5", "r = 0.5\nscheme = 'eno2'", "s.toml:6: let.scheme: under [let] this has no effect"},
		{`"neumann"`, `"nueman"`, `s.toml:10: state.boundary: unknown boundary "nueman"; did you mean "neumann"?`},
		{`"neumann"`, `neumann`, `s.toml:10: "boundary = neumann" is not TOML, since text and formulas need quotes; write boundary = "neumann"`},
		{"[-1, 1]", "[0, 2*pi] # angle", `write range = [0, "2*pi"]`},
		{"boundary = \"neumann\"\n", "", "s.toml:7: state.boundary: this key is missing"},
		{"[-1, 1]", "[1, -1]", "s.toml:9: state.range: it is [1 -1]"},
		{"[-1, 1]", "[0,5, 1]", "s.toml:9: state.range: it is [0 5 1]"},
		{"[-1, 1]", `[0, "1/0"]`, `s.toml:9: state.range: "1/0" is +Inf`},
		{`dynamics = "a"`, `dynamics = "2x"`, "s.toml:11: state.dynamics: "},
		{`dynamics = "a"`, `dynamics = ["a"]`, "s.toml:11: state.dynamics: this is a list"},
		{`terminal = "0"`, `terminal = "a"`, "s.toml:19: cost.terminal: it depends on the control a"},
		{`terminal = "0"`, "terminal = 0\nerrors = ['V.L1']", `s.toml:20: cost: unknown key "errors"; move it to the top`},
		{"0.1, 0.05", "0.3, 0.05", "s.toml:22: mesh.dx: dx = 0.3 does not divide the range of x"},
		{"0.1, 0.05", "0.05, 0.05", "s.toml:22: mesh.dx: the mesh dx = 0.05 is listed twice"},
		{"0.1, 0.05", "1e-300, 0.05", "which no machine holds"},
		{"0.1, 0.05", "1e-7, 0.05", "raise --max-updates"},
		{"0.1, 0.05", "1e-12, 0.05", "raise --max-memory"},
		{"dx = [0.1, 0.05, 0.025]", "cells = [10.5]", "s.toml:22: mesh.cells: 10.5 is not a count"},
		{"dt_per_dx = 0.5", "dt_per_dx = 1.25", "s.toml:23: mesh.dt_per_dx: the CFL number"},
		{smallExact, "dx = 0.025", "s.toml:26: reference.dx: the reference, dx = 0.025, is no finer than the mesh"},
		{smallExact, smallExact + "\nsuccessive = true", "s.toml:26: reference.value: there is more than one reference"},
		{smallExact, "", "s.toml:25: reference: there is nothing to measure"},
		{smallExact, smallExact + "\ngradient = ['x', 'x']", "s.toml:27: reference.gradient: the exact gradient needs one formula"},
		{smallExact, smallExact + "\n[[expect]]\nerror = 'V.L1'\norder = 1", `s.toml:27: expect: "V.L1" is checked but not measured`},
		{smallExact, smallExact + "\n[[expect]]\nerror = 'V.L2'", "s.toml:27: expect: the check is not clear"},
		{smallExact, smallExact + "\n[plot]\nfrom = [2]", "s.toml:28: plot.from: the start has x = 2, outside"},
		{"horizon = 1", "horizon = 1\nerrors = ['V.L3']", `s.toml:3: errors: unknown error "V.L3"`},
		{"horizon = 1", "horizon = " + strings.Repeat("[", 1000), "nest deeper than the limit"},
		{small, "# nothing", "s.toml: the file states nothing"},
	} {
		s, err := edited(t, small, c[0], c[1])
		var p *Plan
		if err == nil {
			p, err = Prepare([]*Study{s}, Options{MaxMemory: 8 << 30})
		}
		if err == nil {
			err = p.Check()
		}
		if !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%.40q: got %v, want %q", c[1], err, c[2])
		}
	}
}

// Saved work is keyed by all that decides the numbers, so equal keys show that two files mean the same.
func keysOf(t *testing.T, options Options, s *Study) (keys string) {
	for _, j := range plan(t, options, s).jobs {
		keys += j.Key + " "
	}
	return keys
}

func TestAFileAsPeopleWriteItMeansTheSame(t *testing.T) {
	want := keysOf(t, Options{}, variant(t, small))
	for _, changes := range [][]string{
		{"[[state]]", "[[State]]", "boundary", "BOUNDARY", "neumann", " Neumann", "[mesh]", "[Mesh]"},
		{"[-1, 1]", "[−1,\u00a01]", "horizon = 1", "horizon\u2009=\u00a01.", "T - t", "T\u00a0− t", `"neumann"`, "“neumann”"},
		{"r = 0.5", "ρ = .5\nr = 'ρ'"}, {"r = 0.5", "r = 5D-1"}, {"title", "```toml\ntitle", smallExact, smallExact + "\n```", "neumann", "ｎeumann"},
		{"horizon = 1", "horizon = 'T'", "r = 0.5", "r = 'T/2'\nT = 1"},
		{"x^2 + a^2", "x.^2 + a**2", "tanh", "np.tanh"}, {"0.1, 0.05, 0.025", "0.025, '1/10',\n 0.05,"}, {"dx = [0.1, 0.05, 0.025]", "cells = [80, 20, 40]"},
		{"[[control]]", "[control]", `terminal = "0"`, "terminal = 0"}, {"dt_per_dx = 0.5\n", ""}, {"Small", "Other # [ “words” ]"},
		{"horizon = 1", "horizon = 1\nerrors = ['v.l2', 'A.L2', 'V.L2']", smallExact, smallExact + "\nmanufactured = False"},
	} {
		if keysOf(t, Options{}, variant(t, small, changes...)) != want {
			t.Errorf("%q changed the study", changes)
		}
	}
}

func TestAllThatDecidesTheNumbersChangesTheKey(t *testing.T) {
	seen := map[string]bool{keysOf(t, Options{}, variant(t, small)): true, keysOf(t, Options{Minimiser: "search"}, variant(t, small)): true}
	for _, change := range [][]string{
		{"r = 0.5", "r = 0.5000001"}, {"neumann", "exact"}, {"horizon = 1", "horizon = 0.999"}, {`dynamics = "a"`, `dynamics = "-a"`},
		{`terminal = "0"`, `terminal = "1"`}, {"[-1, 1]\n\n[cost]", "[-1, 0.9]\n[cost]"}, {"range = [-1, 1]\n\n[cost]", "values = [-1, 1]\n[cost]"},
		{"[-1, 1]", "[0, 2]"}, {"dt_per_dx = 0.5", "dt_per_dx = 0.25"}, {"tanh", "sinh"}, {smallExact, smallExact + "\ncontrol = 'x'"},
		{smallExact, smallExact + "\ngradient = 'x'"}, {smallExact, smallExact + "\nmanufactured = true"}, {"horizon", "scheme = 'eno2'\nhorizon"},
		{"horizon", "errors = 'V.L1'\nhorizon"}, {"horizon", "control_radius = 0.5\nhorizon"}, {smallExact, "dx = 0.005"},
		{smallExact, "dx = 0.005\nscheme = 'weno5'"}, {smallExact, "successive = true"},
	} {
		keys := keysOf(t, Options{}, variant(t, small, change...))
		if seen[keys] {
			t.Errorf("%q has the keys of another study", change)
		}
		seen[keys] = true
	}
}

func TestALongChainOfNamesIsReadOnce(t *testing.T) {
	chain := "r0 = 'x'\n"
	for i := range 300 {
		chain += fmt.Sprintf("r%d = '(r%d + r%[2]d)/2'\n", i+1, i)
	}
	got := run(t, Options{}, variant(t, small, "r = 0.5", chain+"r = 0.5", "(x^2", "(r300^2"), load(t, "lqr"))
	if a, b := column(got[0], "V.L2")[0], column(got[1], "V.L2")[0]; !near(a, b, 1e-12) {
		t.Errorf("got %g, want %g", a, b)
	}
}

func TestFormulasPastTheLimitsAreRefusedHoweverTheyAreSplit(t *testing.T) {
	for want, c := range map[string]struct{ names, terms int }{"limit of 30000": {100, 200}, "limit of 5000": {6000, 0}} {
		var lets strings.Builder
		for i := range c.names {
			fmt.Fprintf(&lets, "q%d = 'x%s'\n", i, strings.Repeat("+x", c.terms))
		}
		if _, err := edited(t, small, "r = 0.5", lets.String()+"r = 0.5"); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%d names of %d terms: got %v", c.names, c.terms, err)
		}
	}
}

func FuzzStudyFile(f *testing.F) {
	for _, name := range []string{"lqr", "obstacle", "sparse-exact", "eikonal", "manufactured-game", "nonconvex", "reach-avoid", "time-step", "upwind3", "wall", "consumption"} {
		f.Add(load(f, name).file.Source.Text)
	}
	f.Add(template)
	f.Add("errors = 'e'\nlet.n = 2\nmesh.cells = [1, 2]\ncommand = {run = ['true', '{cells}', '{n}'], timeout = '1s'}")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := edited(t, text)
		if err == nil && !s.file.Outside {
			var p *Plan
			if p, err = Prepare([]*Study{s}, Options{Threads: 1, MaxUpdates: 2e4}); err == nil && p.Check() == nil {
				_, err = p.Run(t.Context())
			}
		}
		if err != nil && !strings.HasPrefix(err.Error(), "s.toml") {
			t.Errorf("the message does not name the file: %v", err)
		}
	})
}

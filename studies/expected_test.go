package studies

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

func near(got, want record.Number, tolerance float64) bool {
	return math.Abs(float64(got-want)) <= tolerance
}

func TestErrorsMatchAnIndependentSolver(t *testing.T) {
	var expected map[string]struct {
		H      []record.Number
		Errors map[string][]record.Number
	}
	text, err := os.ReadFile("testdata/expected.json")
	must(t, err)
	if must(t, json.Unmarshal(text, &expected)); len(expected) != 10 {
		t.Fatalf("there are figures for %d studies", len(expected))
	}
	for name, want := range expected {
		if testing.Short() && strings.HasPrefix(name, "obstacle-") {
			continue
		}
		got := run(t, Options{Warn: func(study, text string) { t.Errorf("%s is right, and is warned of: %s", study, text) }}, load(t, name))[0]
		if !slices.Equal(got.H, want.H) || slices.ContainsFunc(got.Checks, func(c record.Check) bool { return !c.Passed }) {
			t.Fatalf("%s: h = %v, checks %+v, failure %q", name, got.H, got.Checks, got.Failure)
		}
		for e, figures := range want.Errors {
			for i, figure := range figures {
				if !near(column(got, e)[i]/figure, 1, 1e-7) {
					t.Errorf("%s %s at h = %g: got %.10g, want %.10g", name, e, got.H[i], column(got, e)[i], figure)
				}
			}
		}
		if corrected, known := map[string]record.Number{"obstacle": 0.822, "sparse": 0.307}[name]; known && !near(orderOf(got, "V.L2").Corrected, corrected, 5e-4) {
			t.Errorf("%s: the corrected order is %g", name, orderOf(got, "V.L2").Corrected)
		}
	}
}

func TestHighOrderSchemesAreAsAccurateAsToolboxLS(t *testing.T) {
	toolbox := [][]record.Number{
		{4.4955e-4, 1.1214e-4, 2.7910e-5, 6.9561e-6}, {2.7992e-5, 3.2731e-6, 3.9477e-7, 4.8427e-8}, {1.6208e-6, 1.2852e-7, 1.4305e-8, 1.7365e-9},
	}
	got := run(t, Options{Schemes: []solver.Scheme{solver.ENO2, solver.ENO3, solver.WENO5}, TargetError: 1e-8}, load(t, "burgers"))
	for i, study := range got {
		t.Log(study.Scheme, column(study, "V.L2"))
		for row, e := range column(study, "V.L2") {
			if !(e <= 1.1*toolbox[i][row]) || !(study.Meshes[row].ProcessorSeconds > 0) {
				t.Errorf("%s at h = %g: the error is %g, in %g s", study.Scheme, study.H[row], e, study.Meshes[row].ProcessorSeconds)
			}
		}
	}
	// Only the finest mesh of weno5 reaches the target.
	if choice, _ := got[2].Cheapest.Get("V.L2"); choice.H != 0.00625 || choice.Estimated {
		t.Errorf("the cheapest is %+v", choice)
	}
}

func TestTheMeshForATargetErrorAllowsForAnInexactReference(t *testing.T) {
	got := run(t, Options{TargetError: 5e-4}, variant(t, small))
	for _, reference := range []string{"successive = true", "dx = 0.0125"} {
		inexact := run(t, Options{TargetError: 5e-4}, variant(t, small, smallExact, reference, "0.1,", "0.2, 0.1,"))[0]
		if h, want := orderOf(inexact, "V.L2").TargetH, orderOf(got[0], "V.L2").TargetH; !near(h/want, 1, 0.15) {
			t.Errorf("%s: h = %g, and against the exact solution %g", reference, h, want)
		}
	}
}

func TestTheRegulatorKeepsItsErrorsUnderEveryMinimiser(t *testing.T) {
	s := load(t, "lqr")
	s.Meshes.Dx = []float64{0.25, 0.125}
	want := run(t, Options{}, s)[0]
	for _, minimiser := range []solver.Minimiser{solver.Search, solver.LBFGS} {
		if testing.Short() && minimiser == solver.LBFGS {
			continue
		}
		got := run(t, Options{Minimiser: minimiser}, s)[0]
		for _, entry := range want.Orders {
			if order := orderOf(got, entry.Name).Order; !near(order, entry.Value.Order, 1e-4) || got.Minimiser != string(minimiser) {
				t.Errorf("%s by %s: the order is %g, want %g", entry.Name, got.Minimiser, order, entry.Value.Order)
			}
		}
	}
}

func TestThePeriodicGridHalvesTheOrderOfTheControl(t *testing.T) {
	got := run(t, Options{}, variant(t, load(t, "lqr").file.Source.Text, `"wrap"`, `"periodic"`))[0]
	if order := orderOf(got, "A.L2").Order; !near(order, 0.51, 0.005) {
		t.Errorf("the order is %g", order)
	}
}

func TestADerivedGradientAndControlEqualTheGivenOnes(t *testing.T) {
	given := load(t, "lqr")
	both := run(t, Options{}, given, variant(t, given.file.Source.Text, "\ncontrol =", "\n#", "\ngradient =", "\n#"))
	for _, entry := range both[0].Errors {
		if !slices.EqualFunc(entry.Value, column(both[1], entry.Name), func(a, b record.Number) bool { return near(a/b, 1, 1e-9) }) {
			t.Errorf("%s: %v against %v", entry.Name, entry.Value, column(both[1], entry.Name))
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	list := []*Study{load(t, "sparse"), variant(t, load(t, "obstacle").file.Source.Text, "horizon = 1", "horizon = 0.02", "0.04, 0.02]", "0.04, 0.008]", "dx = 0.01", "dx = 0.005")}
	one, five := run(t, Options{Threads: 1}, list...), run(t, Options{Threads: 5}, list...)
	for i := range one {
		if !reflect.DeepEqual(one[i].Errors, five[i].Errors) || !sameSnapshots(t, one[i], five[i]) {
			t.Errorf("%s: %v against %v", one[i].Name, one[i].Errors, five[i].Errors)
		}
	}
}

func TestSixStatesAndSixControlsConverge(t *testing.T) {
	text, squares, controls := "horizon = 0.1\nerrors = ['V.Linf']\nmesh = {cells = [2, 4], dt_per_dx = 0.05}\n", "0", "0"
	for _, k := range strings.Split("123456", "") {
		text += "[[state]]\nname = 'x" + k + "'\nrange = [-1, 1]\nboundary = 'exact'\ndynamics = 'a" + k + "'\n[[control]]\nname = 'a" + k + "'\nrange = [-1, 1]\n"
		squares, controls = squares+" + x"+k+"^2/2", controls+" + a"+k+"^2/2"
	}
	got := run(t, Options{}, variant(t, text+"[cost]\nrunning = '"+squares+" + "+controls+"'\nterminal = '"+squares+"'\n[reference]\nvalue = '"+squares+"'"))[0]
	// The error of each axis starts at the rate Δx·|x|/2 − Δx²/8, which at x = 1 is 3/8 and 7/32.
	if errors := column(got, "V.Linf"); !near(errors[0], 6*0.1*3/8, 0.02) || !near(errors[1], 6*0.1*7/32, 0.02) {
		t.Errorf("got %v, %s", errors, got.Failure)
	}
}

func BenchmarkStudies(b *testing.B) {
	for _, name := range Catalogue() {
		b.Run(name, func(b *testing.B) {
			s := load(b, name)
			for b.Loop() {
				run(b, Options{}, s)
			}
		})
	}
}

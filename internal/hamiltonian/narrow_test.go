package hamiltonian

import (
	"math"
	"testing"
)

// Each cost is 1 or more, except for a few controls at which it is 0.
func TestIsolatedControlsAreFoundOrWarnedOf(t *testing.T) {
	const found, warned = false, true
	sites := []site{{x: []float64{0.123, 0.7}}, {x: []float64{-0.77, 1.1}}}
	for i := range sites {
		sites[i].minus, sites[i].plus = []float64{0, 0}, []float64{0, 0}
	}
	for _, c := range []struct {
		running  string
		controls int
		outcome  bool
	}{
		{"a == 0.3 ? 0 : 1 + a^2", 1, found},
		{"a != 0.3 ? 1 + a^2 : 0", 1, found},
		{"(1 + a^2)*(a != p)", 1, found},
		{"3*a - 1 == p ? 0 : 1", 1, found},
		{"a^2 == q/2 ? 0 : 1", 1, found},
		{"abs(a - p/3) < 1e-6 ? 0 : 1 + a^2", 1, found},
		{"a > 0.3001 && a < 0.3002 ? 0 : 1", 1, found},
		{"0.3001 < a < 0.3002 ? 0 : 1", 1, found},
		{"min(1, 1e5*abs(a - p))", 1, found},
		{"min(1 + a^2, 1e6*abs(a - p))", 1, found},
		{"-max(-1 - a^4, -1e12*(a - 0.3137)^2)", 1, found},
		{"abs(sign(a - 0.3))", 1, found},
		{"floor(1e4*a) == 3001 ? 0 : 1", 1, found},
		{"1 + a^2 - (1 + a^2)*exp(-((a - p)/1e-5)^2)", 1, found},
		{"a == 0.3 && b == p ? 0 : 1", 2, found},
		{"(a == 0.3 ? 0 : 1) + (a - b)^2", 2, found},
		{"sin(a) == 0.3 ? 0 : 1", 1, warned},
		{"abs(a^3 + a - p) < 1e-6 ? 0 : 1", 1, warned},
		{"a + b == 0.3 ? 0 : 1", 2, warned},
		{"hypot(a - 0.3, b - p) < 1e-4 ? 0 : 1", 2, warned},
	} {
		p := example{dynamics: []string{1: "a", "a; b"}[c.controls], running: c.running, ranges: box2[:c.controls]}.problem(t, Auto)
		if got := len(Analyse(p).MayMiss()) > 0; got != c.outcome {
			t.Errorf("%s: warned is %v", c.running, got)
		}
		least, controls := minimise(p, sites)
		for i := range sites {
			if c.outcome == found && !(math.Abs(least[i]) < 1e-9) {
				t.Errorf("%s at %v: got %g at %v", c.running, sites[i].x, least[i], controls[i])
			}
		}
	}
}

func TestAWideComparisonEarnsNoWarning(t *testing.T) {
	for _, running := range []string{"sin(a) > 0.3 ? 1 : a^2", "hypot(a, b) < 0.5 ? 0 : 1", "a*b > p ? a : b", "a + b > 5 ? 1 : a^4", "a^3 > 0.9 ? 1e6 : a"} {
		if missed := Analyse(example{dynamics: "a; b", running: running, ranges: box2}.problem(t, Auto)).MayMiss(); missed != nil {
			t.Errorf("%s: warned of %v", running, missed)
		}
	}
}

// Each has a well that lies within two coarse cells of a higher one.
func TestACoarseScanHidesNoWell(t *testing.T) {
	for _, c := range []struct {
		example
		site
	}{
		{example{dynamics: "cos(1.5*p + atan(tan(a)/2)); sin(1.5*p + atan(tan(a)/2)); tan(a)", running: "a^2/10", ranges: spans(-0.6, 0.6)},
			site{x: []float64{0.19937}, minus: []float64{-0.01699, -1.11479, 0.57058}, plus: []float64{1.52773, 0.00741, 1.13287}}},
		{example{dynamics: "cos(a) + p/2; sin(a) + q/3", running: "0", ranges: spans(-3, 3)},
			site{x: []float64{-1.9979, 0.33729}, minus: []float64{-0.53633, 0}, plus: []float64{1.61415, 0}}},
		{example{dynamics: "a", running: "(a^2 - q)^2", ranges: spans(-2, 2)}, site{x: []float64{0, 0.0008}, minus: []float64{0}, plus: []float64{0}}},
	} {
		p := c.problem(t, Search)
		h := Analyse(p)
		h.terms[0].(*numerical).coarse = true
		least, controls := minimiseBy(h, p, []site{c.site})
		newOracle(p).check(t, c.site, least[0], controls[0])
	}
}

func TestOnlyGentleFormulasGetACoarseScan(t *testing.T) {
	for running, want := range map[string]bool{
		"exp(cos(a - 3*q))": true, "log(5 + a*q)": true, "sin(20*a*q)": false, "exp(-(20*(a - q))^2)": false,
		"exp(abs(a - q))": false, "log(2.01 + a*q)": false, "1/(0.001 + (a - q)^2)": false, "tanh(20*(a - q))": false,
	} {
		if got := Analyse(example{dynamics: "a; a", running: running, ranges: interval}.problem(t, Auto)).terms[0].(*numerical).coarse; got != want {
			t.Errorf("%s: coarse is %v", running, got)
		}
	}
}

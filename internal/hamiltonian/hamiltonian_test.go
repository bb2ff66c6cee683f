package hamiltonian

import (
	"flag"
	"math"
	"strings"
	"testing"
)

var siteCount = flag.Int("sites", 40, "random sites for each example")

const closed, search = "closed form", "search"

var examples = []example{
	{dynamics: "p", running: "q", methods: "none"},
	{dynamics: "a", running: "a^2/2 + p", ranges: spans(-1, 1), methods: closed},
	{dynamics: "-2*a", running: "abs(a)", ranges: spans(-1, 1), methods: closed},
	{dynamics: "a", running: "0.3*abs(a) + a*a", ranges: spans(-0.4, 0.4), methods: closed},
	{dynamics: "p + q*a", running: "r^2*a^2 + s*a", ranges: spans(-1, 2), methods: closed},
	{dynamics: "p + q*a", running: "r^2*a^2 + s*a + abs(u*a)", ranges: spans(-1.5, 0.5), methods: closed},
	{dynamics: "p + q*a", running: "r*a^2 + s*a + u*abs(a) + w", ranges: spans(-1, 2), methods: closed},
	{dynamics: "p + q*a", running: "r*a^2 + s*a + u*abs(a)", ranges: spans(0.25, 2), methods: closed},
	{dynamics: "(a - p)*(q + 3)/3", running: "(a - s)^2*exp(r) + max(a, 0) + sqrt(a^2) + (a < 0 ? -a : 2*a) + a*sign(a)", ranges: spans(-1, 1), methods: closed},
	{dynamics: "p", running: "(a - q)^2", ranges: spans(-1, 1), methods: closed},
	{dynamics: "p*b + u; a", running: "(a + b)^2 + (a - b)^2 + hypot(a, b)^2*q", ranges: spans(-1, 1, -2, 0.5), methods: closed},
	{dynamics: "a; b; c", running: "p > 0 ? a^2 + b^2 + c^2 : abs(a) + b", ranges: spans(-1, 1, -1, 1, -1, 1), methods: closed},
	{dynamics: "b; a; 2*c", running: "a^2 + 2*b^2 + 3*c^2", ranges: spans(-1, 1, -0.2, 0.2, -1, 1), methods: closed},
	{dynamics: "a; b; 2*c", running: "abs(a)/2", ranges: spans(-1, 1, -0.2, 0.2, -1, 1), methods: closed},
	{dynamics: "a", running: "a^2", ranges: spans(-2, 2), radius: 0.3, methods: closed},
	{dynamics: "p*b; a", running: "q^2*(a^2 + b^2) + r", ranges: spans(-1, 1, -1, 1), radius: 0.8, methods: closed},
	{dynamics: "a; b", running: "0", ranges: spans(-1, 1, -1, 1), radius: 1, methods: closed},
	{dynamics: "p + a*q", running: "r*sin(a)", ranges: spans(-1, 2), values: [][]float64{{2, -1, 0.5}}, methods: "enumeration"},
	{dynamics: "a*b + p", running: "b^2*(2 + a) + q*a", ranges: spans(-1, 1, -1, 1), values: [][]float64{{-1, 0, 1}}, methods: closed + " + enumeration"},
	{dynamics: "a; b", running: "p*a", ranges: spans(-1, 1, -1, 1), values: [][]float64{{-1, 0, 1}, {-1, 0, 1}}, radius: 1, methods: "enumeration"},
	{dynamics: "a; b", running: "p*b", ranges: spans(-1, 1, -1, 1), values: [][]float64{{-1, 0.5, 1}}, radius: 1, methods: "enumeration + " + search},
	{dynamics: "cos(a) + p/2; sin(a)", running: "q*a/10", ranges: spans(-math.Pi, math.Pi), methods: search},
	{dynamics: "a + p", running: "(a^2 - 1)^2 + q*a/100", ranges: spans(-2, 2), methods: search},
	{dynamics: "a; p*a + q", running: "a^2 + r*abs(a)", ranges: spans(-1, 1), methods: search},
	{dynamics: "a/10", running: "sin(40*a + p) + q*a/100", ranges: spans(-2, 2), methods: search},
	{dynamics: "a", running: "a^2 + (a != 0 ? abs(p)/10 : 0)", ranges: spans(-1, 1.3), methods: search},
	{dynamics: "a", running: "sqrt(abs(a))*abs(p)", ranges: spans(-1, 1), methods: search},
	{dynamics: "a + p; b", running: "a^2 + b^2 + 0.95*q*a*b + abs(r*a)", ranges: spans(-1, 1, -1, 2), methods: search},
	{dynamics: "a + b + p; a - q*b", running: "abs(a - r*b) + s*a*b", ranges: spans(-1, 1, -1, 1), methods: search},
	{dynamics: "a + p/2; b + q/2", running: "r*a", ranges: spans(-1, 0.5, 0.1, 1), radius: 1, methods: search},
	{dynamics: "a*cos(b); a*sin(b)", running: "a^2*abs(p)", ranges: spans(0, 1, -math.Pi, math.Pi), methods: search},
	{dynamics: "a + c; b - c", running: "a^2 + b^2 + abs(c) + p*a*b/2", ranges: spans(-1, 1, -1, 1, -1, 1), methods: search},
}

func TestMinimisersAgreeWithBruteForce(t *testing.T) {
	for i, e := range examples {
		t.Run(e.dynamics+" | "+e.running, func(t *testing.T) {
			t.Parallel()
			if got := Analyse(e.problem(t, Auto)).Methods(); got != e.methods {
				t.Errorf("minimised by %s, want %s", got, e.methods)
			}
			methods, sites := []Method{Auto}, randomSites(uint64(i), *siteCount)
			if strings.Contains(e.methods, closed) {
				methods = append(methods, Search)
			}
			// L-BFGS is local, so it is held to the problems that are convex between the kinks.
			if strings.Contains(e.methods, closed) && e.radius == 0 {
				methods = append(methods, LBFGS)
			}
			var bounds []float64
			for _, s := range sites {
				bounds = append(bounds, bruteForce(e.problem(t, Auto), s))
			}
			for _, method := range methods {
				p := e.problem(t, method)
				least, controls := minimise(p, sites)
				for n, s := range sites {
					// The control attains the minimum, so it is not too low; nor does brute force find a lower one.
					attained := s.h(p, controls[n])
					if !allowed(p, controls[n], 1e-12) || !(math.Abs(attained-least[n]) <= 5*Tie) || least[n] > bounds[n]+1e-9 {
						t.Fatalf("method %d at %+v: min %.12g, H(%v) = %.12g, brute force %.12g", method, s, least[n], controls[n], attained, bounds[n])
					}
				}
			}
		})
	}
}

func TestTiesTakeTheShortestThenTheSmallestControl(t *testing.T) {
	unit, square := spans(-1, 1), spans(-1, 1, -1, 1)
	for _, c := range []struct {
		example
		minus, plus float64
		want        []float64
	}{
		{example{dynamics: "a", running: "a^2", ranges: unit}, 2, -2, []float64{-1}}, // the paper's remark
		{example{dynamics: "a", running: "a^2", ranges: unit}, 1, -1 - 1e-12, []float64{-0.5}},
		{example{dynamics: "a", running: "a^2", ranges: unit}, 1, -1 - 1e-7, []float64{0.5}},
		{example{dynamics: "a", running: "abs(a)", ranges: unit}, 1 + 1e-12, 1, []float64{0}},
		{example{dynamics: "a", running: "abs(a)", ranges: unit}, 1 + 1e-7, 1, []float64{-1}},
		{example{dynamics: "a", running: "0", ranges: spans(0.5, 2)}, 0, 0, []float64{0.5}},
		{example{dynamics: "a + 0.5", running: "0", ranges: unit}, -1, 0, []float64{0}},
		{example{dynamics: "a", running: "(a^2 - 1)^2", ranges: spans(-2, 2)}, 0, 0, []float64{-1}},
		{example{dynamics: "a", running: "0", ranges: spans(-1, 2), values: [][]float64{{2, 1, -1}}}, 0, -1e-10, []float64{-1}},
		{example{dynamics: "a; b", running: "0", ranges: square, radius: 1}, 1, -1, []float64{-math.Sqrt(0.5), -math.Sqrt(0.5)}},
		{example{dynamics: "a; b", running: "a*b", ranges: square}, 0, 0, []float64{-1, 1}},
	} {
		for _, method := range []Method{Auto, Search} {
			s := site{make([]float64, 6), []float64{c.minus, c.minus}, []float64{c.plus, c.plus}}
			_, got := minimise(c.problem(t, method), []site{s})
			for j := range c.want {
				if !(math.Abs(got[0][j]-c.want[j]) < 1e-6) {
					t.Errorf("%+v, method %d: got %v", c, method, got[0])
				}
			}
		}
	}
}

func TestACoefficientThatIsNotFiniteShows(t *testing.T) {
	s := site{[]float64{-1}, []float64{1, 1}, []float64{1, 1}}
	for _, e := range []example{
		{dynamics: "a*sqrt(p)", running: "a^2"}, {dynamics: "a + sqrt(p)", running: "a^2"}, {dynamics: "a", running: "a^2/(p + 1)"},
		{dynamics: "a", running: "abs(a)*log(p)"}, {dynamics: "a", running: "sqrt(a + 0.5)"}, {dynamics: "sqrt(p)", running: "a^2"},
		{dynamics: "a", running: "sqrt(a)", values: [][]float64{{-1, 1}}},
	} {
		e.ranges = spans(-1, 1)
		for _, method := range []Method{Auto, Search, LBFGS} {
			if least, _ := minimise(e.problem(t, method), []site{s}); least[0]-least[0] == 0 {
				t.Errorf("%+v, method %d: got %g", e, method, least[0])
			}
		}
	}
}

func BenchmarkMinimiser(b *testing.B) {
	sites := randomSites(1, 256)
	for method, name := range []string{"closed", "search", "lbfgs"} {
		b.Run(name, func(b *testing.B) {
			minimum := Analyse(example{dynamics: "a", running: "(p^2 + a^2)/2", ranges: spans(-1, 1)}.problem(b, Method(method))).Minimum(testDt, testDx)
			add, row, out := minimum.New(), rowOf(sites, minimum.Coefficients), make([]float64, len(sites))
			for b.Loop() {
				add(out, Zeros, row)
			}
			b.ReportMetric(float64(b.N*len(sites))/b.Elapsed().Seconds(), "nodes/s")
		})
	}
}

package hamiltonian

import (
	"flag"
	"math"
	"strings"
	"testing"
)

var siteCount = flag.Int("sites", 40, "random sites for each example")

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		*siteCount, *exampleCount = 12, 8
	}
	m.Run()
}

const closed, search, finite = byClosedForm, bySearch, byEnumeration

func radius(letters string, radius float64) map[string]float64 {
	return map[string]float64{letters: radius}
}

var interval, box2, box3 = spans(-1, 1), spans(-1, 1, -1, 1), spans(-1, 1, -1, 1, -1, 1)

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
	{dynamics: "a", running: "a^2", ranges: spans(-2, 2), balls: radius("a", 0.3), methods: closed},
	{dynamics: "p*b; a", running: "q^2*(a^2 + b^2) + r", ranges: spans(-1, 1, -1, 1), balls: radius("ab", 0.8), methods: closed},
	{dynamics: "a; b", running: "0", ranges: spans(-1, 1, -1, 1), balls: radius("ab", 1), methods: closed},
	{dynamics: "p + a*q", running: "r*sin(a)", ranges: spans(-1, 2), values: [][]float64{{2, -1, 0.5}}, methods: finite},
	{dynamics: "a*b + p", running: "b^2*(2 + a) + q*a", ranges: spans(-1, 1, -1, 1), values: [][]float64{{-1, 0, 1}}, methods: closed + " + " + finite},
	{dynamics: "a; b", running: "p*a", ranges: spans(-1, 1, -1, 1), values: [][]float64{{-1, 0, 1}, {-1, 0, 1}}, balls: radius("ab", 1), methods: finite},
	{dynamics: "a; b", running: "p*b", ranges: spans(-1, 1, -1, 1), values: [][]float64{{-1, 0.5, 1}}, balls: radius("ab", 1), methods: closed + " + " + finite},
	{dynamics: "cos(a) + p/2; sin(a)", running: "q*a/10", ranges: spans(-math.Pi, math.Pi), methods: search},
	{dynamics: "a + p", running: "(a^2 - 1)^2 + q*a/100", ranges: spans(-2, 2), methods: search},
	{dynamics: "a; p*a + q", running: "a^2 + r*abs(a)", ranges: spans(-1, 1), methods: closed},
	{dynamics: "a/10", running: "sin(40*a + p) + q*a/100", ranges: spans(-2, 2), methods: search},
	{dynamics: "a", running: "a^2 + (a != 0 ? abs(p)/10 : 0)", ranges: spans(-1, 1.3), methods: search},
	{dynamics: "a", running: "sqrt(abs(a))*abs(p)", ranges: spans(-1, 1), methods: search},
	{dynamics: "a + p; b", running: "a^2 + b^2 + 0.95*q*a*b + abs(r*a)", ranges: spans(-1, 1, -1, 2), methods: closed},
	{dynamics: "a + b + p; a - q*b", running: "abs(a - r*b) + s*a*b", ranges: spans(-1, 1, -1, 1), methods: closed},
	{dynamics: "a + p", running: "q*abs(a - r) + max(a - 0.2, 0)/3 - min(s*a, 1 - a) + a^2", ranges: interval, methods: closed},
	{dynamics: "a; b", running: "abs(a - 3) + p*max(a, b)", ranges: box2, balls: radius("ab", 0.8), methods: closed},
	{dynamics: "cos(a); sin(a + q)", running: "exp(cos(a - 3*p))/5", ranges: spans(-math.Pi, math.Pi), methods: search},
	{dynamics: "a + p/2; b + q/2", running: "r*a", ranges: spans(-1, 0.5, 0.1, 1), balls: radius("ab", 1), methods: closed},
	{dynamics: "a*cos(b); a*sin(b)", running: "a^2*abs(p)", ranges: spans(0, 1, -math.Pi, math.Pi), methods: closed},
	{dynamics: "a*cos(b) + p/2; a*sin(b)", running: "a^2*abs(q)", ranges: spans(0.2, 1, -math.Pi, math.Pi), methods: closed + " + " + search},
	{dynamics: "a*cos(b) + p/2; a*sin(b)", running: "a*abs(q)", ranges: spans(0, 1, -math.Pi, math.Pi), methods: closed},
	{dynamics: "sin(a) + p; a*b^3", running: "cos(a + q*b)", ranges: spans(-2, 2, -1, 1), methods: search},
	{dynamics: "a + p/2; b + q/2", running: "a^2 + 3*b^2", ranges: box2, balls: radius("ab", 0.5), methods: closed},
	{dynamics: "a + p/2; b", running: "q^2*a^2 + r^2*b^2", ranges: box2, balls: radius("ab", 0.5), methods: closed},
	{dynamics: "a + b; b + p", running: "2*a^2 + q*a*b/2 + b^2/2", ranges: box2, balls: radius("ab", 0.5), methods: closed},
	{dynamics: "a; b + p/4; c", running: "a^2 + a*b + b^2 + 5*c^2 - b*c", ranges: box3, balls: radius("abc", 0.4), methods: closed},
	{dynamics: "a; b", running: "sqrt(a^2 + b^2)^2", ranges: box2, balls: radius("ab", 0.5), methods: closed},
	{dynamics: "a; b", running: "a^2 - p*b^2", ranges: box2, balls: radius("ab", 0.5), methods: search},
	{dynamics: "a; b", running: "0.3*abs(a) - b^2/3", ranges: box2, balls: radius("ab", 1), methods: search},
	{dynamics: "a + c; b - c", running: "a^2 + b^2 + abs(c) + p*a*b/2", ranges: spans(-1, 1, -1, 1, -1, 1), methods: closed},
	{dynamics: "a - p*q/4; r - s*b; 1 - c", running: "(3 + p)*a^2 + (1 + u^2)*b^2 + c^2", ranges: spans(-1, 1, -0.5, 0.5, -2, 2), methods: closed},
	{dynamics: "a*cos(p); a*sin(p); b", running: "(a^2 + b^2)/10", ranges: spans(0, 1, -1, 1), methods: closed},
	{dynamics: "a + p; q*a - r; s*a + u", running: "w*a^2 + p*abs(a)", ranges: spans(-1, 2), methods: closed},
	{dynamics: "a + p; b*q; c", running: "a^2 + b^2 + c^2 + a*b - b*c/2 + r*abs(c)", ranges: box3, methods: closed},
	{dynamics: "p*a + q*b + r; s*a + u*b", running: "w*a^2 + a*b", ranges: box2, methods: closed},
	{dynamics: "0.7*a + p/2; b - q/3; r*c - 0.1", running: "s^2*(a^2 + b^2 + c^2)/4", ranges: box3, balls: radius("abc", 1), methods: closed},
	{dynamics: "p*a + q*b + r; s*a + b", running: "u*(a^2 + b^2) + w*abs(a)", ranges: box2, balls: radius("ab", 0.9), methods: closed},
	{dynamics: "a + p; 0", running: "0", ranges: box2, balls: radius("ab", 1), methods: closed},
	{dynamics: "a + p; b; c; d", running: "0", ranges: spans(-1, 1, -1, 1, -1, 1, -1, 1), balls: map[string]float64{"ab": 1, "cd": 0.4}, methods: closed},
	{dynamics: "cos(a) + p/2; sin(a)", running: "q*cos(a - r)", ranges: spans(-math.Pi, math.Pi), methods: closed},
	{dynamics: "a + p/2; b; c - q", running: "sqrt(a^2 + b^2 + c^2)/2", ranges: box3, balls: radius("abc", 1), methods: closed},
	{dynamics: "a + p/2; b", running: "hypot(a, b) + a^2 + b^2", ranges: box2, methods: search},
	{dynamics: "a + c; b", running: "p*c", ranges: box3, balls: radius("ab", 1), methods: closed + " + " + search},

	{dynamics: "p; a", diffusion: "q^2; 0.5", running: "a^2", ranges: interval, methods: closed},
	{dynamics: "p*(1 + a)", diffusion: "(a*q)^2/2", running: "0", ranges: spans(0, 1), maximise: "a", methods: closed},
	{dynamics: "a; b", diffusion: "(a + b)^2; abs(b)", running: "p*a", ranges: box2, methods: closed},
	{dynamics: "a", diffusion: "exp(a*p)", running: "0", ranges: interval, methods: search},

	{dynamics: "p - a", running: "-exp(-a)", ranges: spans(0, 3), maximise: "a", inward: [6]int{1}, methods: search},
	{dynamics: "p - a", running: "log(a)", ranges: spans(0, 3), maximise: "a", methods: search},
	{dynamics: "p + q*a; r", running: "a^2 + s*a", ranges: interval, inward: [6]int{-1, 1}, methods: closed},
	{dynamics: "a", running: "p*a", ranges: spans(0, 1), inward: [6]int{-1}, methods: closed},
	{dynamics: "a + p/2; b + q/2", running: "0", ranges: box2, balls: radius("ab", 1), inward: [6]int{1, -1}, methods: closed},
	{dynamics: "a + b + p; b", running: "a^2 + b^2", ranges: box2, inward: [6]int{1}, methods: closed},
	{dynamics: "a + p", running: "q*a", ranges: interval, values: [][]float64{{-1, 0, 1}}, inward: [6]int{1}, methods: finite},

	{dynamics: "a; b", running: "a^2 - b^2", ranges: box2, maximise: "b", methods: closed},
	{dynamics: "a + b", running: "a^2/2 - 2*b^2", ranges: spans(-1.5, 1.5, -0.5, 0.5), maximise: "b", methods: closed + " + " + search},
	{dynamics: "p + a*q; r - a*s; b - a", running: "0", ranges: box2, values: [][]float64{{-1, 1}, {-1, 1}}, maximise: "a", methods: finite},
	{dynamics: "p + a*q; r - a*s; b - a", running: "0", ranges: box2, maximise: "a", methods: closed + " + " + search},
	{dynamics: "a + p; b/2", diffusion: "0.1; 1 + b", running: "a^2 + q*a*b", ranges: box2, values: [][]float64{{-1, 0, 1}, {-1, 1}}, maximise: "b", methods: finite},
	{dynamics: "a + b + p", running: "q*a*b", ranges: box2, values: [][]float64{{-1, 0, 1}}, maximise: "b", inward: [6]int{1}, methods: closed + " + " + finite},
	{dynamics: "a + b + p", running: "a^2 + q*b", ranges: box2, values: [][]float64{nil, {-1, 0.5}}, maximise: "b", inward: [6]int{-1}, methods: finite + " + " + search},
	{dynamics: "p*a + sin(b); q*a + cos(b)", running: "a^2", ranges: spans(-1, 1, -math.Pi, math.Pi), maximise: "b", methods: closed + " + " + search},
	{dynamics: "p*a + sin(b); q*a + cos(b)", running: "a^2", ranges: spans(-1, 1, -2, 2), maximise: "b", methods: search},
	{dynamics: "a - c; b - d", running: "0", ranges: spans(-1, 1, -1, 1, -1, 1, -1, 1), balls: map[string]float64{"ab": 1, "cd": 0.4}, maximise: "cd", methods: closed + " + " + search},
}

func TestMinimisersAgreeWithBruteForce(t *testing.T) {
	for i, e := range examples {
		t.Run(e.String(), func(t *testing.T) {
			t.Parallel()
			if got := Analyse(e.problem(t, Auto)).Methods(); got != e.methods {
				t.Errorf("minimised by %s, want %s", got, e.methods)
			}
			sites := randomSites(uint64(i), *siteCount)
			if e.maximise != "" && strings.Contains(e.methods, search) {
				sites = sites[:len(sites)/4]
			}
			e.agreesWithBruteForce(t, Auto, sites)
			if e.methods == closed {
				e.agreesWithBruteForce(t, Search, sites[:len(sites)/2])
			}
			// L-BFGS is local, so it is held to the problems that are convex between the kinks.
			if e.methods == closed && e.balls == nil && e.inward == [6]int{} && i < 14 {
				e.agreesWithBruteForce(t, LBFGS, sites[:len(sites)/2])
			}
		})
	}
}

func TestACoefficientThatIsNotFiniteShows(t *testing.T) {
	s := site{[]float64{-1}, []float64{1, 1}, []float64{1, 1}, nil}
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

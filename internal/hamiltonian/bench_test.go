package hamiltonian

import (
	"math"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// smoothSites is a row along the state q, on which V is smooth.
func smoothSites(count int) (sites []site) {
	for i := range count {
		q := 2*float64(i)/float64(count) - 1
		sites = append(sites, site{[]float64{0.3, q, 0.5}, []float64{0.6, 2 * q, -0.4, q}, []float64{0.61, 2*q + 0.01, -0.39, q}, []float64{-1}})
	}
	return sites
}

// BenchmarkMinimum times each kind of Hamiltonian on one row in cache.
func BenchmarkMinimum(b *testing.B) {
	regulator, disc := example{dynamics: "a", running: "(p^2 + a^2)/2", ranges: interval}, radius("ab", 1)
	for _, c := range []struct {
		name   string
		nodes  int
		method Method
		example
	}{
		{"regulator", 256, Auto, regulator}, {"regulator-search", 256, Search, regulator}, {"regulator-lbfgs", 256, LBFGS, regulator},
		{"obstacle", 512, Auto, example{dynamics: "a; b", running: "p*q + a^2 + b^2", ranges: box2}},
		{"terrain", 512, Auto, example{dynamics: "a - p*q/4; b + cos(p)/5", running: "p*q + (5 + p*q)*a^2 + (1 + q^2)*b^2", ranges: box2}},
		{"cart-pole", 24, Auto, example{dynamics: "p; (a + q^2)/(9 + p); q; sin(p) - cos(p)*(a + q^2)/(9 + p)", running: "a^2/10", ranges: interval}},
		{"cross-term", 256, Auto, example{dynamics: "a; b", running: "a^2 + a*b + b^2", ranges: box2}},
		{"current", 256, Auto, example{dynamics: "a + q/2; b - p/3", running: "0", ranges: box2, balls: disc}},
		{"submarine", 64, Auto, example{dynamics: "0.7*a + 0.3; b - p/3; 0.4*c - 0.1", running: "(a^2 + b^2 + c^2)/5", ranges: box3, balls: radius("abc", 1)}},
		{"differential-drive", 256, Auto, example{dynamics: "(a + b)*cos(q); (a + b)*sin(q); a - b", running: "(a^2 + b^2)/10", ranges: box2}},
		{"unequal-ball", 256, Auto, example{dynamics: "a + q/2; b - p/3", running: "a^2 + 3*b^2", ranges: box2, balls: disc}},
		{"heading", 100, Auto, example{dynamics: "cos(a); sin(a)", running: "exp(cos(a - 3*p))/5", ranges: spans(-math.Pi, math.Pi)}},
		{"heading-along-row", 100, Auto, example{dynamics: "cos(a); sin(a)", running: "exp(cos(a - 3*q))/5", ranges: spans(-math.Pi, math.Pi)}},
		{"speed-and-heading", 100, Auto, example{dynamics: "a*cos(b); a*sin(b)", running: "a^2", ranges: spans(0, 1, -math.Pi, math.Pi)}},
		{"two-searched", 100, Auto, example{dynamics: "sin(a); sin(b)", running: "cosh(a + b/2)", ranges: box2}},
		{"finite-game", 48, Auto, example{dynamics: "cos(q) + a*p; sin(q) - a*r; b - a", running: "0", ranges: box2, values: [][]float64{{-1, 1}, {-1, 1}}, maximise: "a"}},
		{"range-game", 100, Auto, example{dynamics: "a + b", running: "a^2/2 - 2*b^2", ranges: box2, maximise: "b"}},
		{"ball-game", 100, Auto, example{dynamics: "a - c; b - d", running: "0", ranges: append(box2[:2:2], box2...), balls: map[string]float64{"ab": 1, "cd": 0.4}, maximise: "cd"}},
		{"merton", 256, Auto, example{dynamics: "(3 + q)*(1 + a)/20", diffusion: "(a*q)^2/2", running: "0", ranges: spans(0, 1), maximise: "a"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			minimum := Analyse(c.problem(b, c.method)).Minimum(testDt, testDx)
			add, row, out := minimum.New(), rowOf(smoothSites(c.nodes), minimum.Coefficients), kernel.NewRow(c.nodes)
			for i, e := range minimum.Coefficients {
				if e.Uses&formula.State(1).Uses == 0 {
					row.Coefficients[i] = row.Coefficients[i][:1]
				}
			}
			for b.Loop() {
				add(out, row.Centre, row)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*c.nodes), "ns/node")
		})
	}
}

package hamiltonian

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
)

func within(gap float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) < gap || sameBits(a, b) }
}

// inUnits multiplies the cost and V by a factor.
func inUnits(unit float64, p Problem, sites ...site) (Problem, []site) {
	scaled := func(numbers []float64) (list []float64) {
		for _, x := range numbers {
			list = append(list, unit*x)
		}
		return list
	}
	p.Running, sites = formula.Scale(unit, p.Running), slices.Clone(sites)
	for i, s := range sites {
		sites[i] = site{s.x, scaled(s.minus), scaled(s.plus), scaled(s.bend)}
	}
	return p, sites
}

func TestTiesTakeTheShortestThenTheSmallestControl(t *testing.T) {
	for _, c := range []struct {
		example
		minus, plus float64
		want        []float64
	}{
		{example{dynamics: "a", running: "a^2", ranges: interval}, 2, -2, []float64{-1}}, // the paper's remark
		{example{dynamics: "a", running: "a^2", ranges: interval}, 1, -1 - 1e-12, []float64{-0.5}},
		{example{dynamics: "a", running: "a^2", ranges: interval}, 1, -1 - 1e-7, []float64{0.5}},
		{example{dynamics: "a", running: "abs(a)", ranges: interval}, 1 + 1e-12, 1, []float64{0}},
		{example{dynamics: "a", running: "abs(a)", ranges: interval}, 1 + 1e-7, 1, []float64{-1}},
		{example{dynamics: "a", running: "0", ranges: spans(0.5, 2)}, 0, 0, []float64{0.5}},
		{example{dynamics: "a + 0.5", running: "0", ranges: interval}, -1, 0, []float64{0}},
		{example{dynamics: "a", running: "(a^2 - 1)^2", ranges: spans(-2, 2)}, 0, 0, []float64{-1}},
		{example{dynamics: "a", running: "0", ranges: spans(-1, 2), values: [][]float64{{2, 1, -1}}}, 0, -1e-10, []float64{2}},
		{example{dynamics: "a", running: "abs(a)", ranges: spans(-1, 2), values: [][]float64{{2, 1, -1}}}, 1, -1 - 1e-10, []float64{-1}},
		{example{dynamics: "a", running: "abs(a)", ranges: spans(-1, 2), values: [][]float64{{2, 1, -1}}}, 1, -1 - 1e-8, []float64{2}},
		{example{dynamics: "a - 0.5", running: "1", ranges: interval}, -1, 0, []float64{0.5}},
		{example{dynamics: "a", running: "max(1, 6 + 10*a)", ranges: interval}, 0, 0, []float64{-0.5}},
		{example{dynamics: "a + b - 1", running: "0", ranges: spans(-1, 1, -2, 2)}, -1, 1, []float64{0.5, 0.5}},
		{example{dynamics: "a", running: "abs(a) < 0.5 ? 1e12 : 0", ranges: interval}, 0, -1, []float64{1}},
		{example{dynamics: "a; b", running: "a*b", ranges: box2, values: [][]float64{{1, -1}, {1, -1}}, maximise: "b"}, 0, 0, []float64{-1, -1}},
		{example{dynamics: "a", running: "-abs(a)", ranges: interval, maximise: "a"}, 0, 1 + 1e-12, []float64{0}},
		{example{dynamics: "a; b", running: "0", ranges: box2, balls: radius("ab", 1)}, 1, -1, []float64{-math.Sqrt(0.5), -math.Sqrt(0.5)}},
		{example{dynamics: "a; b", running: "a*b", ranges: box2}, 0, 0, []float64{-1, 1}},
		{example{dynamics: "a", running: "max(abs(a - 0.5), 0.003)^2", ranges: interval}, 0, 0, []float64{0.497}},
		{example{dynamics: "cos(a); sin(a)", running: "0", ranges: spans(-0.5, 7)}, 1, -1, []float64{math.Pi / 4}},
		{example{dynamics: "a*cos(b); a*sin(b)", running: "a^2", ranges: spans(0, 1, -4, 4)}, 1, -1, []float64{math.Sqrt(0.5), -math.Pi / 4}},
		{example{dynamics: "a*cos(b); a*sin(b)", running: "a^2", ranges: spans(0, 1, 1, 8)}, -1, 1, []float64{0, 1}},
		{example{dynamics: "a*cos(b)", running: "a^2", ranges: spans(0, 1, -4, 4)}, 1, 1, []float64{0.5, -math.Pi}},
		{example{dynamics: "cos(a)", running: "0", ranges: spans(-4, 4)}, 0, 1, []float64{-math.Pi / 2}},
		{example{dynamics: "a; b", running: "hypot(a, b)", ranges: box2}, math.Sqrt(0.5) + 1e-13, 1, []float64{0, 0}},
		{example{dynamics: "cos(a)", running: "0", ranges: spans(-4, 4)}, 1, 1, []float64{-math.Pi}},
	} {
		for _, method := range []Method{Auto, Search} {
			for _, unit := range []float64{1, 1e-12, 1e12} {
				s := site{make([]float64, 6), []float64{c.minus, c.minus}, []float64{c.plus, c.plus}, nil}
				_, got := minimise(inUnits(unit, c.problem(t, method), s))
				if !slices.EqualFunc(got[0], c.want, within(1e-4)) {
					t.Errorf("%v at %g, %g, method %d, unit %g: got %v, want %v", c, c.minus, c.plus, method, unit, got[0], c.want)
				}
			}
		}
	}
}

func TestTheUnitOfCostChangesNoControl(t *testing.T) {
	for name, kind := range kinds {
		for seed := range uint64(*exampleCount / 4) {
			e, sites := kind(maker{rand.New(rand.NewPCG(seed, 3))}), randomSites(seed, *siteCount/4)
			p := e.problem(t, Auto)
			_, want := minimise(p, sites)
			_, got := minimise(inUnits([]float64{1e-12, 1e12}[seed%2], p, sites...))
			for i, s := range sites {
				if !slices.EqualFunc(got[i], want[i], within(1e-3)) { // the bottom of a quartic is no sharper
					t.Errorf("%s%d, %v at %v: got %v, want %v", name, seed, e, s, got[i], want[i])
				}
			}
		}
	}
}

func TestTakingTurnsFindsTheSearchsValueAndNoLongerControl(t *testing.T) {
	for seed := range uint64(*exampleCount / 2) {
		e, sites := maker{rand.New(rand.NewPCG(seed, 5))}.game(), randomSites(seed, *siteCount/2)
		e.values, e.inward = nil, [formula.MaxStates]int{}
		p := e.problem(t, Auto)
		h := Analyse(p)
		least, got := minimiseBy(h, p, sites)
		for i, term := range h.terms {
			if s, ok := term.(saddle); ok {
				h.terms[i] = s.numerical
			}
		}
		searched, want := minimiseBy(h, p, sites)
		for i, s := range sites {
			if own := indices(formula.Controls &^ p.Maximise)[0]; !within(1e-9)(least[i], searched[i]) || math.Abs(got[i][own]) > math.Abs(want[i][own])+1e-4 {
				t.Errorf("seed %d, %v at %v: got %v at %v, want %v at %v", seed, e, s, least[i], got[i], searched[i], want[i])
			}
		}
	}
}

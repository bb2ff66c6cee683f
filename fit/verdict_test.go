package fit_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
)

func TestVerdicts(t *testing.T) {
	model := func(n int, f func(float64) float64) []float64 { return sample(halvings(n), f) }
	for _, c := range []struct {
		name   string
		errors []float64
		want   fit.Verdict
		tail   float64
	}{
		{"clean", withOrders(2, 2, 2), fit.Converging, 2},
		{"slow", withOrders(0.23, 0.23, 0.24), fit.Converging, 0.23},
		{"slight drift", withOrders(1.07, 1.03, 1.015, 1.007), fit.Converging, 1.03},
		{"noisy", withOrders(2.3, 1.7, 2.25, 1.75, 2.1), fit.Converging, 2},
		{"steep start", withOrders(5.97, 2.65, 2.02, 2.006, 2.001), fit.PreAsymptotic, 2},
		{"very steep start", withOrders(10, 1, 1), fit.PreAsymptotic, 1},
		{"unresolved start", withOrders(-0.5, 0.3, 1.95, 2), fit.PreAsymptotic, 2},
		{"steep, then noisy", withOrders(6, 2.25, 1.75, 2.25, 1.75), fit.PreAsymptotic, 2},
		{"still rising", withOrders(1.2, 1.6, 1.85), fit.PreAsymptotic, 1.85},
		{"overshoot", withOrders(1.2, 2.4, 2.1), fit.PreAsymptotic, 2.1},
		{"order reduction", withOrders(4, 4, 4, 1, 1), fit.PreAsymptotic, 1},
		{"spectral", withOrders(2, 4, 8, 16), fit.PreAsymptotic, 16},
		{"round-off", []float64{1.28e-7, 2e-9, 3.125e-11, 4.8828125e-13, 9.1e-15, 4.4e-15, 7.9e-15, 6.2e-15}, fit.Floor, 6},
		{"tolerance", model(11, func(h float64) float64 { return h*h + 1e-6 }), fit.Floor, 2},
		{"difference quotient", model(16, func(h float64) float64 { return h*h + 1e-13/(h*h) }), fit.Floor, 2},
		{"floor on the last mesh", withOrders(4, 4, 4, 0.5), fit.Floor, 4},
		{"floor after a steep start", withOrders(4, 4, 4, 2, 2, 0, 0), fit.Floor, 2},
		{"floor at once", withOrders(46, 0.1, -0.2), fit.Floor, nan},
		{"constant", withOrders(0, 0, 0), fit.Stalled, 0},
		{"saturating", withOrders(0.3, 0.15, 0.04, 0.01), fit.Stalled, 0.025},
		{"jitter", withOrders(0.2, -0.2, 0.2, -0.2), fit.Stalled, nan},
		{"growing", withOrders(-1, -1, -1), fit.Diverging, -1},
		{"growing faster", withOrders(-0.5, -1, -3), fit.Diverging, nan},
		{"unstable at last", withOrders(2, 2, 2, -30), fit.Diverging, nan},
		{"a leap at last", withOrders(4, 4, 4, -8), fit.Diverging, nan},
		{"zigzag", withOrders(4, -2, 4, -2, 4, -2), fit.Erratic, nan},
		{"staircase", withOrders(4, 0, 4, 0, 4), fit.Erratic, nan},
		{"down and up", withOrders(2, -1), fit.Erratic, nan},
		{"collapse", withOrders(1, 1, 44), fit.Erratic, nan},
		{"zeros", []float64{0, 0, 0}, fit.Exact, nan},
		{"NaN", []float64{4, 2, 1, nan}, fit.Invalid, nan},
		{"infinite", []float64{4, 2, 1, math.Inf(1)}, fit.Invalid, nan},
		{"negative", []float64{4, 2, -1}, fit.Invalid, nan},
		{"one usable row", []float64{4, 0, 0}, fit.Invalid, nan},
		{"no rows", nil, fit.Invalid, nan},
	} {
		r := mustFit(t, halvings(len(c.errors)), c.errors)
		if r.Verdict != c.want || !within(r.Tail, c.tail, 0.05) || r.Advice == "" {
			t.Errorf("%s: got %s with the tail %.3f, want %s and %.3f; pairwise %.2f", c.name, r.Verdict, r.Tail, c.want, c.tail, r.Pairwise)
		}
	}
}

func TestDriftOverShortStepsIsNotNoise(t *testing.T) {
	h := []float64{1, 0.8, 0.64, 0.512}
	errors := []float64{1, math.Pow(0.8, 1.5), math.Pow(0.8, 1.5+1.7), math.Pow(0.8, 1.5+1.7+1.9)}
	if r := mustFit(t, h, errors); r.Verdict != fit.PreAsymptotic || !strings.Contains(r.Advice, "still changing") {
		t.Errorf("got %s: %s", r.Verdict, r.Advice)
	}
}

func TestManyCloseMeshes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var h []float64
	for n := 10; n <= 300; n++ {
		h = append(h, 1/float64(n))
	}
	errors := sample(h, func(h float64) float64 { return h * h * (1 + 0.05*random.Float64()) })
	if r := mustFit(t, h, errors); r.Verdict != fit.Converging || !within(r.Tail, 2, 0.02) {
		t.Errorf("got %s with the tail %v, want converging at 2", r.Verdict, r.Tail)
	}
	errors[200] *= 50
	if r := mustFit(t, h, errors); r.Verdict != fit.Erratic {
		t.Errorf("with one wild row got %s, want erratic", r.Verdict)
	}
}

func TestNoiseRarelyChangesTheVerdict(t *testing.T) {
	const trials = 1000
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		name  string
		rows  int
		model func(h float64) float64
		want  fit.Verdict
	}{
		{"second order, ±10%", 6, func(h float64) float64 { return h * h * (0.9 + 0.2*random.Float64()) }, fit.Converging},
		{"first order, ±10%", 6, func(h float64) float64 { return h * (0.9 + 0.2*random.Float64()) }, fit.Converging},
		{"round-off", 9, func(h float64) float64 { return math.Pow(h, 6) + 1e-13*(1+3*random.Float64()) }, fit.Floor},
		{"constant, ±5%", 6, func(float64) float64 { return 0.95 + 0.1*random.Float64() }, fit.Stalled},
		{"growth, ±20%", 6, func(h float64) float64 { return (0.8 + 0.4*random.Float64()) / h }, fit.Diverging},
	} {
		verdicts := map[fit.Verdict]int{}
		for range trials {
			h := halvings(c.rows)
			verdicts[mustFit(t, h, sample(h, c.model)).Verdict]++
		}
		if verdicts[c.want] < 0.9*trials {
			t.Errorf("%s: got %v, want nine in ten %s", c.name, verdicts, c.want)
		}
	}
}

package fit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
)

var nan = math.NaN()

func within(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance || math.IsNaN(got) && math.IsNaN(want)
}

func halvings(n int) []float64 {
	h := make([]float64, n)
	for i := range h {
		h[i] = math.Ldexp(0.2, -i)
	}
	return h
}

func sample(h []float64, f func(h float64) float64) []float64 {
	values := make([]float64, len(h))
	for i := range h {
		values[i] = f(h[i])
	}
	return values
}

// withOrders gives errors that have these pairwise orders under halving.
func withOrders(orders ...float64) []float64 {
	errors := []float64{1}
	for i, p := range orders {
		errors = append(errors, errors[i]*math.Exp2(-p))
	}
	return errors
}

func mustFit(t *testing.T, h, errors []float64) fit.Result {
	t.Helper()
	r, err := fit.Order(h, errors)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestPowerLawOnUnevenMeshes(t *testing.T) {
	h := []float64{0.07, 0.3, 0.011, 0.1}
	r := mustFit(t, h, sample(h, func(h float64) float64 { return 3 * math.Pow(h, 1.5) }))
	for _, p := range append(r.Pairwise, r.Order, r.Tail, r.Interval[0], r.Interval[1]) {
		if !within(p, 1.5, 1e-12) {
			t.Errorf("got the order %v in %+v, want 1.5", p, r)
		}
	}
	if !within(r.Constant, 3, 1e-12) || !math.IsNaN(r.Corrected) || len(r.Pairwise) != 3 {
		t.Errorf("got %+v", r)
	}
}

func TestInterval(t *testing.T) {
	// The points (0,0), (1,1), (2,3) have slope 3/2 and standard error 1/√12. With one degree of freedom, t is Cauchy.
	r := mustFit(t, []float64{1, 2, 4}, []float64{1, 2, 8})
	margin := math.Tan(0.475*math.Pi) / math.Sqrt(12)
	if !within(r.Interval[0], 1.5-margin, 1e-9) || !within(r.Interval[1], 1.5+margin, 1e-9) {
		t.Errorf("got %v, want 1.5 ± %v", r.Interval, margin)
	}
}

func TestTwoMeshes(t *testing.T) {
	r := mustFit(t, halvings(2), withOrders(2))
	if !within(r.Order, 2, 1e-12) || !math.IsNaN(r.Interval[0]) || !strings.Contains(r.Advice, "prove little") {
		t.Errorf("got %+v", r)
	}
}

func TestZeroIsLeftOut(t *testing.T) {
	r := mustFit(t, halvings(5), []float64{0.4, 0.2, 0, 0.05, 0.025})
	if !within(r.Order, 1, 1e-12) || r.Verdict != fit.Converging || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "h = 0.05") ||
		!math.IsNaN(r.Pairwise[1]) || !math.IsNaN(r.Pairwise[2]) {
		t.Errorf("got %+v", r)
	}
}

func TestUnusableSizes(t *testing.T) {
	for _, h := range [][]float64{{1, 2}, {1, 2, 0}, {1, 2, -1}, {1, 2, nan}, {1, 2, math.Inf(1)}, {1, 2, 1}} {
		if _, err := fit.Order(h, []float64{1, 2, 3}); err == nil {
			t.Errorf("Order accepted h = %v", h)
		}
		if _, err := fit.Richardson(h, []float64{1, 2, 3}); err == nil {
			t.Errorf("Richardson accepted h = %v", h)
		}
	}
}

func TestSizeFor(t *testing.T) {
	floor := withOrders(2, 2, 2, 0, 0)
	for _, c := range []struct {
		name         string
		errors       []float64
		target, want float64
	}{
		{"beyond the meshes", withOrders(2, 2), 1e-4, 0.002},
		{"between them", withOrders(2, 2), 1. / 9, 0.2 / 3},
		{"coarser than them", withOrders(2, 2), 4, 0.4},
		{"by the tail", withOrders(5, 1, 1), 1. / 256, 0.0125},
		{"before the tail", withOrders(4, 1, 1), 0.25, 0.2 / math.Sqrt2},
		{"above a floor", floor, 1. / 16, 0.05},
		{"below a floor", floor, 1e-3, nan},
		{"unsettled", withOrders(1, 2, 3), 1e-9, nan},
		{"drifting slowly", withOrders(1.7, 1.4, 1.21, 1.12), 1e-9, nan},
		{"diverging", withOrders(-1, -1), 0.1, nan},
		{"no target", withOrders(2, 2), 0, nan},
	} {
		if got := mustFit(t, halvings(len(c.errors)), c.errors).SizeFor(c.target); !within(got, c.want, 1e-12) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

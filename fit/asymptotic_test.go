package fit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/fit/internal/corpus"
)

func requireRange(t *testing.T, name string, a fit.Asymptotic, order, width float64) {
	t.Helper()
	if !(a.Range[0] < order && order < a.Range[1] && a.Range[1]-a.Range[0] <= width) {
		t.Errorf("%s: got %+v, want a range about %g no wider than %g", name, a, order, width)
	}
}

func TestTheRangeHoldsTheTrueOrder(t *testing.T) {
	var crowded []float64
	for n := 100.0; n <= 400; n += 5 {
		crowded = append(crowded, 1/n)
	}
	for _, c := range []struct {
		name         string
		h            []float64
		errorAt      func(h float64) float64
		order, width float64
	}{
		{"a pure power", halvings(3), math.Sqrt, 0.5, 0.021},
		{"a second term", halvings(5), func(h float64) float64 { return h + 2*h*h }, 1, 0.2},
		{"a close second term", halvings(6), func(h float64) float64 { return h - math.Pow(h, 1.3)/2 }, 1, 0.25},
		{"a logarithm", halvings(7), func(h float64) float64 { return -h * h * math.Log(h) }, 2, 0.3},
		{"a floor", halvings(9), func(h float64) float64 { return max(math.Pow(h, 4), 1e-8) }, 4, 0.021},
		{"many close meshes", crowded, func(h float64) float64 { return h*h + h*h*h }, 2, 0.1},
	} {
		requireRange(t, c.name, mustFit(t, c.h, sample(c.h, c.errorAt)).Asymptotic, c.order, c.width)
	}
}

func TestTheRangeAllowsForOtherMeshes(t *testing.T) {
	h := []float64{0.1, 0.05, 0.04, 0.02, 0.0125}
	const next = 0.01
	errors := sample(append(h, next), func(h float64) float64 { return h * h })
	var distances, differences []float64
	for i := range h {
		distances, differences = append(distances, errors[i]-errors[len(h)]), append(differences, errors[i]-errors[i+1])
	}
	against, err := fit.OrderAgainst(h, distances, next)
	if err != nil || !within(against.Asymptotic.Estimate, 2, 1e-9) {
		t.Errorf("against a reference: got %+v, %v", against.Asymptotic, err)
	}
	successive, err := fit.OrderOfDifferences(h, differences, next)
	if err != nil {
		t.Fatal(err)
	}
	requireRange(t, "differences", successive.Asymptotic, 2, 0.03)
	if _, err := fit.OrderOfDifferences(h, differences, 0.02); err == nil {
		t.Error("a last mesh that is not the finest was accepted")
	}
}

func TestNoRangeSaysWhatToDo(t *testing.T) {
	for want, errors := range map[string][]float64{
		"this has 0: add meshes":        nil,
		"has 2: add a mesh of h = 0.05": withOrders(2),
		"it ends 1.00, 1.50, 1.90":      withOrders(1, 1.5, 1.9),
		"jump about":                    withOrders(4, 0, 4, 0),
		"does not keep falling":         withOrders(0, 0, 0),
		"lower the floor":               withOrders(9, 0, 0),
		"mend that run":                 append(withOrders(2, 2, 2), nan),
		"Every error is zero":           {0, 0, 0},
	} {
		r := mustFit(t, halvings(len(errors)), errors)
		if a := r.Asymptotic; !strings.Contains(a.NoRange, want) || !math.IsNaN(a.Range[0]) || r.Law != "" {
			t.Errorf("got %+v and the law %q, want %q", a, r.Law, want)
		}
	}
}

func TestAnExponentialLawGetsItsRate(t *testing.T) {
	h := sample([]float64{4, 8, 12, 16, 24, 32, 64, 96, 128}, func(n float64) float64 { return 1 / n })
	errors := sample(h, func(h float64) float64 { return max(3*math.Exp(-0.7/h), 1e-16) })
	for _, rows := range []int{4, 6, len(h)} {
		r := mustFit(t, h[:rows], errors[:rows])
		if r.Law != fit.LawExponential || !within(r.Exponential.Rate, 0.7, 1e-9) || !within(r.Exponential.Constant, 3, 1e-9) || r.Asymptotic.NoRange == "" {
			t.Errorf("%d rows: got the law %q, %+v", rows, r.Law, r.Exponential)
		}
		if got := r.SizeFor(1e-8); !within(got, 0.7/math.Log(3e8), 1e-12) {
			t.Errorf("%d rows: 1e-8 is reached at h = %g", rows, got)
		}
	}
}

func TestAnExponentialLawThatEndsInRoundOff(t *testing.T) {
	var h, errors []float64
	for n := 4; n <= 60; n += 4 {
		h, errors = append(h, 1/float64(n)), append(errors, max(3*math.Exp(-1.1*float64(n)), 2e-16*float64(1+n%3)))
	}
	for rows := 10; rows <= len(h); rows++ {
		if r := mustFit(t, h[:rows], errors[:rows]); r.Law != fit.LawExponential || !within(r.Exponential.Rate, 1.1, 1e-9) {
			t.Errorf("%d rows: got the law %q, %+v", rows, r.Law, r.Exponential)
		}
	}
}

func TestCoverageOnHeldOutFamilies(t *testing.T) {
	s, err := corpus.Measure(corpus.Tables(corpus.HeldOut()))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name             string
		got, least, most float64
	}{
		{"the order's range exists", s.Order.Exists.Percent(), 62, 100},
		{"it holds", s.Order.Holds.Percent(), 95, 100},
		{"its median width", s.Order.MedianSize(), 0, 0.11},
		{"it exists against a reference", s.Referenced.Exists.Percent(), 62, 100},
		{"it holds against a reference", s.Referenced.Holds.Percent(), 95, 100},
		{"it exists for differences", s.Differences.Exists.Percent(), 62, 100},
		{"it holds for differences", s.Differences.Holds.Percent(), 95, 100},
		{"the limit's range exists", s.Limit.Exists.Percent(), 90, 100},
		{"the limit's range holds", s.Limit.Holds.Percent(), 96, 100},
		{"its median half-width", s.Limit.MedianSize(), 0, 0.5},
		{"exponential named", s.Named.Percent(), 75, 100},
		{"a power called exponential", s.Misnamed.Percent(), 0, 1},
		{"the true order passes", s.PassesTrue.Percent(), 55, 100},
		{"an order too high passes", s.PassesTooHigh.Percent(), 0, 1},
	} {
		if !(c.least <= c.got && c.got <= c.most) {
			t.Errorf("%s: got %.4g, want %g to %g", c.name, c.got, c.least, c.most)
		}
	}
}

// These are the errors of the classical Runge–Kutta method for y′ = −y at t = 1, from Δt = 0.2.
func TestRoundOffDoesNotHideTheOrderBeforeIt(t *testing.T) {
	errors := []float64{5.797e-6, 3.332e-7, 1.998e-8, 1.223e-9, 7.563e-11, 4.702e-12, 2.933e-13, 1.799e-14, 1.055e-15, 8.882e-16, 2.776e-16, 1.277e-15}
	requireRange(t, "RK4", mustFit(t, halvings(len(errors)), errors).Asymptotic, 4, 0.05)
}

func TestAdviceOnAChangingOrderGivesItsRange(t *testing.T) {
	r := mustFit(t, halvings(4), []float64{6.778e-4, 2.673e-5, 1.352e-6, 7.608e-8})
	if requireRange(t, "RK4", r.Asymptotic, 4, 0.6); r.Tail < r.Asymptotic.Range[1] || !strings.Contains(r.Advice, "quote the true order") {
		t.Errorf("got the tail %g and the advice %q", r.Tail, r.Advice)
	}
}

func TestAnErrorThatGrowsAgainIsNotCalledRoundOff(t *testing.T) {
	for want, errors := range map[string][]float64{
		"grows again: check stability": withOrders(1, 1, -0.7, -1.2),
		"look for round-off":           withOrders(6, 6, 6, 6, -2, -2),
	} {
		if r := mustFit(t, halvings(len(errors)), errors); !strings.Contains(r.Advice, want) {
			t.Errorf("%s: got %q, want %q", r.Verdict, r.Advice, want)
		}
	}
}

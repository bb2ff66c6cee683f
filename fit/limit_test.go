package fit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
)

func mustExtrapolate(t *testing.T, values []float64) fit.Extrapolation {
	t.Helper()
	e, err := fit.Richardson(halvings(len(values)), values)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestTheRangeOfALimit(t *testing.T) {
	for _, c := range []struct {
		name        string
		values      []float64
		limit, half float64
		noRange     string
	}{
		{"three rows", sample(halvings(3), math.Cos), 1, 0.0004, ""},
		{"four rows", sample(halvings(4), math.Exp), 1, 0.006, ""},
		{"swings", []float64{1.4, 0.8, 1.1, 0.95}, 1, 0.61, ""},
		{"noise", []float64{2, 1.1, 1.09, 1.02}, 1, 0.15, ""},
		{"round-off sets in", []float64{257, 65, 17, 5, 1.7}, 1, 1.5, ""},
		{"out of digits", []float64{1.3, 1.01, 1, 1, 1}, 1.004, 0.021, ""},
		{"diverging", []float64{1, 2, 4, 8}, 0, 0, "do not shrink"},
		{"constant", []float64{1, 1, 1}, 0, 0, "more digits"},
		{"two rows", []float64{1, 2}, 0, 0, "three meshes"},
		{"overflow", []float64{-1e308, 5e307, -6e307}, 0, 0, "overflow"},
	} {
		e := mustExtrapolate(t, c.values)
		holds := e.Range[0] < c.limit && c.limit < e.Range[1] && e.Range[1]-e.Range[0] < 2*c.half
		if holds != (c.noRange == "") || holds != (e.NoRange == "") || !strings.Contains(e.NoRange, c.noRange) {
			t.Errorf("%s: got %v, %q", c.name, e.Range, e.NoRange)
		}
	}
}

func TestAnAssumedOrder(t *testing.T) {
	// The values are 1.25 + 10·h².
	e, err := fit.RichardsonAssuming([]float64{0.03, 0.02}, []float64{1.259, 1.254}, 2)
	if err != nil || e.Verdict != fit.Assumed || !math.IsNaN(e.Order) || !within(e.Value, 1.25, 1e-12) || !within(e.GCI, 3*0.004/1.254, 1e-12) {
		t.Errorf("got %+v, %v", e, err)
	}
	if got := e.SizeFor(1e-5); !within(got, 0.001, 1e-12) {
		t.Errorf("1e-5 is reached at h = %g", got)
	}
	if _, passed, _ := e.Check(fit.Near(2, 0.1)); passed {
		t.Error("an order passed because it was assumed")
	}
	if e, _ = fit.RichardsonAssuming(halvings(3), []float64{1, 2, 4}, 2); e.Verdict != fit.Diverging || !math.IsNaN(e.Value) {
		t.Errorf("values that diverge gave %+v", e)
	}
	if _, err = fit.RichardsonAssuming(halvings(2), []float64{1, 2}, 0); err == nil {
		t.Error("the order 0 was accepted")
	}
}

func TestTheMeshForAValue(t *testing.T) {
	e := mustExtrapolate(t, sample(halvings(4), func(h float64) float64 { return 3 + 5*h*h }))
	if got := e.SizeFor(1e-4); !within(got, math.Sqrt(2e-5), 1e-12) {
		t.Errorf("1e-4 is reached at h = %g", got)
	}
	if got := e.SizeFor(100); got != 0.1 {
		t.Errorf("a loose target gave h = %g, coarser than the meshes used", got)
	}
	if got := mustExtrapolate(t, []float64{1.4, 0.8, 1.1}).SizeFor(1e-4); !math.IsNaN(got) {
		t.Errorf("a value that swings gave h = %g", got)
	}
}

func TestChecksOfAValue(t *testing.T) {
	asymptotic := func(order float64) fit.Expectation {
		return fit.Expectation{Min: order, Max: order, Figure: fit.FigureAsymptotic}
	}
	smooth, swinging := sample(halvings(5), math.Exp), []float64{1.4, 0.8, 1.1}
	for _, c := range []struct {
		values []float64
		want   fit.Expectation
		passed bool
		reason string
	}{
		{smooth, fit.Near(1, 0.1), true, ""},
		{smooth, fit.AtLeast(0.9), true, ""},
		{smooth, fit.AtLeast(1.5), false, ""},
		{smooth, asymptotic(1), true, ""},
		{smooth, asymptotic(2), false, "lies from"},
		{smooth[:3], asymptotic(1), false, "four meshes"},
		{swinging, fit.Near(1, 0.1), true, ""},
		{swinging, fit.AtLeast(0.9), false, "swings"},
		{[]float64{2, 1 + 1e-9, 1}, fit.AtLeast(2), false, "collapse"},
		{[]float64{1, 2, 4}, fit.Near(-1, 0.1), false, "diverging"},
	} {
		if _, passed, reason := mustExtrapolate(t, c.values).Check(c.want); passed != c.passed || !strings.Contains(reason, c.reason) {
			t.Errorf("%v, %+v: got %v, %q", c.values, c.want, passed, reason)
		}
	}
}

func TestAValueAtRoundOffIsNotSaidToMoveApart(t *testing.T) {
	for want, values := range map[string][]float64{
		"round-off":     {1.001, 1 + 1e-14, 1 + 2e-14, 1 - 3e-14},
		"do not shrink": {1.001, 1 + 1e-8, 1 + 2e-8, 1 - 3e-8},
	} {
		if e := mustExtrapolate(t, values); !strings.Contains(e.Advice, want) {
			t.Errorf("%s: got %q, want %q", e.Verdict, e.Advice, want)
		}
	}
}

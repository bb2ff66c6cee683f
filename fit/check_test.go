package fit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
)

func TestCheck(t *testing.T) {
	floor := withOrders(6, 6, 6, 0, 0)
	for _, c := range []struct {
		name   string
		errors []float64
		want   fit.Expectation
		passed bool
		reason string
	}{
		{"in range", withOrders(2, 2), fit.Near(2, 0.1), true, ""},
		{"on the edge", withOrders(1.9, 1.9), fit.Near(2, 0.1), true, ""},
		{"too low", withOrders(1, 1), fit.Near(2, 0.1), false, ""},
		{"too high", withOrders(3, 3), fit.Near(2, 0.1), false, ""},
		{"erratic but in range", withOrders(4, 0, 4, 0), fit.Near(2, 0.1), true, ""},
		{"zigzag", withOrders(6, -4, 6, -4, 6, -4), fit.Near(1, 0.1), false, "16 times larger"},
		{"zigzag that never rises", withOrders(8, 0, 8, 0, 8, 0), fit.Near(4, 0.1), false, "off the fitted line"},
		{"leap on the last mesh", withOrders(3, 3, 3, 3, -3), fit.Near(2, 0.3), false, "8 times larger"},
		{"a slight rise", withOrders(-0.1, 1.3, 0.6), fit.Near(0.7, 0.1), true, ""},
		{"a lucky coarse mesh", withOrders(-2, 4, 2, 2, 2), fit.Near(2, 0.2), true, ""},
		{"growth that is expected", withOrders(-2, -2, -2), fit.Near(-2, 0.1), true, ""},
		{"round-off grows past the floor", withOrders(4, 4, 4, 4, -2), fit.AtLeast(2), true, ""},
		{"range overlaps", withOrders(1.6, 1.8, 1.9), fit.Expectation{Min: 2, Max: 2, Figure: fit.FigureAsymptotic}, true, ""},
		{"range falls short", withOrders(1.6, 1.8, 1.9), fit.Expectation{Min: 2.9, Max: nan, Figure: fit.FigureAsymptotic}, false, "lies from"},
		{"no range", withOrders(2), fit.Expectation{Min: 1, Max: 3, Figure: fit.FigureAsymptotic}, false, "three meshes"},
		{"NaN run", append(withOrders(2, 2), nan), fit.Near(2, 0.1), false, "invalid"},
		{"zeros", []float64{0, 0}, fit.AtLeast(1), false, "exact"},
		{"lower bound", withOrders(3, 3), fit.AtLeast(2), true, ""},
		{"lower bound, NaN for no upper", withOrders(4, 0, 4, 0), fit.Expectation{Min: 1, Max: nan}, false, "erratic"},
		{"upper bound", withOrders(0, 0), fit.Expectation{Min: math.Inf(-1), Max: 0.1}, true, ""},
		{"order 76", withOrders(76), fit.AtLeast(2), false, "collapse"},
		{"collapse to round-off", withOrders(46, 0, 0, 0), fit.AtLeast(2), false, "floor"},
		{"steep start", withOrders(8, 1, 1), fit.AtLeast(2), false, "tail's order is 1.000"},
		{"floor hides the order", floor, fit.Near(6, 0.1), false, "quote the tail"},
		{"tail shows it", floor, fit.Expectation{Min: 5.9, Max: 6.1, Figure: fit.FigureTail}, true, ""},
		{"no reference", withOrders(2, 2), fit.Expectation{Min: 1, Max: 3, Figure: fit.FigureCorrected}, false, "fine reference"},
		{"unknown figure", withOrders(2, 2), fit.Expectation{Min: 1, Max: 3, Figure: "mean"}, false, "no figure"},
	} {
		_, passed, reason := mustFit(t, halvings(len(c.errors)), c.errors).Check(c.want)
		if passed != c.passed || !strings.Contains(reason, c.reason) || (reason == "") != (c.reason == "") {
			t.Errorf("%s: got %v, %q, want %v, %q", c.name, passed, reason, c.passed, c.reason)
		}
	}
	if _, passed, _ := (fit.Result{}).Check(fit.Near(0, 1)); passed {
		t.Error("a result that was never fitted passed")
	}
}

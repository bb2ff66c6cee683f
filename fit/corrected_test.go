package fit_test

import (
	"math"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/fit"
)

// The errors are those of an independent solver; the orders are the paper's, in its section 5.
func TestPaperStudies(t *testing.T) {
	lqr, sparse, obstacle := []float64{0.1, 0.05, 0.02, 0.01, 0.005}, []float64{0.02, 0.01, 0.005, 0.002}, []float64{0.1, 0.05, 0.04, 0.02}
	for _, c := range []struct {
		name                        string
		h, errors                   []float64
		reference, paper, corrected float64
		verdict                     fit.Verdict
	}{
		{"lqr V", lqr, []float64{0.005665807171, 0.002696976182, 0.001046468168, 0.0005178731116, 0.0002575988027}, 0, 1.03, 0, fit.Converging},
		{"lqr A", lqr, []float64{0.02632819359, 0.0129316384, 0.005116948239, 0.002549196238, 0.001272279258}, 0, 0.95, 0, fit.Converging},
		{"sparse V", sparse, []float64{0.03700586453, 0.02577052743, 0.017572893, 0.009322054186}, 0.0005, 0.55, 0.307, fit.PreAsymptotic},
		{"sparse A", sparse, []float64{0.5043808085, 0.3840572874, 0.2909467305, 0.1892141644}, 0.0005, 0.47, 0, fit.PreAsymptotic},
		{"obstacle V", obstacle, []float64{0.5074225435, 0.2404303754, 0.185803602, 0.0692585243}, 0.01, 1.26, 0.822, fit.PreAsymptotic},
		{"obstacle A", obstacle, []float64{0.7020502167, 0.7542356807, 0.5645050016, 0.3682362346}, 0.01, 0.46, 0, fit.Erratic},
	} {
		r := mustFit(t, c.h, c.errors)
		if c.reference > 0 {
			r = mustFitAgainst(t, c.h, c.errors, c.reference)
		}
		if strings.Contains(r.Advice, "quote the tail") {
			t.Errorf("%s: the advice is to quote a tail that the reference inflates", c.name)
		}
		if got, passed, reason := r.Check(fit.Near(c.paper, 0.07)); !passed || r.Verdict != c.verdict {
			t.Errorf("%s: got %v, %s (%s), want %v, %s", c.name, got, r.Verdict, reason, c.paper, c.verdict)
		}
		if c.corrected > 0 && (!within(r.Corrected, c.corrected, 5e-4) || len(r.Warnings) != 1) {
			t.Errorf("%s: got the corrected order %v and warnings %q, want %v and one", c.name, r.Corrected, r.Warnings, c.corrected)
		}
	}
}

func mustFitAgainst(t *testing.T, h, errors []float64, reference float64) fit.Result {
	t.Helper()
	r, err := fit.OrderAgainst(h, errors, reference)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCorrectedRecoversTheModel(t *testing.T) {
	h := halvings(4)
	for _, p := range []float64{0.25, 1, 2, 6} {
		for _, reference := range []float64{0.02, 1e-12} {
			r := mustFitAgainst(t, h, sample(h, func(h float64) float64 { return 3 * (math.Pow(h, p) - math.Pow(reference, p)) }), reference)
			if !within(r.Corrected, p, 1e-9) || r.Verdict != fit.Converging || (len(r.Warnings) > 0) != (r.Order > p+0.1) {
				t.Errorf("p = %v, reference %v: got %+v", p, reference, r)
			}
			// The true error is 3·hᵖ.
			if got := r.SizeFor(3 * math.Pow(0.001, p)); !within(got, 0.001, 1e-9) {
				t.Errorf("p = %v, reference %v: got the size %v, want 0.001", p, reference, got)
			}
		}
	}
}

func TestNoCorrectedOrder(t *testing.T) {
	// Solutions that drift like 1/√h have no limit, yet they near any reference.
	h := halvings(4)
	r := mustFitAgainst(t, h, sample(h, func(h float64) float64 { return 1/math.Sqrt(0.0125) - 1/math.Sqrt(h) }), 0.0125)
	if !math.IsNaN(r.Corrected) || len(r.Warnings) != 1 || !math.IsNaN(r.SizeFor(0.1)) {
		t.Errorf("got %+v", r)
	}
}

func TestUnusableReference(t *testing.T) {
	for _, reference := range []float64{0, -1, nan, 0.05, 1} {
		if _, err := fit.OrderAgainst(halvings(3), withOrders(1, 1), reference); err == nil {
			t.Errorf("accepted the reference %v", reference)
		}
	}
}

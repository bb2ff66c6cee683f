package fit_test

import (
	"flag"
	"log"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/convstudy/convstudy/fit"
)

func TestMain(m *testing.M) {
	// Set before parsing, so that the command line wins.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "400", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}

// drawStudy favours round ratios and orders, which fall on the thresholds of the rules.
func drawStudy(t *rapid.T) (h, errors []float64) {
	h, errors = []float64{1}, []float64{1}
	order := 2.0
	for i := range rapid.IntRange(2, 14).Draw(t, "steps") {
		ratio := rapid.SampledFrom([]float64{2, 2, 2, 1.1, 1.5, 10}).Draw(t, "ratio")
		if rapid.Bool().Draw(t, "changes") {
			order = float64(rapid.IntRange(-30, 60).Draw(t, "tenths")) / 10
		}
		h, errors = append(h, h[i]/ratio), append(errors, errors[i]*math.Pow(ratio, -order))
	}
	return h, errors
}

// figures are the verdicts and orders of every kind of fit.
func figures(t *rapid.T, h, errors []float64, reference float64) ([3]fit.Verdict, []float64) {
	plain, err := fit.Order(h, errors)
	if err != nil {
		t.Fatal(err)
	}
	against, err := fit.OrderAgainst(h, errors, reference)
	if err != nil {
		t.Fatal(err)
	}
	limit, err := fit.Richardson(h, errors)
	if err != nil {
		t.Fatal(err)
	}
	differences, err := fit.OrderOfDifferences(h, errors, reference)
	if err != nil {
		t.Fatal(err)
	}
	orders := append(slices.Clone(plain.Pairwise), plain.Order, plain.Interval[0], plain.Interval[1], plain.Tail, against.Corrected, against.Tail, limit.Order,
		plain.Exponential.Rate/slices.Max(h), math.Asinh(limit.Range[0]/slices.Max(errors)), math.Asinh(limit.Range[1]/slices.Max(errors)))
	for _, a := range []fit.Asymptotic{plain.Asymptotic, against.Asymptotic, differences.Asymptotic} {
		if (a.NoRange == "") != (a.Range[0] < a.Estimate && a.Estimate < a.Range[1]) {
			t.Fatalf("%+v has neither an estimate in its range nor a reason for none, or has both", a)
		}
		orders = append(orders, a.Estimate, a.Range[0], a.Range[1])
	}
	return [3]fit.Verdict{plain.Verdict, against.Verdict, limit.Verdict}, orders
}

func requireSameFigures(t *rapid.T, h, errors, otherH, otherErrors []float64, unit, tolerance float64) {
	reference := h[len(h)-1] / 2
	verdicts, orders := figures(t, h, errors, reference)
	otherVerdicts, otherOrders := figures(t, otherH, otherErrors, reference*unit)
	for i := range orders {
		if verdicts != otherVerdicts || !within(orders[i], otherOrders[i], tolerance) {
			t.Fatalf("%v %v became %v %v", verdicts, orders, otherVerdicts, otherOrders)
		}
	}
}

func TestRowOrderDoesNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h, errors := drawStudy(t)
		errorAt := map[float64]float64{}
		for i := range h {
			errorAt[h[i]] = errors[i]
		}
		shuffled := rapid.Permutation(h).Draw(t, "rows")
		requireSameFigures(t, h, errors, shuffled, sample(shuffled, func(h float64) float64 { return errorAt[h] }), 1, 0)
	})
}

func TestUnitsDoNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h, errors := drawStudy(t)
		length, size := math.Pow(10, rapid.Float64Range(-12, 12).Draw(t, "length")), math.Pow(10, rapid.Float64Range(-40, 40).Draw(t, "size"))
		requireSameFigures(t, h, errors,
			sample(h, func(h float64) float64 { return h * length }), sample(errors, func(e float64) float64 { return e * size }), length, 1e-6)
	})
}

func TestRichardsonRecoversAPowerLaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, limit := rapid.Float64Range(0.2, 6).Draw(t, "p"), rapid.Float64Range(-5, 5).Draw(t, "limit")
		medium := rapid.Float64Range(1.05, 8).Draw(t, "r21")
		h := []float64{1, medium, medium * rapid.Float64Range(1.05, 8).Draw(t, "r32")}
		e, err := fit.Richardson(h, sample(h, func(h float64) float64 { return limit - math.Pow(h, p) }))
		if err != nil || e.Verdict != fit.Monotone || !within(e.Order, p, 1e-8) || !within(e.Value, limit, 1e-8) {
			t.Fatalf("got %+v, %v", e, err)
		}
	})
}

func TestAnyErrorsGetAVerdict(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		errors := rapid.SliceOfN(rapid.Float64Min(0), 0, 20).Draw(t, "errors")
		r, err := fit.OrderAgainst(halvings(len(errors)), errors, 1e-9)
		if err != nil || r.Verdict == "" || r.Advice == "" || (r.Law == fit.LawPower) != (r.Asymptotic.NoRange == "") || r.SizeFor(1e-3) < 0 {
			t.Fatalf("got %+v, %v", r, err)
		}
	})
}

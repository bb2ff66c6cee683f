package fit_test

import (
	"math"
	"testing"

	"github.com/convstudy/convstudy/fit"
)

func TestRichardson(t *testing.T) {
	plane := func(cells ...float64) []float64 {
		return sample(cells, func(n float64) float64 { return 1 / math.Sqrt(n) })
	}
	doubling := []float64{1, 2, 4}
	for _, c := range []struct {
		name      string
		h, values []float64
		verdict   fit.Verdict
		// The order, the value and the GCI, each with half a unit of its last published digit.
		want, tolerance [3]float64
	}{
		{"NASA's tutorial", doubling, []float64{0.97050, 0.96854, 0.96178}, fit.Monotone, [3]float64{1.78617, 0.971300, 0.0010308}, [3]float64{5e-6, 5e-7, 5e-8}},
		{"Celik, monotone", plane(18000, 8000, 4500), []float64{6.063, 5.972, 5.863}, fit.Monotone, [3]float64{1.53, 6.1685, 0.022}, [3]float64{5e-3, 5e-5, 5e-4}},
		{"Celik, oscillatory", plane(18000, 4500, 980), []float64{6.0042, 5.9624, 6.0909}, fit.Oscillatory, [3]float64{1.51, 6.0269, 0.005}, [3]float64{5e-3, 5e-5, 5e-4}},
		{"1 + h²/10, uneven", []float64{1.1, 3.3, 1, 9}, []float64{1.121, 2.089, 1.1, -5}, fit.Monotone, [3]float64{2, 1, 0.125 / 1.1}, [3]float64{1e-9, 1e-9, 1e-9}},
		{"finest value zero", doubling, []float64{0, 3, 15}, fit.Monotone, [3]float64{2, -1, nan}, [3]float64{1e-9, 1e-9}},
		{"diverging", doubling, []float64{1, 1.1, 1.15}, fit.Diverging, [3]float64{-1, nan, nan}, [3]float64{1e-9}},
		{"log h", []float64{1, 2, 16}, []float64{0, 1, 4}, fit.Diverging, [3]float64{0, nan, nan}, [3]float64{1e-9}},
		{"growing swings", doubling, []float64{3, 1, 2}, fit.Diverging, [3]float64{-1, nan, nan}, [3]float64{1e-9}},
		{"moves only at last", doubling, []float64{2, 1, 1}, fit.Diverging, [3]float64{nan, nan, nan}, [3]float64{}},
		{"constant", doubling, []float64{7, 7, 7}, fit.Exact, [3]float64{nan, 7, 0}, [3]float64{}},
		{"two finest agree", doubling, []float64{7, 7, 8}, fit.Exact, [3]float64{nan, 7, nan}, [3]float64{}},
		{"NaN", doubling, []float64{7, nan, 8}, fit.Invalid, [3]float64{nan, nan, nan}, [3]float64{}},
		{"two meshes", doubling[:2], []float64{7, 8}, fit.Invalid, [3]float64{nan, nan, nan}, [3]float64{}},
	} {
		e, err := fit.Richardson(c.h, c.values)
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range []float64{e.Order, e.Value, e.GCI} {
			if !within(got, c.want[i], c.tolerance[i]) || e.Verdict != c.verdict || e.Advice == "" {
				t.Errorf("%s: got %+v, want %s and %v", c.name, e, c.verdict, c.want)
				break
			}
		}
	}
}

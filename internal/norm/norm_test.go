package norm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func measure(volume float64, pairs ...Pair) (values []float64) {
	meter, totals, row := NewMeter(64), make([]Total, len(All)), make([]Total, len(All))
	for _, p := range pairs {
		meter.Measure(row, All, &p)
		for i, n := range All {
			n.Join(&totals[i], row[i])
		}
	}
	for i, n := range All {
		values = append(values, n.Value(totals[i], volume))
	}
	return values
}

func rows(rows ...[]float64) [][]float64 { return rows }

func fromZero(row ...float64) Pair {
	return Pair{Got: rows(row), Want: rows(make([]float64, len(row)))}
}

func TestKnownNorms(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for name, c := range map[string]struct {
		pairs []Pair
		want  []float64 // L1, L2 and Linf with a volume of 4
	}{
		"two rows":       {[]Pair{fromZero(3, 0), fromZero(-4)}, []float64{28, 10, 4}},
		"two components": {[]Pair{{Got: rows([]float64{4}, []float64{-3}), Want: rows([]float64{1}, []float64{1})}}, []float64{20, 10, 5}},
		"modulo a period": {[]Pair{{Got: rows([]float64{359, 1}, []float64{4, 0}), Want: rows([]float64{2, 721}, []float64{0, 0}), Periods: []float64{360, 0}}},
			[]float64{20, 10, 5}},
		"NaN that does not count": {[]Pair{{Got: rows([]float64{inf, 2, 9}), Want: rows([]float64{nan, 0, 0}), Counts: []float64{0, 1, 0}}}, []float64{8, 4, 2}},
		"NaN that counts":         {[]Pair{fromZero(1), fromZero(nan, 2), fromZero(1e300)}, []float64{nan, nan, nan}},
		"infinity":                {[]Pair{fromZero(inf, 2)}, []float64{nan, nan, nan}},
		"no point":                {[]Pair{{Got: rows([]float64{1}), Want: rows([]float64{0}), Counts: []float64{0}}}, []float64{nan, nan, nan}},
		"no difference":           {[]Pair{fromZero(0, 0)}, []float64{0, 0, 0}},
		"tiny between zeros":      {[]Pair{fromZero(0), fromZero(0x1p-1070), fromZero(0)}, []float64{0x1p-1068, 0x1p-1069, 0x1p-1070}},
		"tiny, huge and plain":    {[]Pair{fromZero(0x1p-900), fromZero(0x1p1000), fromZero(1)}, []float64{0x1p1002, 0x1p1001, 0x1p1000}},
	} {
		if got := measure(4, c.pairs...); slices.Compare(got, c.want) != 0 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestNormsScaleWithTheDifference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for shift := -950; shift <= 950; shift += 5 {
		var plain, scaled []Pair
		for range 1 + random.IntN(5) {
			var small, large []float64
			for size := random.IntN(30); len(small) == 0 || len(small) < 60 && random.IntN(10) > 0; {
				x := math.Ldexp(random.NormFloat64(), size)
				small, large = append(small, x), append(large, math.Ldexp(x, shift))
			}
			plain, scaled = append(plain, fromZero(small...)), append(scaled, fromZero(large...))
		}
		want := measure(0.01, plain...)
		for i, got := range measure(0.01, scaled...) {
			if got != math.Ldexp(want[i], shift) {
				t.Fatalf("%s is %g, want %g·2^%d", All[i].Name, got, want[i], shift)
			}
		}
	}
}

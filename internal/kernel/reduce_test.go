package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestReductionsOfTheFirstWholeNumbers(t *testing.T) {
	for _, set := range Available() {
		before := Use(set)
		for n := range 80 {
			row, negated := slices.Repeat([]float64{math.Inf(1)}, n+40)[:n], make([]float64, n)
			for i := range row {
				row[i] = float64((i+n/2)%n + 1)
				negated[i] = -row[i]
			}
			gaps, sum := GapsOf(row, negated, -3), float64(n*(n+1)/2)
			got := [...]float64{Sum(row), Largest(row), Largest(negated), gaps.Sum, gaps.Squares, gaps.Largest}
			if want := [...]float64{sum, float64(n), 0, 2 * sum, float64(4 * n * (n + 1) * (2*n + 1) / 6), float64(2 * n)}; got != want {
				t.Errorf("%v on %d numbers gives %v, want %v", set, n, got, want)
			}
		}
		Use(before)
	}
}

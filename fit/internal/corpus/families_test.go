package corpus

import (
	"math"
	"slices"
	"testing"
)

// The scores mean nothing unless the orders that theory gives are those of the computations.
func TestPowersShowTheirOrderOnFineMeshes(t *testing.T) {
	for _, f := range slices.Concat(Tuning(), HeldOut()) {
		if f.Shape != Power {
			continue
		}
		n := f.Finest / 4 * 2
		if got := math.Log2(f.Error(n) / f.Error(2*n)); !(math.Abs(got-f.Order) < 0.05) {
			t.Errorf("%s has the order %.3f, not %g", f.Name, got, f.Order)
		}
	}
}

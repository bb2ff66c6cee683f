package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

func resize[T any](list []T, n int) []T { return slices.Grow(list[:0], n)[:n] }

// A point is a control. The components that a block does not have are 0.
type point [formula.MaxControls]float64

func (a *point) dot(b *point) (sum float64) {
	for j := range a {
		sum += a[j] * b[j]
	}
	return sum
}

func (a *point) length() float64 { return math.Sqrt(a.dot(a)) }

func (a *point) minus(b *point) (gap point) {
	for j := range a {
		gap[j] = a[j] - b[j]
	}
	return gap
}

// before is the order among ties: the shorter first, then the smaller, component by component.
// Differences below the given fraction are round-off.
func (a *point) before(b *point, fraction float64) bool {
	noise := fraction * max(a.length(), b.length())
	if gap := a.length() - b.length(); math.Abs(gap) > noise {
		return gap < 0
	}
	for j := range a {
		if gap := a[j] - b[j]; math.Abs(gap) > noise {
			return gap < 0
		}
	}
	return false
}

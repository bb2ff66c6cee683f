package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
)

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

// A region is a box of n controls, cut by a ball around 0.
type region struct {
	n             int
	lo, hi        point
	radiusSquared float64
}

// origin is the point of the region nearest to 0.
func (r *region) origin() (a point) {
	for j := range r.n {
		a[j] = min(max(0, r.lo[j]), r.hi[j])
	}
	return a
}

// pull moves a point of the box towards the origin until it is in the ball.
func (r *region) pull(a point) point {
	if math.IsInf(r.radiusSquared, 1) || a.dot(&a) <= r.radiusSquared {
		return a
	}
	origin := r.origin()
	way := a.minus(&origin)
	along, squared := origin.dot(&way), way.dot(&way)
	if squared == 0 {
		return origin
	}
	share := (math.Sqrt(along*along+squared*max(0, r.radiusSquared-origin.dot(&origin))) - along) / squared
	for j := range r.n {
		a[j] = origin[j] + share*way[j]
	}
	return a
}

// violation returns the outward normal of a constraint that a breaks, and by how much; 0 if there is none.
func (r *region) violation(a *point) (normal point, excess float64) {
	squares := 0.0
	for j := range r.n {
		switch squares += a[j] * a[j]; {
		case a[j] > r.hi[j]:
			normal[j] = 1
			return normal, a[j] - r.hi[j]
		case a[j] < r.lo[j]:
			normal[j] = -1
			return normal, r.lo[j] - a[j]
		}
	}
	if squares > r.radiusSquared {
		return *a, squares - math.Sqrt(squares*max(0, r.radiusSquared))
	}
	return normal, 0
}

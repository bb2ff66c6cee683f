package hamiltonian

import (
	"math"

	"github.com/convstudy/convstudy/internal/formula"
)

// A region is a box of n controls, cut by balls around 0.
type region struct {
	n, balls int
	lo, hi   point
	// members has, for each ball, 1 for its controls and 0 for the rest.
	members      [formula.MaxControls]point
	radiiSquared point
}

// origin is the point of the region nearest to 0.
func (r *region) origin() (a point) {
	for j := range r.n {
		a[j] = min(max(0, r.lo[j]), r.hi[j])
	}
	return a
}

// inBall is a with the controls that are not in the ith ball set to 0.
func (r *region) inBall(i int, a point) point {
	for j := range r.n {
		a[j] *= r.members[i][j]
	}
	return a
}

// pull moves a point of the box towards the origin until it is in every ball.
func (r *region) pull(a point) point {
	for i := range r.balls {
		part, origin := r.inBall(i, a), r.inBall(i, r.origin())
		way := part.minus(&origin)
		along, squared := origin.dot(&way), way.dot(&way)
		if part.dot(&part) <= r.radiiSquared[i] || squared == 0 {
			continue
		}
		share := (math.Sqrt(along*along+squared*max(0, r.radiiSquared[i]-origin.dot(&origin))) - along) / squared
		for j := range r.n {
			if r.members[i][j] != 0 {
				a[j] = origin[j] + share*way[j]
			}
		}
	}
	return a
}

// violation returns the outward normal of a constraint that a breaks, and by how much; 0 if there is none.
func (r *region) violation(a *point) (normal point, excess float64) {
	for j := range r.n {
		switch {
		case a[j] > r.hi[j]:
			normal[j] = 1
			return normal, a[j] - r.hi[j]
		case a[j] < r.lo[j]:
			normal[j] = -1
			return normal, r.lo[j] - a[j]
		}
	}
	for i := range r.balls {
		part := r.inBall(i, *a)
		if squares := part.dot(&part); squares > r.radiiSquared[i] {
			return part, squares - math.Sqrt(squares*max(0, r.radiiSquared[i]))
		}
	}
	return normal, 0
}

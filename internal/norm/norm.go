// Package norm measures the difference between two solutions, a row of points at a time.
// It does not know where the rows come from: a solver, a formula or another program's file.
package norm

import (
	"math"

	"github.com/convstudy/convstudy/internal/kernel"
)

// A Norm reduces z, the Euclidean length of the difference at each point, to one number.
type Norm struct {
	Name string
	// degree is the power of z with which a total grows.
	degree int
	// ofRow gives the total of one row, and join that of two totals.
	ofRow func(row squaredRow) float64
	join  func(a, b float64) float64
	// ofGaps, unless it is nil, stands in for ofRow where z is the gap of one component, and spares writing the row.
	ofGaps func(kernel.Gaps) float64
	// finish turns a total into the norm, where each point stands for the given volume.
	finish func(total, volume float64) float64
}

// All lists the norms.
var All = []*Norm{L1, L2, Linf}

// A squaredRow is z² at some points, the sum of those, and a row as long that a norm may overwrite.
type squaredRow struct {
	squares, scratch []float64
	sum              float64
	// gaps are those of the last component, unless some points do not count.
	gaps kernel.Gaps
}

// Total is a norm's running total over the points so far. Its zero value stands for no point.
type Total struct {
	// Sum is the total of z·2^−Exponent. Scaling by a power of two changes no digit, and keeps z² in range.
	Sum      float64
	Exponent int64
	Points   int64
}

// Join adds the points of other to total.
func (n *Norm) Join(total *Total, other Total) {
	switch {
	case total.Exponent == other.Exponent || other.Sum == 0:
	case total.Exponent < other.Exponent || total.Sum == 0:
		*total = n.rescaled(*total, other.Exponent)
	default:
		other = n.rescaled(other, total.Exponent)
	}
	total.Sum, total.Points = n.join(total.Sum, other.Sum), total.Points+other.Points
}

func (n *Norm) rescaled(t Total, exponent int64) Total {
	return Total{math.Ldexp(t.Sum, n.degree*int(t.Exponent-exponent)), exponent, t.Points}
}

// Value is the norm, where each point stands for the given volume. Over no point at all it is NaN.
func (n *Norm) Value(total Total, volume float64) float64 {
	if total.Points == 0 {
		return math.NaN()
	}
	_, size := math.Frexp(total.Sum)
	total = n.rescaled(total, total.Exponent+int64(size/n.degree))
	return math.Ldexp(n.finish(total.Sum, volume), int(total.Exponent))
}

func add(a, b float64) float64 { return a + b }

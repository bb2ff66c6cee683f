package norm

import (
	"math"

	"github.com/convstudy/convstudy/internal/kernel"
)

// L2 is (Σ z²·volume)^½.
var L2 = &Norm{
	Name: "L2", degree: 2, join: add,
	ofRow:  func(row squaredRow) float64 { return row.sum },
	ofGaps: func(g kernel.Gaps) float64 { return g.Squares },
	finish: func(total, volume float64) float64 { return math.Sqrt(total * volume) },
}

package norm

import (
	"math"

	"github.com/convstudy/convstudy/internal/kernel"
)

// Linf is max z.
var Linf = &Norm{
	Name: "Linf", degree: 2, join: math.Max,
	ofRow:  func(row squaredRow) float64 { return kernel.Largest(row.squares) },
	ofGaps: func(g kernel.Gaps) float64 { return g.Largest * g.Largest },
	finish: func(total, _ float64) float64 { return math.Sqrt(total) },
}

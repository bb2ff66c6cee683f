package norm

import "github.com/convstudy/convstudy/internal/kernel"

// L1 is Σ z·volume.
var L1 = &Norm{
	Name: "L1", degree: 1, join: add,
	ofRow: func(row squaredRow) float64 {
		kernel.Sqrt(row.scratch, row.squares)
		return kernel.Sum(row.scratch)
	},
	ofGaps: func(g kernel.Gaps) float64 { return g.Sum },
	finish: func(total, volume float64) float64 { return total * volume },
}

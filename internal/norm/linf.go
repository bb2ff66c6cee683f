package norm

import "math"

// Linf is max z.
var Linf = &Norm{
	Name: "Linf", degree: 2, join: math.Max,
	ofRow: func(row squaredRow) (largest float64) {
		for _, square := range row.squares {
			if square > largest {
				largest = square
			}
		}
		return largest
	},
	finish: func(total, _ float64) float64 { return math.Sqrt(total) },
}

package norm

import "math"

// L2 is (Σ z²·volume)^½.
var L2 = &Norm{
	Name: "L2", degree: 2, join: add,
	ofRow:  func(row squaredRow) float64 { return row.sum },
	finish: func(total, volume float64) float64 { return math.Sqrt(total * volume) },
}

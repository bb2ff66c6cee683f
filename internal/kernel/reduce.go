package kernel

import (
	"math"
	"slices"
)

// vectorPart is how many of n numbers a reduction hands to assembly.
func vectorPart(n int) int {
	if active == Go {
		return 0
	}
	return n &^ 3
}

// Sum adds a row in an order that depends only on its length.
func Sum(row []float64) float64 {
	var a, b, c, d float64
	if n := vectorPart(len(row)); n > 0 {
		a, row = avx2Sum(row[:n]), row[n:]
	}
	for ; len(row) >= 4; row = row[4:] {
		a, b, c, d = a+row[0], b+row[1], c+row[2], d+row[3]
	}
	for _, x := range row {
		b += x
	}
	return (a + b) + (c + d)
}

// Gaps is the sum of some distances, the sum of their squares, and the largest that is not NaN.
type Gaps struct{ Sum, Squares, Largest float64 }

// GapsOf takes |a − factor·b| over the length of a, in an order that depends only on that length.
// The product is rounded, so a row that holds it gives the same bits.
func GapsOf(a, b []float64, factor float64) (g Gaps) {
	if len(b) < len(a) {
		panic(errShortRow)
	}
	n := vectorPart(len(a))
	if n > 0 {
		g.Sum, g.Squares, g.Largest = avx2Gaps(a[:n], b, factor)
	}
	for i, x := range a[n:] {
		gap := math.Abs(x - float64(factor*b[n+i]))
		if g.Sum, g.Squares = g.Sum+gap, g.Squares+gap*gap; gap > g.Largest {
			g.Largest = gap
		}
	}
	return g
}

// Largest is the greatest of 0 and the numbers in a row that are not NaN.
func Largest(row []float64) (largest float64) {
	n := vectorPart(len(row))
	if n > 0 {
		largest = avx2Largest(row[:n])
	}
	for _, x := range row[n:] {
		if x > largest {
			largest = x
		}
	}
	return largest
}

// FirstNonFinite returns the index of the first NaN or infinity, or -1.
func FirstNonFinite(row []float64) int {
	if sum := Sum(row); sum-sum == 0 {
		return -1
	}
	return slices.IndexFunc(row, func(x float64) bool { return x-x != 0 })
}

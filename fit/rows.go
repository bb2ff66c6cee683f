package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// sameSize is the relative gap below which two mesh sizes differ only by round-off.
const sameSize = 1e-12

type row struct{ h, value float64 }

// sortedRows pairs h with values, from coarse to fine.
func sortedRows(h, values []float64) ([]row, error) {
	if len(h) != len(values) {
		return nil, fmt.Errorf("there are %d mesh sizes but %d numbers to fit; give one for each mesh", len(h), len(values))
	}
	rows := make([]row, len(h))
	for i := range h {
		if h[i] <= 0 || !finite(h[i]) {
			return nil, fmt.Errorf("mesh size %d is %g; it must be positive and finite", i+1, h[i])
		}
		rows[i] = row{h[i], values[i]}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(b.h, a.h) })
	for i := 1; i < len(rows); i++ {
		if rows[i-1].h/rows[i].h < 1+sameSize {
			return nil, fmt.Errorf("the mesh size %g is repeated; give each mesh once", rows[i].h)
		}
	}
	return rows, nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// below is a < b with room for round-off, so that a change of units cannot move an order across a threshold.
func below(a, b float64) bool { return a < b-1e-9 }

// bisect finds where f turns from negative to positive between lo and hi.
func bisect(f func(float64) float64, lo, hi float64) float64 {
	for range 200 {
		mid := (lo + hi) / 2
		if mid == lo || mid == hi {
			break
		}
		if f(mid) < 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	return (lo + hi) / 2
}

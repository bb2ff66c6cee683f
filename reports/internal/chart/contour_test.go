package chart

import (
	"math"
	"testing"
)

func sampled(f func(x, y float64) float64) (Nodes, []float32) {
	var axis Nodes
	for i := range 41 {
		axis.At = append(axis.At, float64(i)/20-1)
	}
	var values []float32
	for _, x := range axis.At {
		for _, y := range axis.At {
			values = append(values, float32(f(x, y)))
		}
	}
	return axis, values
}

func TestContoursHaveTheirKnownPlacesAndLengths(t *testing.T) {
	for name, c := range map[string]struct {
		f      func(x, y float64) float64
		lines  int
		length float64
	}{
		"a circle":    {func(x, y float64) float64 { return math.Hypot(x-0.2, y) - 0.5 }, 1, math.Pi},
		"a chord":     {func(x, y float64) float64 { return x - y/2 - 0.01 }, 1, math.Sqrt(5)},
		"two circles": {func(x, y float64) float64 { return 0.4 - math.Hypot(math.Abs(x)-0.5, y) }, 2, 1.6 * math.Pi},
		"half a circle, by a wall": {func(x, y float64) float64 {
			if y < 0 {
				return math.Inf(1)
			}
			return math.Hypot(x, y) - 0.51
		}, 1, 0.51 * math.Pi},
	} {
		axis, values := sampled(c.f)
		line := Contour(axis, axis, values, 0)
		lines, length := 0, 0.0
		for i, x := range line.X {
			switch {
			case math.IsNaN(x):
				lines++
			case math.Abs(c.f(x, line.Y[i])) > 2e-3:
				t.Errorf("%s: (%g, %g) is off the level", name, x, line.Y[i])
			case !math.IsNaN(line.X[i+1]):
				length += math.Hypot(line.X[i+1]-x, line.Y[i+1]-line.Y[i])
			}
		}
		if lines != c.lines || math.Abs(length/c.length-1) > 0.005 {
			t.Errorf("%s: %d lines of length %g, want %d of %g", name, lines, length, c.lines, c.length)
		}
	}
}

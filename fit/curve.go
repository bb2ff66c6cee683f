package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// point is (log h, log error).
type point struct{ x, y float64 }

// curve is a log-log plot, from coarse to fine. Step i leads from point i to point i+1.
type curve []point

// logarithms keeps the rows that have one.
func logarithms(rows []row) curve {
	var c curve
	for _, r := range rows {
		if r.value > 0 && finite(r.value) {
			c = append(c, point{logarithm(r.h), logarithm(r.value)})
		}
	}
	return c
}

// logarithm holds for subnormal numbers too, which math.Log gets wrong on amd64.
func logarithm(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Log(fraction) + float64(exponent)*math.Ln2
}

func (c curve) steps() int          { return len(c) - 1 }
func (c curve) finest() point       { return c[len(c)-1] }
func (c curve) step(i int) float64  { return c[i : i+2].chord() }
func (c curve) lastStep() float64   { return c.step(c.steps() - 1) }
func (c curve) width(i int) float64 { return c[i].x - c[i+1].x }

// chord is the order between the two ends.
func (c curve) chord() float64 { return (c[0].y - c.finest().y) / (c[0].x - c.finest().x) }

// peak is the index of the largest error.
func (c curve) peak() int {
	peak := 0
	for i, p := range c {
		if below(c[peak].y, p.y) {
			peak = i
		}
	}
	return peak
}

// rise is the most, in log error, by which a point lies above a coarser one.
func (c curve) rise() (most float64) {
	lowest := math.Inf(1)
	for _, p := range c {
		most, lowest = max(most, p.y-lowest), min(lowest, p.y)
	}
	return most
}

// falls reports whether the error falls at every step.
func (c curve) falls() bool {
	for i := range c.steps() {
		if !below(0, c.step(i)) {
			return false
		}
	}
	return true
}

// within is the part of c in the range of sizes that other spans.
func (c curve) within(other curve) curve {
	if len(other) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(c), func(p point) bool { return p.x > other[0].x || p.x < other.finest().x })
}

type line struct{ intercept, slope float64 }

func (l line) residual(p point) float64 { return p.y - l.intercept - l.slope*p.x }

// line is the least-squares line through two or more points.
func (c curve) line() line {
	x, y := make([]float64, len(c)), make([]float64, len(c))
	for i, p := range c {
		// Measured from the first point, equal errors give a slope of exactly zero.
		x[i], y[i] = p.x-c[0].x, p.y-c[0].y
	}
	offset, slope := stat.LinearRegression(x, y, nil, false)
	return line{c[0].y + offset - slope*c[0].x, slope}
}

// scatter is the largest distance, in log error, of a point from the line.
func (c curve) scatter() float64 {
	fitted, largest := c.line(), 0.0
	for _, p := range c {
		largest = max(largest, math.Abs(fitted.residual(p)))
	}
	return largest
}

// misfitOfLine is the root of the sum of the squared distances, in log error, of the points from the line.
func (c curve) misfitOfLine() (root float64) {
	fitted := c.line()
	for _, p := range c {
		root = math.Hypot(root, fitted.residual(p))
	}
	return root
}

// margin is half the width of the slope's 95% interval.
func (c curve) margin() float64 {
	if len(c) < 3 {
		return math.NaN()
	}
	fitted, squares := c.line(), 0.0
	x := make([]float64, len(c))
	for i, p := range c {
		x[i] = p.x
		squares += fitted.residual(p) * fitted.residual(p)
	}
	n := float64(len(c))
	standardError := math.Sqrt(squares / (n - 2) / (stat.Variance(x, nil) * (n - 1)))
	return distuv.StudentsT{Sigma: 1, Nu: n - 2}.Quantile(0.975) * standardError
}

// thinned spaces out a long sequence, since the order between two close meshes is mostly noise.
// It keeps both ends.
func (c curve) thinned() curve {
	const fewSteps, manySteps, spacing = 8, 64, 0.3
	if c.steps() <= fewSteps {
		return c
	}
	span := c[0].x - c.finest().x
	gap := max(min(spacing, span/fewSteps), span/manySteps)
	kept := curve{c.finest()}
	for _, p := range slices.Backward(c[1:c.steps()]) {
		if !below(p.x-kept[len(kept)-1].x, gap) && !below(c[0].x-p.x, gap) {
			kept = append(kept, p)
		}
	}
	kept = append(kept, c[0])
	slices.Reverse(kept)
	return kept
}

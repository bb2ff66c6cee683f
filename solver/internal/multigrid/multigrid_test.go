package multigrid

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// square is a chain on n×n nodes whose edges absorb, with the rates to the four neighbours.
func square(n int, rates func(x, y float64) [4]float64) *Matrix {
	m := new(Matrix)
	for i := range n * n {
		row, column, leak := i/n, i%n, 0.0
		for l, rate := range rates(float64(row)/float64(n)-0.5, float64(column)/float64(n)-0.5) {
			r, c := row+[]int{-1, 1, 0, 0}[l], column+[]int{0, 0, -1, 1}[l]
			if min(r, c) < 0 || max(r, c) >= n {
				leak += rate
			} else if rate != 0 {
				m.Link(r*n+c, rate)
			}
		}
		m.EndRow(leak)
	}
	return m
}

func TestAFewCyclesSolveAChainOfAnySize(t *testing.T) {
	for name, rates := range map[string]func(x, y float64) [4]float64{
		"diffusion":   func(_, _ float64) [4]float64 { return [4]float64{1, 1, 1, 1} },
		"anisotropic": func(_, _ float64) [4]float64 { return [4]float64{1e-3, 1e-3, 1, 1} },
		"whirl": func(x, y float64) [4]float64 {
			return [4]float64{max(y, 0) + 1e-3, max(-y, 0) + 1e-3, max(-x, 0) + 1e-3, max(x, 0) + 1e-3}
		},
	} {
		for _, n := range []int{1, 2, 20, 100} {
			m, random := square(n, rates), rand.New(rand.NewPCG(1, 1))
			want, b, got := make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
			for i := range want {
				want[i] = 1 + random.Float64()
			}
			m.multiply(b, want)
			s := New(m)
			if !s.iterate(got, 30, 1e-10*s.begin(got, b)) || floats.Distance(got, want, math.Inf(1)) > 1e-6 {
				t.Errorf("%s on %d² nodes is off by %g after 30 cycles", name, n, floats.Distance(got, want, math.Inf(1)))
			}
		}
	}
}

// A walk that is pushed back twice as fast as it goes on takes 2^(n+1) − n − 2 to pass n nodes.
func TestALineKeepsItsDigitsHoweverLongTheWalk(t *testing.T) {
	const n = 36
	m, ones, times := new(Matrix), make([]float64, n), make([]float64, n)
	for i := range n {
		leak := 1.0
		if i > 0 {
			m.Link(i-1, 2)
		}
		if i < n-1 {
			m.Link(i+1, 1)
			leak = 0
		}
		m.EndRow(leak)
		ones[i] = 1
	}
	m.smooth(times, ones, m.inversePivots())
	if want := math.Pow(2, n+1) - n - 2; math.Abs(times[0]/want-1) > 1e-13 {
		t.Errorf("got %v, want %v", times[0], want)
	}
}

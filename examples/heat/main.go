// Heat stands for a solver of your own: it knows nothing of convstudy, and only prints its numbers.
//
// It solves uₜ = uₓₓ on [0, 1], with u = 0 at both ends and u(x, 0) = sin πx, by explicit Euler
// steps and central differences. With Δt in proportion to Δx² the error is of order 2 in Δx.
package main

import (
	"flag"
	"fmt"
	"math"
	"os"
)

const horizon = 0.1

func main() {
	cells := flag.Int("cells", 20, "the number of cells")
	flag.Parse()
	if *cells < 2 || *cells > 10_000 {
		fmt.Fprintln(os.Stderr, "heat: --cells must be from 2 to 10000")
		os.Exit(2)
	}
	dx := 1 / float64(*cells)
	var squares, largest, radiation float64
	for i, u := range solve(*cells) {
		miss := math.Abs(u - exact(float64(i)*dx, horizon))
		squares += miss * miss * dx
		largest = max(largest, miss)
		radiation += math.Pow(u, 4) / (1 + u) * dx
	}
	fmt.Println("h =", dx)
	fmt.Println("L2 =", math.Sqrt(squares))
	fmt.Println("Linf =", largest)
	// The integral of u⁴/(1 + u) plays the part of a drag: a value whose limit we are not told.
	fmt.Println("radiation =", radiation)
}

func exact(x, t float64) float64 { return math.Exp(-math.Pi*math.Pi*t) * math.Sin(math.Pi*x) }

// solve returns u at the horizon, on the nodes 0 to cells.
func solve(cells int) []float64 {
	const ratio = 0.4 // Δt/Δx², which must stay below ½
	n := float64(cells)
	steps := math.Ceil(horizon*n*n/ratio - 1e-9)
	r := horizon / steps * n * n
	u, next := make([]float64, cells+1), make([]float64, cells+1)
	for i := 1; i < cells; i++ {
		u[i] = exact(float64(i)/n, 0)
	}
	for range int(steps) {
		for i := 1; i < cells; i++ {
			next[i] = u[i] + r*(u[i-1]-2*u[i]+u[i+1])
		}
		u, next = next, u
	}
	return u
}

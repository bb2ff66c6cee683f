package refsol_test

import (
	"context"
	"fmt"
	"log"

	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

// With no motion and the running cost t, the scheme is the rectangle rule, whose error at t = 0 is Δt/2.
func ExampleStream() {
	zero := solver.Func(func(_, _ []float64, _ float64) float64 { return 0 })
	mesh, err := solver.New(solver.Problem{
		Horizon: 1, States: []solver.State{{Max: 1, Boundary: solver.Periodic, Dynamics: zero}}, Terminal: zero,
		Running: solver.Func(func(_, _ []float64, t float64) float64 { return t }),
		Exact:   solver.Exact{Value: solver.Func(func(_, _ []float64, t float64) float64 { return (1 - t*t) / 2 })},
	}, solver.Mesh{Cells: []int{4}, Steps: 10}, solver.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	stream, err := refsol.NewStream([]refsol.Error{"V.Linf"}, nil, mesh)
	for err == nil && !stream.Done() {
		err = stream.Step(context.Background())
	}
	if err != nil {
		log.Fatal(err)
	}
	errors, _ := stream.Result(0)
	fmt.Printf("%.3f\n", errors)
	// Output: [0.050]
}

package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/convstudy/convstudy/solver"
)

// The regulator dx/dt = a with the cost (x² + a²)/2 has the value x²·tanh(T − t)/2, which is 0.0952 at x = ½ and t = 0.
func Example() {
	problem := solver.Problem{
		Horizon: 1,
		States: []solver.State{{Min: -1, Max: 1, Boundary: solver.Neumann,
			Dynamics: solver.Func(func(_, a []float64, _ float64) float64 { return a[0] })}},
		Controls: []solver.Control{{Min: -1, Max: 1}},
		Running:  solver.Func(func(x, a []float64, _ float64) float64 { return (x[0]*x[0] + a[0]*a[0]) / 2 }),
		Terminal: solver.Func(func(_, _ []float64, _ float64) float64 { return 0 }),
	}
	s, err := solver.New(problem, solver.Mesh{Cells: []int{40}, Steps: 40}, solver.Settings{Scheme: solver.ENO3})
	if err != nil {
		log.Fatal(err)
	}
	if err := s.StepTo(context.Background(), 0); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", s.ValueAt([]float64{0.5}))
	// Output: 0.0952
}

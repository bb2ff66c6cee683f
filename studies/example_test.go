package studies_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies"
)

// A study of plain Go functions: steering at unit speed by an angle, against a manufactured solution.
func Example() {
	heading := solver.Func(func(_, a []float64, _ float64) float64 { return math.Cos(a[0]) })
	study := &studies.Study{
		Name: "steering",
		Problem: solver.Problem{
			Horizon:  0.5,
			States:   []solver.State{{Name: "x", Max: 2 * math.Pi, Boundary: solver.Periodic, Dynamics: heading}},
			Controls: []solver.Control{{Name: "angle", Max: math.Pi}},
			Running:  solver.Func(func(_, a []float64, _ float64) float64 { return -math.Sin(a[0]) }),
			Exact: solver.Exact{
				Value:        solver.Func(func(x, _ []float64, t float64) float64 { return math.Sin(x[0] + t) }),
				Manufactured: true,
			},
		},
		Errors: []string{"V.Linf"},
		Meshes: studies.Meshes{Cells: []int{40, 80, 160}},
		Expect: []studies.Expectation{{Error: "V.Linf", Order: fit.Near(1, 0.1)}},
	}
	plan, err := studies.Prepare([]*studies.Study{study}, studies.Options{})
	if err != nil {
		log.Fatal(err)
	}
	run, err := plan.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	order, _ := run.Studies[0].Orders.Get("V.Linf")
	fmt.Printf("order %.1f, %s, by %s; passed: %t\n", order.Order, order.Verdict, run.Studies[0].Minimiser, run.Passed())
	// Output: order 1.0, converging, by search; passed: true
}

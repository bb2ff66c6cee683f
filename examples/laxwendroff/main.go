// Laxwendroff studies a scheme of its own, Lax–Wendroff, beside the built-in upwind scheme.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies"
)

// laxWendroff solves ∂ₜv + H(∂ₓv) = 0 on a periodic axis, for H(p) = min over a of [a·p + a²/2] = −p²/2.
type laxWendroff struct{ dx, dt float64 }

func (laxWendroff) Name() string { return "lax-wendroff" }

func (laxWendroff) Start(_ solver.Problem, g solver.Grid) (solver.Stepper, error) {
	return laxWendroff{g.Dx[0], g.Dt}, nil
}

// Step takes V + Δt·H + Δt²/2·H′²·∂ₓ²V, by central differences.
func (s laxWendroff) Step(_ context.Context, earlier, later []float64, _ int) error {
	n := len(later)
	for i, v := range later {
		left, right := later[(i+n-1)%n], later[(i+1)%n]
		p, bend := (right-left)/(2*s.dx), (right-2*v+left)/(s.dx*s.dx)
		earlier[i] = v - s.dt*p*p/2 + s.dt*s.dt/2*p*p*bend
	}
	return nil
}

func main() {
	study := &studies.Study{
		Name: "burgers",
		Problem: solver.Problem{
			Horizon:  0.5,
			States:   []solver.State{{Name: "x", Min: -1, Max: 1, Boundary: solver.Periodic, Dynamics: must(solver.Formula("a"))}},
			Controls: []solver.Control{{Name: "a", Min: -1, Max: 1}},
			Running:  must(solver.Formula("a^2/2")),
			Terminal: must(solver.Formula("sin(pi*x)/10")),
		},
		Method:    laxWendroff{},
		Errors:    []string{"V.L2"},
		Meshes:    studies.Meshes{Cells: []int{40, 80, 160, 320}, DtPerDx: 0.5},
		Reference: studies.Reference{Cells: 1280, Scheme: solver.WENO5},
	}
	plan := must(studies.Prepare([]*studies.Study{study}, studies.Options{Schemes: []solver.Scheme{solver.Upwind}}))
	for _, result := range must(plan.Run(context.Background())).Studies {
		order, _ := result.Orders.Get("V.L2")
		fmt.Printf("%s: order %.1f (minimiser: %s)\n", result.Scheme, order.Order, result.Minimiser)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

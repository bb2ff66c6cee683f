package work

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

// doubtHeldControl warns if most of an error of A comes from the nodes at which V is given, where no control acts.
// It looks at the last level, on which the solvers must be.
func (w *Stream) doubtHeldControl(ctx context.Context, mesh, reference *solver.Solver) []solver.Warning {
	errors := slices.DeleteFunc(slices.Clone(w.Errors), func(e refsol.Error) bool { return !e.OfControl() })
	places, free := freeNodes(&w.Problem, w.Measure.Where)
	if len(errors) == 0 || len(places) == 0 {
		return nil
	}
	const largest = "A.Linf"
	if !slices.Contains(errors, largest) {
		errors = append(errors, largest)
	}
	with, without := lastErrors(ctx, errors, w.Measure.Where, mesh, reference), lastErrors(ctx, errors, free, mesh, reference)
	if with == nil || without == nil || with[slices.Index(errors, largest)] < 1e-6*largestControl(&w.Problem) {
		return nil
	}
	for i, name := range errors {
		if slices.Contains(w.Errors, name) && with[i] > 2*without[i] {
			return []solver.Warning{{
				Name: warning.ControlHeld,
				Cause: fmt.Sprintf("most of %s comes from %s, where V is given and no control acts: on the last level of h = %.6g it is %.3g with those nodes, and %.3g without",
					name, strings.Join(places, " and "), mesh.Grid().H, with[i], without[i]),
				Cure: "leave them out with where under [measure]",
			}}
		}
	}
	return nil
}

// freeNodes names the places at which V is given, and returns where without them.
func freeNodes(p *solver.Problem, where solver.Function) (places []string, free solver.Function) {
	ends := make([][]float64, len(p.States))
	for k, s := range p.States {
		if s.Boundary == solver.Dirichlet {
			ends[k] = append(ends[k], s.Min)
		}
		if cmp.Or(s.UpperBoundary, s.Boundary) == solver.Dirichlet {
			ends[k] = append(ends[k], s.Max)
		}
	}
	if len(slices.Concat(ends...)) > 0 {
		places = append(places, "the dirichlet ends")
	}
	if p.Exit != nil {
		places = append(places, "the exit")
	}
	return places, solver.Func(func(x, _ []float64, t float64) float64 {
		for k := range ends {
			if slices.Contains(ends[k], x[k]) {
				return 0
			}
		}
		switch {
		case p.Exit != nil && p.Exit.At(x, nil, t) != 0:
			return 0
		case where != nil:
			return where.At(x, nil, t)
		}
		return 1
	})
}

// lastErrors is nil if they cannot be measured, as where no node counts.
func lastErrors(ctx context.Context, errors []refsol.Error, where solver.Function, mesh, reference *solver.Solver) []float64 {
	stream, err := refsol.Measure{Where: where, When: refsol.LastLevel}.NewStream(errors, reference, mesh)
	for err == nil && !stream.Done() {
		err = stream.Step(ctx)
	}
	if err != nil {
		return nil
	}
	numbers, _ := stream.Result(0)
	return numbers
}

func largestControl(p *solver.Problem) (largest float64) {
	for _, c := range p.Controls {
		for _, a := range append([]float64{c.Min, c.Max}, c.Values...) {
			largest = max(largest, math.Abs(a))
		}
	}
	return largest
}

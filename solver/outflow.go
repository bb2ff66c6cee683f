package solver

import (
	"context"
	"fmt"
	"math"
)

// Outflow returns, for each state, a warning if on this level the optimal control leaves the domain through
// one of its neumann or extrapolate edges, and otherwise "". V there depends on values that the grid lacks.
func (s *Solver) Outflow(ctx context.Context) ([]string, error) {
	warnings := make([]string, len(s.model.States))
	for k, state := range s.model.States {
		if state.Boundary != Neumann && state.Boundary != Extrapolate || s.grid.Nodes[k] < 4 {
			continue
		}
		for _, outward := range []int{-1, 1} {
			x, err := s.findOutflow(ctx, k, outward)
			if err != nil {
				return nil, err
			}
			if x != nil {
				warnings[k] = fmt.Sprintf("the optimal motion points out of the domain at the %s edge of %s, at %s, so the boundary changes the solution; "+
					`widen the range, or with a known solution use boundary = "exact"`, state.Boundary, s.model.stateName(k), s.model.place(x, nil, s.grid.Time(s.level)))
			}
		}
	}
	return warnings, nil
}

// findOutflow returns the point of an edge with the fastest outward motion, or nil.
// A neumann edge hides the outward slope from its own node, so the motion is also extrapolated from the next two.
func (s *Solver) findOutflow(ctx context.Context, k, outward int) ([]float64, error) {
	nodes, edge := make([][]int, len(s.grid.Nodes)), max(0, outward*(s.grid.Nodes[k]-1))
	perAxis := max(2, int(math.Pow(33, 1/float64(max(1, len(nodes)-1)))))
	for other := range nodes {
		nodes[other] = s.grid.Spread(other, perAxis)
	}
	nodes[k] = []int{edge, edge - outward, edge - 2*outward}
	probe, err := s.Probe(Selection{Nodes: nodes, Control: true})
	if err != nil {
		return nil, err
	}
	_, control, err := probe.Fields(ctx)
	if err != nil {
		return nil, err
	}
	stride, a := probe.lattice[k:].Size()/3, make([]float64, len(control))
	velocity := func(i int) float64 {
		for j := range a {
			a[j] = control[j][i]
		}
		return float64(outward) * s.model.parts.Dynamics[k].At(probe.lattice.Point(probe.lattice.Node(i)), a, s.grid.Time(s.level))
	}
	var worst []float64
	fastest := 1e-6 * s.grid.Dx[k] / s.grid.Dt
	for i := range probe.lattice.Size() {
		if node := probe.lattice.Node(i); node[k] == 0 {
			first, second := velocity(i+stride), velocity(i+2*stride)
			if speed := max(velocity(i), min(first, 3*first-2*second)); speed > fastest {
				worst, fastest = probe.lattice.Point(node), speed
			}
		}
	}
	return worst, nil
}

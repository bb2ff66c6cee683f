package snapshot

import (
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// The most nodes that are drawn on an axis: of a curve, of a map at many times, and of the one map of a stationary problem.
const curveNodes, mapNodes, stationaryMapNodes = 801, 101, 401

// sliceCount is at how many values of a third state V is drawn.
const sliceCount = 6

// layOut returns snapshots with no frame: on at most this many nodes an axis, and through these nodes of the states after the second.
func (r *Recorder) layOut(most int, held []int) *record.Snapshots {
	g, p := r.solver.Grid(), r.problem
	states, _ := p.Names()
	s := &record.Snapshots{Format: record.Format, H: record.Number(g.H), Stationary: p.Stationary(), Forward: p.Forward()}
	for k, name := range states {
		if k >= 2 {
			s.Held = append(s.Held, record.Entry[record.Number]{Name: name, Value: record.Number(g.Coordinate(k, held[k-2]))})
			continue
		}
		axis := record.Axis{Name: name}
		for _, i := range g.Spread(k, most) { //nolint:staticcheck // it is kept for this use
			axis.Nodes = append(axis.Nodes, g.Coordinate(k, i))
		}
		s.Axes = append(s.Axes, axis)
	}
	for _, holds := range evaluate(s, p.Exit, nil, 0) {
		if holds != 0 {
			holds = 1
		}
		s.Exit = append(s.Exit, float32(holds))
	}
	return s
}

// layOutFrames is layOut for V and A, on the slice through these coordinates or else through the middle.
func (r *Recorder) layOutFrames(through []float64) *record.Snapshots {
	g, most := r.solver.Grid(), mapNodes
	if len(g.Nodes) == 1 {
		most = curveNodes
	} else if r.problem.Stationary() {
		most = stationaryMapNodes
	}
	var held []int
	for k := 2; k < len(g.Nodes); k++ {
		if held = append(held, g.Cells[k]/2); len(through) > k-2 {
			held[k-2] = r.nearest(k, through[k-2])
		}
	}
	s := r.layOut(most, held)
	if _, controls := r.problem.Names(); r.control {
		s.Controls = controls
		for j, control := range r.problem.Controls {
			if control.Maximise {
				s.Maximisers = append(s.Maximisers, controls[j])
			}
		}
	}
	return s
}

// nearest is the node of an axis nearest to a coordinate, which lies outside the range only if the axis is periodic.
func (r *Recorder) nearest(k int, coordinate float64) int {
	g := r.solver.Grid()
	node, cells := math.Round((coordinate-g.Coordinate(k, 0))/g.Dx[k]), float64(g.Cells[k])
	if node < 0 || node >= float64(g.Nodes[k]) {
		node = math.Mod(math.Mod(node, cells)+cells, cells)
	}
	return int(node)
}

// nodesOf lists, for each axis, the nodes that the snapshots show.
func (r *Recorder) nodesOf(s *record.Snapshots) [][]int {
	nodes := make([][]int, len(s.Axes))
	for k, axis := range s.Axes {
		for _, coordinate := range axis.Nodes {
			nodes[k] = append(nodes[k], r.nearest(k, coordinate))
		}
	}
	for _, held := range s.Held {
		nodes = append(nodes, []int{r.nearest(len(nodes), float64(held.Value))})
	}
	return nodes
}

// slicesAt reads V across the range of the third state. The states after it stay where the frames hold them.
func (r *Recorder) slicesAt(ctx context.Context, time float64) (all []record.Snapshots, err error) {
	g, held := r.solver.Grid(), slices.Concat(r.nodesOf(r.Snapshots)[2:]...)
	count := min(sliceCount, g.Nodes[2])
	for i := range count {
		if held[0] = i * g.Cells[2] / count; g.Nodes[2] > g.Cells[2] {
			held[0] = (i*g.Cells[2] + (count-1)/2) / (count - 1) // both ends
		}
		s := r.layOut(mapNodes, held)
		value, _, err := r.read(ctx, new(*solver.Probe), solver.Selection{Nodes: r.nodesOf(s)})
		if err != nil {
			return nil, err
		}
		s.Frames = []record.Frame{{Time: time, Value: rounded(value)}}
		all = append(all, *s)
	}
	return all, nil
}

package advice

import (
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// An instability shows as a zigzag long before V leaves a bound that large costs have made wide.
const (
	zigzagSwings = 6
	swingCells   = 3
	swingShare   = 0.01 // of the range
	zigzagLooks  = 16
)

func leastSwing(values []float64) float64 {
	extent := equation.Widen(equation.Empty, values)
	return swingShare*(extent.Hi-extent.Lo) + 1e-9*extent.Magnitude()
}

// zigzagOn returns the node of a line at which its values have swung up and down several times in a row,
// each time within so many cells and by more than least, or -1.
func zigzagOn(v []float64, nodes, stride, cells int, least float64) (node int) {
	turn, swings := 0, 0
	for i := 1; i < nodes-1; i++ {
		here := v[i*stride]
		if (here > v[(i-1)*stride]) == (v[(i+1)*stride] > here) {
			continue
		}
		if swings++; i-turn > cells || math.Abs(here-v[turn*stride]) <= least {
			swings = 0
		}
		if turn = i; swings == zigzagSwings {
			return i
		}
	}
	return -1
}

// zigzag returns a point at which V zigzags, and along which axis, or nil. Swings are set beside the widest range that V has had,
// since where V passes through a constant only its error is left.
func (w *Watch) zigzag(v []float64) (x []float64, k int) {
	g, least := w.g, max(leastSwing(v), swingShare*w.Seen.Widest)
	for k, axis := range g.Axes {
		for line := range len(v) / axis.Nodes {
			if node := zigzagOn(v[g.OnFace(k, 0, line):], axis.Nodes, g.Strides[k], swingCells, least); node >= 0 {
				return g.Point(g.OnFace(k, node, line)), k
			}
		}
	}
	return nil, 0
}

// dataZigzag tells whether any formula swings about as fast, on the line through a point.
func (w *Watch) dataZigzag(x []float64, k int) bool {
	axis, x := w.g.Axes[k], slices.Clone(x)
	values := make([]float64, axis.Nodes)
	return slices.ContainsFunc(append(givenData(w.e), w.e.Exit), func(f equation.Formula) bool {
		return f.Given() && f.Uses&formula.State(k).Uses != 0 && slices.ContainsFunc(w.e.SomePoints(8), func(p equation.Point) bool {
			for i := range values {
				x[k] = axis.Coordinate(i)
				values[i] = f.At(x, p.A, p.T)
			}
			return zigzagOn(values, axis.Nodes, 1, 2*swingCells, leastSwing(values)/10) >= 0
		})
	})
}

// zigzagSeen says where V has zigzagged although its data do not, on this level or one that was noted.
func (w *Watch) zigzagSeen(v []float64, level int) string {
	if !w.startsSmooth || w.Seen.Zigzag != "" {
		return w.Seen.Zigzag
	}
	x, k := w.zigzag(v)
	if x == nil || w.dataZigzag(x, k) {
		return ""
	}
	return w.e.Place(x, nil, w.g.Time(level))
}

func (w *Watch) noteRange(extent formula.Interval) {
	if width := extent.Hi - extent.Lo; equation.Finite(width) {
		w.Seen.Widest = max(w.Seen.Widest, width)
	}
}

// noteZigzag looks at some levels on the way, under a scheme that limits its slopes: that can smooth a zigzag away again, and leave V wrong.
// Under others an instability lasts, and what fades is the ringing of a jump.
func (w *Watch) noteZigzag(v []float64, extent formula.Interval, level int) {
	nearlyConstant := extent.Hi-extent.Lo < w.Seen.Widest/4
	if w.overshoot <= LimitedOvershoot && !nearlyConstant && level > 0 && level%(growthEvery*max(1, w.g.Steps/(growthEvery*zigzagLooks))) == 0 {
		w.Seen.Zigzag = w.zigzagSeen(v, level)
	}
}

func (w *Watch) checkZigzag(v []float64, level int) []Finding {
	place := w.zigzagSeen(v, level)
	if place == "" {
		return nil
	}
	return []Finding{{"unstable", fmt.Sprintf("at h = %.6g, V swings up and down within a few cells near %s, and its data do not, "+
		"so the scheme is unstable or the mesh too coarse", w.g.H(), place), "take a shorter time step, or more cells"}}
}

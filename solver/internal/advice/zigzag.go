package advice

import (
	"fmt"
	"math"

	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// An instability shows as a zigzag long before V leaves a bound that large costs have made wide.
const (
	zigzagSwings = 6
	swingCells   = 3
	swingShare   = 0.01 // of V's range
)

// zigzag returns a node at which V has swung up and down several times in a row, each time within a few cells, or -1.
func zigzag(g *grid.Grid, v []float64) (offset int) {
	extent := equation.Widen(equation.Empty, v)
	least := swingShare*(extent.Hi-extent.Lo) + 1e-9*extent.Magnitude()
	for k, axis := range g.Axes {
		stride := g.Strides[k]
		for line := range len(v) / axis.Nodes {
			start := g.OnFace(k, 0, line)
			turn, swings := start, 0
			for i := start + stride; i < start+(axis.Nodes-1)*stride; i += stride {
				if (v[i] > v[i-stride]) == (v[i+stride] > v[i]) {
					continue
				}
				if swings++; i-turn > swingCells*stride || math.Abs(v[i]-v[turn]) <= least {
					swings = 0
				}
				if turn = i; swings == zigzagSwings {
					return i
				}
			}
		}
	}
	return -1
}

func (w *Watch) checkZigzag(v []float64, level int) []Finding {
	if !w.startsSmooth {
		return nil
	}
	offset := zigzag(w.g, v)
	if offset < 0 {
		return nil
	}
	return []Finding{{"unstable", fmt.Sprintf("at h = %.6g, V swings up and down within a few cells near %s, so the scheme is unstable, or the mesh does not resolve V",
		w.g.H(), w.e.Place(w.g.Point(offset), nil, w.g.Time(level))), "take a shorter time step, or more cells"}}
}

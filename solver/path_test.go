package solver

import (
	"fmt"
	"math"
	"testing"
)

// The regulator's optimal path is x(t) = x(0)·cosh(T − t)/cosh T, and costs v(x(0), 0).
func TestThePathApproachesTheOptimalOne(t *testing.T) {
	p := lqr.problem(t)
	for _, from := range []float64{-1, 0.503, 1} {
		path, err := start(t, p, cube(p, 400, 397), Settings{}).Follow(t.Context(), []float64{from})
		must(t, err)
		v := math.Tanh(1) * from * from / 2
		if off := gap([]float64{path.Cost, path.Value, path.States[397][0]}, []float64{v, v, from / math.Cosh(1)}); !(off < 0.003) || path.Held {
			t.Errorf("from %g: cost %g, value %g, end %v", from, path.Cost, path.Value, path.States[397])
		}
	}
	p.States[0].Boundary = Neumann
	_, err := start(t, p, cube(p, 4, 4), Settings{}).Follow(t.Context(), []float64{1.001})
	wantMessage(t, fmt.Sprint(err), "x = 1.001, outside the domain")
}

func TestThePathPaysAManufacturedSource(t *testing.T) {
	p := sketch{"0.3 + a", "a^2/2", "", "sin(pi*x)*exp(t - 1)/4", Periodic}.problem(t)
	path, err := start(t, p, cube(p, 400, 600), Settings{}).Follow(t.Context(), []float64{0.9})
	if must(t, err); math.Abs(path.Cost-math.Sin(0.9*math.Pi)/math.E/4) > 0.002 || path.States[600][0] > 0 {
		t.Errorf("it costs %g and ends at %v, which should be across the seam", path.Cost, path.States[600])
	}
}

func TestThePathKeepsFewLevels(t *testing.T) {
	p := obstacle.problem(t)
	for _, cells := range []int{100, 800, 8000} {
		g := p.Grid(cube(p, cells, 5*cells))
		if memory, _ := g.PathCost(); memory > 8*g.Size()*float64(g.Steps)/10 {
			t.Errorf("%d cells take %g bytes", cells, memory)
		}
	}
}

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

func TestAPathCostsVWithEveryTerm(t *testing.T) {
	for name, c := range map[string]struct {
		sketch
		change          func(p *Problem)
		from, cost, end float64
		stopped         bool
	}{
		// The pursuer closes in at 1 − 0.4, whatever the evader does.
		"game": {sketch{"a + 0.4*b", "0", "abs(x)", "", Neumann}, func(p *Problem) { p.Controls[1].Maximise, p.Controls[1].Values = true, []float64{-1, 1} }, 0.9, 0.3, 0.3, false},
		"discount": {sketch{"-x", "x", "x", "", Neumann}, func(p *Problem) { p.Discount = stated(t, "2") },
			0.9, 0.9*(1-math.Exp(-3))/3 + 0.9*math.Exp(-3), 0.9 / math.E, false},
		"exit":      {sketch{"a", "1", "0.25 + 3*max(x, 0)", "", Neumann}, func(p *Problem) { p.Exit = stated(t, "x <= 0") }, 0.5, 0.75, 0, true},
		"dirichlet": {sketch{"1", "1", "1", "", Dirichlet}, func(p *Problem) { p.States[0].BoundaryValue = stated(t, "t") }, 0.6, 0.8, 1, true},
		// The best time to stop is on the crest.
		"bound":       {sketch{"1", "0", "-cos(pi*x)", "", Periodic}, func(p *Problem) { p.AtMost = p.Terminal }, -0.5, -1, 0, true},
		"constrained": {sketch{"a", "x", "0", "", Constrained}, func(*Problem) {}, -0.5, -0.875, -1, false},
		"seam":        {sketch{"a", "0", "cos(pi*x)", "", Periodic}, func(p *Problem) { p.Horizon = 0.25 }, 4.5, -math.Sqrt(0.5), 0.75, false},
	} {
		for _, scheme := range []Scheme{Upwind, WENO5, SemiLagrangian} {
			p := c.problem(t)
			if c.change(&p); scheme == SemiLagrangian && name == "constrained" {
				continue
			}
			path, err := start(t, p, cube(p, 100, 75), Settings{Scheme: scheme}).Follow(t.Context(), []float64{c.from})
			must(t, err)
			end := path.States[len(path.States)-1][0]
			if !(gap([]float64{path.Cost, path.Value, end}, []float64{c.cost, c.cost, c.end}) < 0.03) || path.Stopped != c.stopped || path.Held {
				t.Errorf("%s, %s: it costs %g, V is %g, and it ends at %g; stopped %t, held %t", name, scheme, path.Cost, path.Value, end, path.Stopped, path.Held)
			}
		}
	}
}

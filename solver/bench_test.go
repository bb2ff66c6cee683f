package solver

import (
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/tiling"
)

func benchmarkSteps(b *testing.B, c sketch, cells, steps int, scheme Scheme) {
	p := c.problem(b)
	s := start(b, p, cube(p, cells, 1e9), Settings{Scheme: scheme, Threads: 1})
	for b.Loop() {
		must(b, s.StepTo(b.Context(), s.Level()-steps))
	}
	b.ReportMetric(float64(b.N*steps)*s.grid.Size()/b.Elapsed().Seconds(), "updates/s")
}

func BenchmarkKernels(b *testing.B) {
	defer kernel.Use(kernel.Use(kernel.Go))
	for _, c := range []struct {
		name string
		sketch
		cells int
	}{
		{"sparse", sketch{"a", "abs(a)", "x^2", "", Wrap}, 50000},
		{"obstacle", obstacle, 800},
		{"varying", sketch{"sin(pi*y)/2 + a; x*y/2 + b", "x*y + (1 + x^2)*a^2 + (2 + x*y)*b^2", obstacle.terminal, "", Neumann}, 800},
		{"cube", sketch{"a; b; c", "x*y*z + a^2 + b^2 + c^2", "x^2 + y^2 + z^2", "", Wrap}, 120},
	} {
		for _, set := range kernel.Available() {
			b.Run(c.name+"/"+set.String(), func(b *testing.B) {
				kernel.Use(set)
				benchmarkSteps(b, c.sketch, c.cells, tiling.MaxDepth, Upwind)
			})
		}
	}
}

func BenchmarkSchemes(b *testing.B) {
	for _, scheme := range Schemes() {
		b.Run(string(scheme), func(b *testing.B) { benchmarkSteps(b, obstacle, 400, 32, scheme) })
	}
}

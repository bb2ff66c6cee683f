package formula

import (
	"fmt"
	"testing"

	"github.com/convstudy/convstudy/internal/kernel"
)

// BenchmarkTape times a chain of clamped candidates, such as a minimiser compares, on short and long rows.
func BenchmarkTape(b *testing.B) {
	best := Const(0)
	for i := range 20 {
		slope := Add(Mul(Input(i%3), Const(float64(i)+1.5)), Input(3))
		a := Clamp(Mul(slope, Input(4)), Const(-1), Const(1))
		h := Mul(a, Add(Mul(a, Input(5)), slope))
		best = IfLess(h, best, h, best)
	}
	tape := Compile(IsVariable, best)
	for _, set := range kernel.Available() {
		for _, n := range []int{32, 100, MaxRow} {
			b.Run(fmt.Sprint(set, "/", n), func(b *testing.B) {
				defer kernel.Use(kernel.Use(set))
				m := tape.NewMachine()
				for i := range m.Leaves {
					m.Leaves[i] = kernel.NewRow(MaxRow)[:n]
					copy(m.Leaves[i], spread(n))
				}
				for b.Loop() {
					m.Run(n)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*n*len(tape.steps)), "ns/operation/node")
			})
		}
	}
}

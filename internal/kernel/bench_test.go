package kernel

import (
	"runtime"
	"testing"

	"github.com/convstudy/convstudy/internal/machine"
)

// BenchmarkInCache times the updates of two axes on rows that stay in the first-level cache, which no solver can beat.
func BenchmarkInCache(b *testing.B) {
	const n, pitch, rows = 400, 416, 9
	memory := NewRow(rows*pitch + 8)
	var r [rows][]float64
	for i := range r {
		r[i] = memory[8+i*pitch:][:n]
	}
	left, v, right := memory[7:], r[0], memory[9:]
	for name, update := range map[string]func(){
		"Quadratic2": func() { Quadratic2(r[1], v, r[3], v, r[1], r[2], 1, 1, left, right, 1, 1) },
		"Steered2":   func() { Steered2(r[1], v, r[3], v, r[1], r[2], r[4], r[5], r[6], left, right, r[7], r[8], r[8]) },
	} {
		b.Run(name, func(b *testing.B) {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			start := machine.ThreadSeconds()
			for b.Loop() {
				update()
			}
			b.ReportMetric(1e9*(machine.ThreadSeconds()-start)/float64(b.N*n), "ns/update")
		})
	}
}

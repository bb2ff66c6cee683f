//go:build !amd64 || purego

package kernel

// Available lists the instruction sets that this processor has, slowest first.
func Available() []Set { return []Set{Go} }

// These are never called, since no vector set can be active.
var (
	avx2Sum, avx2Largest func(a []float64) float64
	avx2Gaps             func(a, b []float64, factor float64) (sum, squares, largest float64)
)

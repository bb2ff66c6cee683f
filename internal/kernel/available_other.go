//go:build !amd64 || purego

package kernel

// Available lists the instruction sets that this processor has, slowest first.
func Available() []Set { return []Set{Go} }

//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Available lists the instruction sets that this processor has, slowest first.
func Available() []Set {
	sets := []Set{Go}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, AVX2)
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		sets = append(sets, AVX512)
	}
	return sets
}

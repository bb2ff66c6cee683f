package kernel

import (
	"runtime"
	"unsafe"
)

const hugePage = 2 << 20

// NewRow returns n zeros that start on a cache line. A large row is put on huge pages, where the system
// has them: that spares page faults and address look-ups, and lets the row use all of a cache.
func NewRow(n int) []float64 {
	if 8*n < hugePage/4 {
		return aligned(n, 64)
	}
	row := aligned(n+-n&(hugePage/8-1), hugePage)
	adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&row[0])), 8*len(row)))
	return row[:n:n]
}

// NewArray is NewRow for other kinds of entry.
func NewArray[T bool | int32](n int) []T {
	var entry T
	row := NewRow(n*int(unsafe.Sizeof(entry))/8 + 1)
	return unsafe.Slice((*T)(unsafe.Pointer(&row[0])), n)
}

func aligned(n int, bytes uintptr) []float64 {
	row := make([]float64, n+int(bytes/8)-1)
	skip := int(-uintptr(unsafe.Pointer(&row[0])) % bytes / 8)
	return row[skip : skip+n : skip+n]
}

// WarmHeap leaves some huge pages free in the heap. A short run otherwise spends a third of its time on page faults.
func WarmHeap() {
	NewRow(3 << 20)
	runtime.GC()
}

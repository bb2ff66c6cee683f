package machine

import (
	"io/fs"
	"math"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

const (
	// The Go runtime maps its heap in steps of heapStep, and at least heapAtHand of the first is unused.
	heapStep, heapAtHand = 64 << 20, 16 << 20
	// threadStack is what each further thread maps where the C library is linked in.
	threadStack = 8 << 20
)

func processLimit() (Limit, bool) { return processLimitIn(os.DirFS("/"), softLimit) }

func softLimit(resource int) uint64 {
	limit := unix.Rlimit{Cur: math.MaxUint64}
	_ = unix.Getrlimit(resource, &limit) // it fails only for an unknown resource
	return limit.Cur
}

func processLimitIn(root fs.FS, limitOf func(resource int) uint64) (least Limit, limited bool) {
	reserve := heapStep + threadStack*int64(runtime.GOMAXPROCS(0)+2)
	status := read(root, "/proc/self/status")
	for _, kind := range []struct {
		resource     int
		name, mapped string
	}{{unix.RLIMIT_AS, "ulimit -v", "VmSize:"}, {unix.RLIMIT_DATA, "ulimit -d", "VmData:"}} {
		if limit := limitOf(kind.resource); limit < noLimit {
			kib, _ := entry(status, kind.mapped)
			if free := max(heapAtHand, int64(limit)-kib<<10-reserve); !limited || free < least.Free {
				least, limited = Limit{Name: kind.name, Free: free}, true
			}
		}
	}
	return least, limited
}

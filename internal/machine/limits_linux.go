package machine

import (
	"io/fs"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// runtimeReserve is what the Go runtime maps beyond what it is asked for: it takes addresses 64 MiB at a time.
const runtimeReserve = 128 << 20

func processLimit() (Limit, bool) {
	return processLimitIn(os.DirFS("/"), func(resource int) uint64 {
		limit := unix.Rlimit{Cur: math.MaxUint64}
		_ = unix.Getrlimit(resource, &limit) // it fails only for an unknown resource
		return limit.Cur
	})
}

func processLimitIn(root fs.FS, limitOf func(resource int) uint64) (least Limit, limited bool) {
	status := read(root, "/proc/self/status")
	for _, kind := range []struct {
		resource     int
		name, mapped string
	}{{unix.RLIMIT_AS, "ulimit -v", "VmSize:"}, {unix.RLIMIT_DATA, "ulimit -d", "VmData:"}} {
		if limit := limitOf(kind.resource); limit < noLimit {
			kib, _ := entry(status, kind.mapped)
			if free := max(0, int64(limit)-kib<<10-runtimeReserve); !limited || free < least.Free {
				least, limited = Limit{Name: kind.name, Free: free}, true
			}
		}
	}
	return least, limited
}

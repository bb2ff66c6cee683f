// Package machine tells what this computer has, and which build of convstudy runs on it.
package machine

import (
	"cmp"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

// assumedMemory stands in where the system will not say: enough for ordinary studies, and no more.
const assumedMemory = 4 << 30

// FreeMemory returns the bytes that this process could take without swapping, counting cache that
// the system can reclaim. On Linux that is the least of what the machine, the process's cgroup,
// each of its parents and the ProcessLimit leave. Where the system does not say, it is 4 GiB.
func FreeMemory() int64 {
	free, known := freeMemory()
	if !known {
		free = assumedMemory
	}
	if limit, limited := ProcessLimit(); limited {
		free = min(free, limit.Free)
	}
	return max(free, 0)
}

// Limit is a bound on this process's memory, past which it dies.
type Limit struct {
	// Name is the shell's command that sets it.
	Name string
	// Free is the limit less what is mapped already, in bytes.
	Free int64
}

// ProcessLimit returns the tighter of ulimit -v and ulimit -d, on Linux, if either is set.
// It is measured once, since the heap uses again what it has mapped.
var ProcessLimit = sync.OnceValues(processLimit)

// LimitGarbage keeps the collector from letting the heap grow to twice what the work holds.
// The work may hold allowed bytes or, if that is 0, what is free.
func LimitGarbage(allowed int64) {
	if allowed == 0 {
		allowed = FreeMemory()
	}
	if limit, limited := ProcessLimit(); limited {
		allowed = min(allowed, limit.Free)
	}
	debug.SetMemoryLimit(min(allowed, 1<<60) + 64<<20)
}

// Processor returns the processor's model name, or failing that its architecture.
func Processor() string {
	return cmp.Or(strings.Join(strings.Fields(processor()), " "), runtime.GOARCH)
}

// ThreadSeconds returns the processor time of the calling thread on Linux, macOS and Windows, and
// of the whole process elsewhere. Hold runtime.LockOSThread from one reading to the next.
func ThreadSeconds() float64 { return threadSeconds() }

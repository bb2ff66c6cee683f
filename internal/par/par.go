// Package par shares one budget of threads between the pool's jobs and the loops inside them.
package par

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// busy counts the jobs and helpers at work in this process.
var busy atomic.Int64

// Occupy counts the caller as a busy thread until it calls the result.
func Occupy() (leave func()) {
	busy.Add(1)
	return func() { busy.Add(-1) }
}

// Threads resolves a number of threads in which 0 stands for all cores.
func Threads(n int) int {
	if n <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return n
}

// For calls do for every item in [0, n), on as many of threads as other jobs leave idle.
// Calls that overlap have different workers, in [0, threads).
//
// It waits for items and never for helpers, so a helper that the system has not scheduled holds nobody up.
// If do panics, the items that remain are skipped and the panic is raised again in the caller.
func For(threads, n int, do func(worker, item int)) {
	if threads <= 1 || n <= 1 {
		for item := range n {
			do(0, item)
		}
		return
	}
	var next, done atomic.Int64
	var unfinished sync.WaitGroup
	unfinished.Add(n)
	var panicked atomic.Pointer[any]
	try := func(worker, item int) {
		defer func() {
			if cause := recover(); cause != nil {
				panicked.CompareAndSwap(nil, new(cause))
			}
			unfinished.Done()
			done.Add(1)
		}()
		if panicked.Load() == nil {
			do(worker, item)
		}
	}
	work := func(worker int) {
		for item := int(next.Add(1)) - 1; item < n; item = int(next.Add(1)) - 1 {
			try(worker, item)
		}
	}
	helpers := max(0, min(n-1, threads-max(1, int(busy.Load()))))
	busy.Add(int64(helpers))
	for helper := range helpers {
		help(func() { work(helper + 1) })
	}
	work(0)
	poll(func() bool { return done.Load() == int64(n) })
	unfinished.Wait()
	busy.Add(-int64(helpers))
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
}

// Stopped tells whether stop, such as a context's Done, has been closed. It costs less than asking the context.
func Stopped(stop <-chan struct{}) bool {
	select {
	case <-stop:
		return true
	default:
		return false
	}
}

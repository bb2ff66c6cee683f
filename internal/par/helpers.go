package par

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Waking a thread takes as long as a tenth of a pass over a grid, so one that expects more work polls for a moment first.
const patience = 500 * time.Microsecond

// poll reports whether ready came true within that moment.
func poll(ready func() bool) bool {
	for start := time.Now(); !ready(); runtime.Gosched() {
		if time.Since(start) > patience {
			return false
		}
	}
	return true
}

var (
	// lingering counts the helpers that poll offers and have not been claimed.
	lingering atomic.Int64
	offers    = make(chan func(), 1024)
)

func claim() bool {
	for count := lingering.Load(); count > 0; count = lingering.Load() {
		if lingering.CompareAndSwap(count, count-1) {
			return true
		}
	}
	return false
}

// help starts work on a helper that is still awake, or on a new one.
func help(work func()) {
	if claim() {
		offers <- work
		return
	}
	go func() {
		for {
			work()
			// To leave, a helper claims itself. If it cannot, an offer is on its way.
			if lingering.Add(1); !poll(func() bool { return len(offers) > 0 }) && claim() {
				return
			}
			work = <-offers
		}
	}()
}

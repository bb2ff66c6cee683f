package par

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
)

func TestAHelpersPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "in a helper" || busy.Load() != 0 {
			t.Errorf("recovered %v, with %d threads still busy", cause, busy.Load())
		}
	}()
	var both sync.WaitGroup
	both.Add(2)
	For(2, 2, func(worker, _ int) {
		both.Done()
		if both.Wait(); worker == 1 {
			panic("in a helper")
		}
	})
}

func TestEveryItemIsDoneOnceAndNoWorkerOverlapsItself(t *testing.T) {
	const threads = 3
	for n := range 50 {
		var working [threads]atomic.Bool
		done := make([]int, n)
		For(threads, n, func(worker, item int) {
			if working[worker].Swap(true) {
				t.Errorf("worker %d has two items at once", worker)
			}
			runtime.Gosched()
			done[item]++
			working[worker].Store(false)
		})
		if !slices.Equal(done, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d items were done %v times", n, done)
		}
	}
}

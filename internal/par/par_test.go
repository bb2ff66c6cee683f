package par

import (
	"sync"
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

package machine

import (
	"math"
	"testing"
	"testing/fstest"

	"golang.org/x/sys/unix"
)

func TestTheTighterLimitCountsLessWhatIsMapped(t *testing.T) {
	const gib, none = 1 << 30, math.MaxUint64
	root := fstest.MapFS{"proc/self/status": {Data: []byte("VmSize:\t 20971520 kB\nVmData:\t 10485760 kB\n")}}
	for _, c := range []struct {
		addresses, data uint64
		want            Limit
	}{{none, none, Limit{}}, {50 * gib, none, Limit{"ulimit -v", 30 * gib}}, {50 * gib, 35 * gib, Limit{"ulimit -d", 25 * gib}}} {
		got, limited := processLimitIn(root, func(resource int) uint64 {
			return map[int]uint64{unix.RLIMIT_AS: c.addresses, unix.RLIMIT_DATA: c.data}[resource]
		})
		// The runtime's reserve grows with the number of cores.
		if limited != (c.want.Name != "") || got.Name != c.want.Name || got.Free > c.want.Free || got.Free < c.want.Free-4*gib {
			t.Errorf("got %v, want a little under %v", got, c.want)
		}
	}
}

//go:build linux || darwin

package machine

import "golang.org/x/sys/unix"

func threadSeconds() float64 {
	var now unix.Timespec
	if unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) != nil {
		return 0
	}
	return float64(now.Nano()) / 1e9
}

//go:build unix && !linux && !darwin

package machine

import "syscall"

func processor() string { return "" }

func freeMemory() (int64, bool) { return 0, false }

func threadSeconds() float64 {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

package arenas

import (
	"math"
	"os"
	"syscall"
)

func init() {
	const arenas, restarted = "MALLOC_ARENA_MAX", "CONVSTUDY_RESTARTED"
	if _, again := syscall.Getenv(restarted); again {
		_, _ = syscall.Unsetenv(restarted), syscall.Unsetenv(arenas) // they are not for the programs that we run
		return
	}
	var limit syscall.Rlimit
	if _, chosen := syscall.Getenv(arenas); chosen || syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > math.MaxInt64 {
		return
	}
	if program, err := os.Executable(); err == nil {
		_ = syscall.Exec(program, os.Args, append(os.Environ(), arenas+"=1", restarted+"=1")) // failing that, we go on as we are
	}
}

package machine

import (
	"unsafe"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/registry"
)

var (
	kernel32             = windows.NewLazySystemDLL("kernel32.dll")
	globalMemoryStatusEx = kernel32.NewProc("GlobalMemoryStatusEx")
	getThreadTimes       = kernel32.NewProc("GetThreadTimes")
)

func processor() string {
	key, err := registry.OpenKey(registry.LOCAL_MACHINE, `HARDWARE\DESCRIPTION\System\CentralProcessor\0`, registry.QUERY_VALUE)
	if err != nil {
		return ""
	}
	defer func() { _ = key.Close() }()
	name, _, _ := key.GetStringValue("ProcessorNameString")
	return name
}

// memoryStatus has the layout of MEMORYSTATUSEX.
type memoryStatus struct {
	length, _            uint32
	_, availablePhysical uint64
	_, availableToCommit uint64
	_                    [3]uint64
}

func freeMemory() (int64, bool) {
	var status memoryStatus
	status.length = uint32(unsafe.Sizeof(status))
	ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status)))
	return int64(min(status.availablePhysical, status.availableToCommit)), ok != 0
}

func threadSeconds() float64 {
	var created, ended, kernel, user windows.Filetime
	_, _, _ = getThreadTimes.Call(uintptr(windows.CurrentThread()),
		uintptr(unsafe.Pointer(&created)), uintptr(unsafe.Pointer(&ended)),
		uintptr(unsafe.Pointer(&kernel)), uintptr(unsafe.Pointer(&user)))
	return seconds(kernel) + seconds(user)
}

// seconds converts a count of 100 ns ticks.
func seconds(span windows.Filetime) float64 {
	return float64(uint64(span.HighDateTime)<<32|uint64(span.LowDateTime)) / 1e7
}

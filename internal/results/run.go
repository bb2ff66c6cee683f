package results

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/record"
)

// NewRun returns a run with no studies, stamped with this build and machine. A target of 0 is none.
func NewRun(threads int, target float64) *record.Run {
	kernels, _ := kernel.Active()
	command := slices.Clone(os.Args)
	command[0] = filepath.Base(command[0])
	return &record.Run{
		Format: record.Format, Version: machine.Version(), Command: command, Seconds: record.None(),
		TargetError: cmp.Or(record.Number(target), record.None()),
		Machine: record.Machine{
			OS: runtime.GOOS, Arch: runtime.GOARCH, Processor: machine.Processor(), Cores: runtime.NumCPU(),
			Threads: threads, Kernels: kernels.String(), Go: runtime.Version(),
		},
	}
}

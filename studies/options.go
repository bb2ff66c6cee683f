package studies

import (
	"cmp"
	"math"
	"time"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// Options say how to run studies. The zero value runs each under its own scheme, on all cores, and saves nothing.
type Options struct {
	// Threads are shared within and across meshes. They change no bit of any error.
	Threads int
	// Schemes, if there are any, replace each study's own.
	Schemes   []solver.Scheme
	Minimiser solver.Minimiser
	// TargetError, if it is not 0, is the error for which to estimate a mesh and find the cheapest scheme.
	TargetError float64
	// Settle, if it is not nil, adds finer meshes until the orders are known.
	Settle *Settle
	// MaxMemory bounds the bytes of all running jobs; the default is what the machine has free.
	MaxMemory int64
	// MaxUpdates bounds nodes × steps, summed over a study's meshes; the default is 1e13.
	MaxUpdates float64

	// Dir, if it is set, is the output folder in which finished jobs and checkpoints are saved.
	// Problems with Go functions are not saved, since nothing would tell that one had changed.
	Dir string
	// Resume takes up the work that is saved in Dir.
	Resume bool
	// CheckpointEvery is one minute if it is 0.
	CheckpointEvery time.Duration
	// Slurm, if it is not nil, runs the jobs on a cluster. It needs Dir, and studies from files.
	Slurm *Slurm

	// Progress is told the fraction done, a few times a second. Warn is told each warning that its study does not allow,
	// as soon as it is known, and WarnNamed the same in parts. Any may be nil. Their calls do not overlap.
	Progress  func(fraction float64)
	Warn      func(study, warning string)
	WarnNamed func(study string, warning record.Warning)
}

// withDefaults also checks the options that no study has a say in.
func (o Options) withDefaults() (Options, error) {
	o.Threads, o.MaxUpdates = min(par.Threads(o.Threads), 1024), cmp.Or(o.MaxUpdates, 1e13)
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, time.Minute)
	if o.MaxMemory == 0 {
		if o.MaxMemory = machine.FreeMemory(); o.Slurm != nil {
			o.MaxMemory = math.MaxInt64 / 2 // the nodes' memory is for Slurm to judge
		}
	}
	_, err := kernel.Active()
	if err == nil {
		o.Minimiser, err = studyfile.Choose("minimiser", string(cmp.Or(o.Minimiser, solver.Auto)), []solver.Minimiser{solver.Auto, solver.Search, solver.LBFGS})
	}
	if err != nil {
		return o, &InputError{Err: err}
	}
	return o, nil
}

package studies

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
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

	// Progress is told the fraction done, a few times a second. Warn is told each warning as soon as it is known.
	// Either may be nil. Their calls do not overlap.
	Progress func(fraction float64)
	Warn     func(study, warning string)
}

// Plan is checked work that has not begun.
type Plan struct {
	options Options
	entries []*entry
	jobs    []*job
	// solve is set in a plan from PrepareSolve.
	solve *Solve
}

// An entry is one study under one scheme.
type entry struct {
	study      *Study
	scheme     solver.Scheme
	errors     []string
	rows       []row
	referenceH float64
	// successiveRatio is that of the last refinement, or 0 with another reference.
	successiveRatio float64
	path            *job
	warnings        []string
	notes           []string
}

// A row is a mesh, and the job that measures it as its member-th.
type row struct {
	h      float64
	mesh   record.Mesh
	sized  sized
	job    *job
	member int
}

// Prepare checks studies and options, and sizes up the work. It is quick, and allocates nothing large.
// Its errors are the caller's input, each with its place and cure.
func Prepare(list []*Study, options Options) (*Plan, error) {
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	names := map[string]bool{}
	for _, s := range list {
		if names[s.Name] {
			return nil, s.fault("", fmt.Errorf("two studies of this run are named %q; rename a file, or list it once", s.Name))
		}
		if names[s.Name] = true; s.command != nil {
			err = p.addCommand(s)
		} else {
			err = p.addProblem(s)
		}
		if err == nil {
			_, err = p.entries[len(p.entries)-1].expectations()
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

func newPlan(o Options) (*Plan, error) {
	o.Threads, o.MaxUpdates = min(par.Threads(o.Threads), 1024), cmp.Or(o.MaxUpdates, 1e13)
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, time.Minute)
	if o.MaxMemory == 0 {
		if o.MaxMemory = machine.FreeMemory(); o.Slurm != nil {
			o.MaxMemory = math.MaxInt64 / 2 // the nodes' memory is for Slurm to judge
		}
	}
	_, err := kernel.Active()
	names := o.Schemes
	o.Schemes = nil
	for _, name := range names {
		scheme, unknown := choose("scheme", string(name), solver.Schemes())
		if err = cmp.Or(err, unknown); !slices.Contains(o.Schemes, scheme) {
			o.Schemes = append(o.Schemes, scheme)
		}
	}
	if err == nil {
		o.Minimiser, err = choose("minimiser", string(cmp.Or(o.Minimiser, solver.Auto)), []solver.Minimiser{solver.Auto, solver.Search, solver.LBFGS})
	}
	return &Plan{options: o}, err
}

func (s *Study) ownScheme() solver.Scheme { return cmp.Or(s.Scheme, solver.Upwind) }

func (p *Plan) settings(scheme solver.Scheme) solver.Settings {
	return solver.Settings{Scheme: scheme, Minimiser: p.options.Minimiser, Threads: p.options.Threads}
}

func (s *Study) errorList() (list []refsol.Error, err error) {
	names := s.Errors
	if names == nil {
		names = []string{"V.L2", "A.L2"}[:1+min(1, len(s.Problem.Controls))]
	}
	for _, name := range names {
		e, err := refsol.ParseError(name)
		switch {
		case err != nil:
			return nil, s.fault("errors", err)
		case e.OfControl() && len(s.Problem.Controls) == 0:
			return nil, s.fault("errors", fmt.Errorf("%s needs a control, and there is none; remove it", e))
		case !slices.Contains(list, e):
			list = append(list, e)
		}
	}
	if len(list) == 0 {
		return nil, s.fault("errors", errors.New(`the list is empty; name at least one, such as "V.L2"`))
	}
	return list, nil
}

// expectations are the checks that apply to the entry: a study's own hold for its own scheme only.
func (e *entry) expectations() (list []results.Expectation, err error) {
	s := e.study
	names := slices.Concat(e.errors, s.values)
	for _, want := range s.Expect {
		name := want.Error
		if parsed, err := refsol.ParseError(name); err == nil && s.command == nil {
			name = string(parsed)
		}
		switch figure := want.Order.Figure; {
		case !slices.Contains(names, name):
			return nil, s.fault("expect", fmt.Errorf("%q is checked but not measured; add it to errors, or %s", name, suggest.For(name, names)))
		case figure == fit.FigureCorrected && math.IsNaN(e.referenceH):
			return nil, s.fault("expect", errors.New(`only a fine reference has a corrected order; remove fit = "corrected", or give reference.dx`))
		case figure == fit.FigureTail && slices.Contains(s.values, name):
			return nil, s.fault("expect", fmt.Errorf(`the value %q has one order and no tail; remove fit = "tail"`, name))
		case s.command != nil || e.scheme == s.ownScheme():
			list = append(list, results.Expectation{Column: name, Expectation: want.Order, Source: want.Source})
		}
	}
	return list, nil
}

// Check refuses a plan that is over the limits on memory or updates, or that its executor cannot run.
// Run begins with it.
func (p *Plan) Check() error {
	updates := map[*Study]float64{}
	for _, j := range p.jobs {
		s := j.owner.study
		if j.memory > float64(p.options.MaxMemory) {
			return s.fault("", fmt.Errorf("%s needs %s of memory, and %s is allowed; use a coarser mesh, or raise --max-memory",
				j.label, machine.FormatBytes(j.memory), machine.FormatBytes(float64(p.options.MaxMemory))))
		}
		updates[s] += j.updates
	}
	for _, e := range p.entries {
		if total := updates[e.study]; total > p.options.MaxUpdates {
			return e.study.fault("", fmt.Errorf("the study needs %.3g node updates, and %.3g are allowed; use coarser meshes, or raise --max-updates",
				total, p.options.MaxUpdates))
		}
	}
	return p.checkSlurm()
}

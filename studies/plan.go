package studies

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// Plan is checked work that has not begun.
type Plan struct {
	options Options
	entries []*entry
	jobs    []*job
	// solving is set in a plan from PrepareSolve.
	solving *solving
	// temporary holds the runs of a [command] if there is no output folder.
	temporary string
	// executor, if it is set, replaces the one that the options choose.
	executor jobs.Executor
}

// A kind of study adds entries and jobs to a plan. Its errors are placed in the study's file afterwards.
type kind struct {
	claims func(*Study) bool
	add    func(*Plan, *Study) error
}

// An entry is one study under one scheme, and becomes one study of the results.
type entry struct {
	study *Study
	// known is the part of the results that needs no job: the problem's statement, the reference, warnings and notes.
	known record.Study
	// errors and values name the columns, and expected are the checks of them.
	errors, values []string
	expected       []results.Expectation
	// exact names the errors that are measured against the truth, whatever the reference of the others.
	exact []string
	// jobs are those that the entry waits for. There may be none, and entries may share one.
	jobs []*job
	// measuring has the arrays that rows reads. That happens in this process, whatever the executor.
	measuring []Cost
	// failures are those that no job has as its Err.
	failures []error
	// rows is called once the jobs are over, done or not. It may add to the study and to failures. Its error ends the run.
	rows func(context.Context, *record.Study) ([]row, error)
	// review, if it is set, is called once the orders are in the study.
	review func(*record.Study)
	// interim tells rows that they only decide whether to refine further, and so need no timings or pictures.
	interim bool
}

// A row is one mesh of the results.
type row struct {
	h    float64
	mesh record.Mesh
	// numbers are the errors, then the values. They are nil if the mesh failed.
	numbers []float64
	reused  bool
}

type job struct {
	jobs.Job
	study   *Study
	updates float64
	// costs lists the job's meshes for a dry run.
	costs func(context.Context) []Cost
}

// Prepare checks studies and options, and sizes up the work. It is quick, and allocates nothing large.
// Its error is an [*InputError].
func Prepare(list []*Study, options Options) (*Plan, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	p, names := &Plan{options: options}, map[string]bool{}
	for _, s := range list {
		if names[s.Name] {
			return nil, s.place(fmt.Errorf("two studies of this run are named %q; rename a file, or list it once", s.Name))
		}
		names[s.Name] = true
		if err := p.add(s, kindOf(s).add); err != nil {
			return nil, err
		}
	}
	if err := p.checkSettle(); err != nil {
		return nil, err
	}
	return p, nil
}

func kindOf(s *Study) kind {
	return kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.claims(s) })]
}

func (p *Plan) add(s *Study, add func(*Plan, *Study) error) error {
	for _, name := range s.Allow {
		if !slices.Contains(warning.Names, name) {
			return s.place(studyfile.AllowKey.Errorf("unknown warning %q; %s", name, suggest.For(name, warning.Names)))
		}
	}
	return s.place(jobs.Protect(func() error { return add(p, s) }))
}

// addEntry starts an entry with what every kind of study states.
func (p *Plan) addEntry(s *Study) *entry {
	e := &entry{study: s, known: record.Study{
		Name: s.Name, Title: s.Title, Description: s.Description, Explains: s.file.Explains, Sweep: s.sweep,
		ReferenceH: record.Number(math.NaN()), RefinesDt: s.space().RefinesDt(),
	}}
	if s.statedByFile() {
		e.known.Text = s.file.Source.Text
	}
	for _, parameter := range s.file.Parameters {
		e.state("let "+parameter.Label, parameter.Text)
	}
	e.known.Warn(s.file.Warnings...)
	if s.file.Outside && (len(p.options.Schemes) > 0 || p.options.Minimiser != solver.Auto) {
		e.warn(warning.Unused, "--scheme and --minimiser have no effect on a study of another program's solution; to vary that program, give it a parameter under [let] and use --sweep")
	}
	p.entries = append(p.entries, e)
	return e
}

// state adds a line to the statement of the problem.
func (e *entry) state(label, text string) {
	e.known.Problem = append(e.known.Problem, record.Fact{Label: label, Text: text})
}

func (e *entry) note(format string, args ...any) {
	e.known.Notes = append(e.known.Notes, fmt.Sprintf(format, args...))
}

func (e *entry) warn(name, format string, args ...any) {
	e.known.Warn(warning.New(name, format, args...))
}

// addJob adds a job for which the entries wait. The caller names it and sizes it.
func (p *Plan) addJob(label string, work jobs.Work, entries ...*entry) *job {
	s := entries[0].study
	j := &job{Job: jobs.Job{Work: work, Owner: s.Name, Label: label}, study: s}
	if s.Method == nil && s.statedByFile() {
		j.Describe = p.describer(j)
	}
	for _, e := range entries {
		e.jobs = append(e.jobs, j)
	}
	p.jobs = append(p.jobs, j)
	return j
}

// expect sets the entry's checks, once it has its columns and its reference. Their names must be as the columns have them.
func (e *entry) expect(list []Expectation) error {
	names := slices.Concat(e.errors, e.values)
	for _, want := range list {
		switch name, figure := want.Error, want.Order.Figure; {
		case !slices.Contains(names, name):
			return studyfile.ExpectKey.Errorf("%q is checked but not measured; add it to errors, or %s", name, suggest.For(name, names))
		case figure == fit.FigureCorrected && !e.known.ReferenceH.Exists():
			return studyfile.ExpectKey.Errorf(`only a fine reference has a corrected order; remove fit = "corrected", or give reference.dx`)
		case figure == fit.FigureTail && slices.Contains(e.values, name):
			return studyfile.ExpectKey.Errorf(`the value %q has one order and no tail; remove fit = "tail"`, name)
		}
		e.expected = append(e.expected, results.Expectation{Column: want.Error, Expectation: want.Order, Source: want.Source})
	}
	return nil
}

// Check refuses a plan that is over the limits on memory or updates, or that its executor cannot run.
// Run begins with it. Its error is an [*InputError].
func (p *Plan) Check() error {
	updates := map[*Study]float64{}
	limit, limited := machine.ProcessLimit()
	for _, j := range p.jobs {
		if limited && p.options.Slurm == nil && j.Memory > float64(limit.Free) {
			return j.study.place(fmt.Errorf("%s needs %s of memory, and %s leaves %s; use a coarser mesh, or raise that limit",
				j.Label, machine.FormatBytes(j.Memory), limit.Name, machine.FormatBytes(float64(limit.Free))))
		}
		if j.Memory > float64(p.options.MaxMemory) {
			return j.study.place(fmt.Errorf("%s needs %s of memory, and %s is allowed; use a coarser mesh, or raise --max-memory",
				j.Label, machine.FormatBytes(j.Memory), machine.FormatBytes(float64(p.options.MaxMemory))))
		}
		updates[j.study] += j.updates
	}
	for _, e := range p.entries {
		if err := e.checkMeasuring(p.options); err != nil {
			return e.study.place(err)
		}
		if total := updates[e.study]; total > p.options.MaxUpdates {
			return e.study.place(fmt.Errorf("the study needs %.3g node updates, and %.3g are allowed; use coarser meshes, or raise --max-updates",
				total, p.options.MaxUpdates))
		}
	}
	pool := p.pool()
	if err := pool.Executor.Check(pool, p.poolJobs()); err != nil {
		return &InputError{Err: err}
	}
	return nil
}

// Cost is the size of one mesh of a plan.
type Cost struct {
	Study  string        `json:"study"`
	Scheme solver.Scheme `json:"scheme"`
	// Role is "mesh", "reference", "path", "command", or "field" for measuring a stored array. Of a command only H is known.
	Role  string        `json:"role"`
	H     record.Number `json:"h"`
	Nodes record.Number `json:"nodes"`
	Steps record.Number `json:"steps"`
	// Memory is in bytes. Seconds is for one thread of this machine.
	Memory  record.Number `json:"memory"`
	Seconds record.Number `json:"seconds"`
	// Search, unless it is empty, says which formula makes the control be found by a search, which is slow.
	Search string `json:"search,omitempty"`
}

// Costs estimates each mesh by timing a few of its steps, on fewer nodes if it is large.
func (p *Plan) Costs(ctx context.Context) (costs []Cost) {
	for _, j := range p.jobs {
		if j.costs != nil {
			costs = append(costs, j.costs(ctx)...)
		}
	}
	for _, e := range p.entries {
		costs = append(costs, e.measuring...)
	}
	return costs
}

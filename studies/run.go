package studies

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

// Run does the work, once. A study that fails has a Failure in the results, and the others go on; [Plan.Failures] has the causes.
// If ctx ends, Run saves checkpoints and returns an error that matches ctx.Err().
func (p *Plan) Run(ctx context.Context) (*record.Run, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(p.temporary) }() // it is the system's to clear if we cannot
	start, user := time.Now(), p.newListener()
	if err := p.execute(ctx, user); err != nil {
		return nil, err
	}
	if err := p.settle(ctx, user, start); err != nil {
		return nil, err
	}
	run, err := p.gather(ctx)
	if err != nil {
		return nil, err
	}
	user.warnAll(run.Studies)
	user.sumUpSweeps()
	run.Seconds = record.Number(time.Since(start).Seconds())
	return run, nil
}

// execute runs the jobs that are not Done.
func (p *Plan) execute(ctx context.Context, user *listener) error {
	defer p.watchSources()()
	var known []record.Study
	for _, e := range p.entries {
		known = append(known, e.known)
	}
	user.warnAll(known)
	pool := p.pool()
	if pool.Warn = user.warn; p.options.Progress != nil {
		pool.Progress = user.progress
	}
	return pool.Run(ctx, p.poolJobs())
}

func (p *Plan) pool() *jobs.Pool {
	o := p.options
	pool := &jobs.Pool{Executor: jobs.Local{Threads: o.Threads, Memory: o.MaxMemory}, Dir: o.Dir, Resume: o.Resume, CheckpointEvery: o.CheckpointEvery}
	if p.executor != nil {
		pool.Executor = p.executor
	} else if o.Slurm != nil {
		pool.Executor = o.Slurm.executor(o)
	}
	return pool
}

func (p *Plan) poolJobs() (list []*jobs.Job) {
	for _, j := range p.jobs {
		list = append(list, &j.Job)
	}
	return list
}

// gather turns the jobs' outcomes into results.
func (p *Plan) gather(ctx context.Context) (*record.Run, error) {
	run := results.NewRun(p.options.Threads, p.options.TargetError)
	run.Studies = make([]record.Study, len(p.entries))
	schemes := map[*Study][]*record.Study{}
	for i, e := range p.entries {
		if err := e.fill(ctx, &run.Studies[i], run.TargetError); err != nil {
			return nil, err
		}
		schemes[e.study] = append(schemes[e.study], &run.Studies[i])
	}
	for _, group := range schemes {
		if run.TargetError.Exists() {
			results.MarkCheapest(group, run.TargetError)
		}
	}
	if p.solving != nil {
		p.solving.sumUp(run)
	}
	return run, ctx.Err()
}

func (e *entry) fill(ctx context.Context, study *record.Study, target record.Number) error {
	*study, e.failures = e.known, nil
	study.Warnings, study.NamedWarnings, study.Notes = slices.Clone(study.Warnings), slices.Clone(study.NamedWarnings), slices.Clone(study.Notes)
	rows, err := e.rows(ctx, study)
	if err != nil {
		return err
	}
	study.Failure = inBrief(e.causes())
	if err := (results.Request{Expected: e.expected, Target: target, Exact: e.exact}).Fill(study, e.tabulate(study, rows)); err != nil {
		return err
	}
	if e.review != nil {
		e.review(study)
	}
	for i, w := range study.NamedWarnings {
		study.NamedWarnings[i].Allowed = slices.Contains(e.study.Allow, w.Name)
	}
	return nil
}

func (e *entry) tabulate(study *record.Study, rows []row) (t table.Table) {
	var columns []table.Column
	for _, name := range slices.Concat(e.errors, e.values) {
		columns = append(columns, table.Column{Name: name})
	}
	reused := 0
	for _, r := range rows {
		if r.numbers == nil {
			r.numbers = slices.Repeat([]float64{math.NaN()}, len(columns))
		}
		for i := range columns {
			columns[i].Numbers = append(columns[i].Numbers, r.numbers[i])
		}
		if t.H, study.Meshes = append(t.H, r.h), append(study.Meshes, r.mesh); r.reused {
			reused++
		}
	}
	if reused > 0 {
		study.Notes = append(study.Notes, fmt.Sprintf("%d of %d meshes were taken from saved work.", reused, len(rows)))
	}
	t.Errors, t.Values = columns[:len(e.errors)], columns[len(e.errors):]
	return t
}

// causes gives each distinct failure once, with the first job that met it.
func (e *entry) causes() (causes []error) {
	var seen []string
	for _, j := range e.jobs {
		if j.Err != nil && !errors.Is(j.Err, context.Canceled) && !slices.Contains(seen, j.Err.Error()) {
			seen, causes = append(seen, j.Err.Error()), append(causes, fmt.Errorf("%s: %w", j.Label, e.study.reword(j.Err)))
		}
	}
	return append(causes, e.failures...)
}

var figure = regexp.MustCompile(`-?[0-9][0-9.]*(e[-+]?[0-9]+)?`)

// inBrief quotes a few failures and counts the rest. Those that differ only in their figures, as from mesh to mesh, are quoted once.
func inBrief(failures []error) string {
	const mostQuoted = 3
	var lines, shapes []string
	for _, failure := range failures {
		if shape := figure.ReplaceAllString(failure.Error(), "0"); len(lines) < mostQuoted && !slices.Contains(shapes, shape) {
			lines, shapes = append(lines, failure.Error()), append(shapes, shape)
		}
	}
	if rest := len(failures) - len(lines); rest > 0 {
		lines = append(lines, fmt.Sprintf("and %d more failure(s)", rest))
	}
	return strings.Join(lines, "\n")
}

// reword words the error of a job with the study's keys. A mistake in the problem that shows only while solving is still bad input.
func (s *Study) reword(err error) error {
	if fault, ok := errors.AsType[*solver.Fault](err); ok && fault.Field != "Method" && !errors.Is(err, solver.ErrNotFinite) {
		return s.place(err)
	}
	return s.space().Reword(err, s.space().Diffusive())
}

// RunError is why one study did not finish under one scheme. It matches [solver.ErrUnstable] if the scheme was unstable here,
// and holds an [*InputError] if solving showed a mistake in the study.
type RunError struct {
	Study, Scheme string
	Err           error
}

func (e *RunError) Error() string { return e.Study + ": " + e.Err.Error() }
func (e *RunError) Unwrap() error { return e.Err }

// Failures joins a [*RunError] for each study that failed in Run. It is nil if none did.
func (p *Plan) Failures() error {
	var all []error
	for _, e := range p.entries {
		if err := errors.Join(e.causes()...); err != nil {
			all = append(all, &RunError{e.study.Name, e.known.Scheme, err})
		}
	}
	return errors.Join(all...)
}

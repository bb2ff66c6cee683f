package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/refsol"
)

// gather turns the jobs' outcomes into the studies of a run.
func (p *Plan) gather(ctx context.Context, run *record.Run) error {
	run.Studies = make([]record.Study, len(p.entries))
	schemes := map[*Study][]*record.Study{}
	for i, e := range p.entries {
		study := &run.Studies[i]
		*study = e.record()
		if err := p.fill(ctx, study, e, run.TargetError); err != nil {
			return err
		}
		schemes[e.study] = append(schemes[e.study], study)
	}
	for _, group := range schemes {
		if run.TargetError.Exists() {
			results.MarkCheapest(group, run.TargetError)
		}
	}
	if p.solve != nil && p.jobs[0].outcome != nil {
		run.Solution = &record.Solution{ValueMean: record.Number(p.jobs[0].outcome.Meshes[0].ValueMean), Updates: record.Number(p.jobs[0].updates)}
		run.Studies[0].Notes = append(run.Studies[0].Notes, fmt.Sprintf("The mean of V at t = 0 is %.12g, after %.4g node updates.", run.ValueMean, run.Updates))
	}
	return ctx.Err()
}

func (e *entry) record() record.Study {
	s := e.study
	return record.Study{
		Name: s.Name, Title: s.Title, Description: s.Description, Explains: s.explains, Sweep: s.sweep, Text: s.source.Text,
		Scheme: string(e.scheme), Minimiser: e.rows[0].sized.Minimiser, Problem: e.facts(), ReferenceH: record.Number(e.referenceH),
		SuccessiveRatio: e.successiveRatio, Warnings: slices.Clone(e.warnings), Notes: append(slices.Clone(e.notes), e.reuse()...), Failure: e.failure(),
	}
}

func (e *entry) reuse() []string {
	count := len(slices.DeleteFunc(slices.Clone(e.rows), func(r row) bool { return !r.job.reused || r.job.outcome == nil }))
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d meshes were taken from saved work.", count, len(e.rows))}
}

// failure gives each distinct cause once, with the first job that met it.
func (e *entry) failure() string {
	jobs := []*job{e.path}
	for _, r := range e.rows {
		jobs = slices.Insert(jobs, len(jobs)-1, r.job)
	}
	var causes, lines []string
	for _, j := range jobs {
		if j != nil && j.err != nil && !errors.Is(j.err, context.Canceled) && !slices.Contains(causes, j.err.Error()) {
			causes, lines = append(causes, j.err.Error()), append(lines, j.label+": "+j.err.Error())
		}
	}
	if len(lines) > 3 {
		lines = append(lines[:3], fmt.Sprintf("and %d more", len(lines)-3))
	}
	return strings.Join(lines, "\n")
}

func (r row) measured() *measured {
	if r.job.outcome == nil {
		return nil
	}
	return &r.job.outcome.Meshes[r.member]
}

// finishedRows puts a program's own h in place of ours. Rows that failed have none, and are then left out.
func (e *entry) finishedRows() ([]row, error) {
	reports := func(r row) bool { return r.measured() != nil && !math.IsNaN(r.measured().H) }
	if !slices.ContainsFunc(e.rows, reports) {
		return e.rows, nil
	}
	var rows []row
	for _, r := range e.rows {
		if r.measured() == nil {
			continue
		}
		if h := r.measured().H; !(h > 0) || math.IsInf(h, 0) || slices.ContainsFunc(rows, func(other row) bool { return other.h == h }) {
			return e.rows, fmt.Errorf("%s: the program reports h = %g; print a different, positive h for each mesh, or none at all", r.job.label, h)
		}
		r.h = r.measured().H
		rows = append(rows, r)
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(b.h, a.h) })
	return rows, nil
}

func (p *Plan) fill(ctx context.Context, study *record.Study, e *entry, target record.Number) error {
	rows, err := e.finishedRows()
	if err != nil {
		study.Failure = cmp.Or(study.Failure, err.Error())
	}
	var t table.Table
	columns := make([]table.Column, len(e.errors)+len(e.study.values))
	for _, r := range rows {
		m := r.measured()
		if m == nil {
			m = &measured{Numbers: slices.Repeat([]float64{math.NaN()}, len(columns)), Seconds: math.NaN(), ProcessorSeconds: math.NaN()}
		}
		r.mesh.Seconds, r.mesh.ProcessorSeconds = record.Number(m.Seconds), record.Number(m.ProcessorSeconds)
		if e.study.command == nil && study.Failure == "" && (len(p.options.Schemes) > 1 || target.Exists()) {
			r.mesh.ProcessorSeconds = record.Number(timeAlone(ctx, e.study, r.sized, nil, measuringTime))
		}
		t.H, study.Meshes = append(t.H, r.h), append(study.Meshes, r.mesh)
		for i := range columns {
			columns[i].Numbers = append(columns[i].Numbers, m.Numbers[i])
		}
	}
	for i, name := range slices.Concat(e.errors, e.study.values) {
		columns[i].Name = name
	}
	t.Errors, t.Values = columns[:len(e.errors)], columns[len(e.errors):]
	finest := rows[len(rows)-1]
	if m := finest.measured(); m != nil && m.film.Snapshots != nil {
		study.Snapshots = m.film.Snapshots
		study.Warnings = append(study.Warnings, slices.DeleteFunc(append(slices.Clone(m.film.Outflow), roundOff(t, study.Snapshots)),
			func(warning string) bool { return warning == "" })...)
	}
	if e.path != nil && e.path.outcome != nil {
		addPathTo(study, e.path.outcome.Path, finest.sized.Grid)
	}
	var expected []results.Expectation
	if p.solve == nil {
		if expected, err = e.expectations(); err != nil {
			return err
		}
	}
	if err = results.Fill(study, t, expected, target); e.study.command == nil {
		doubtTheControl(study)
	}
	return err
}

func doubtTheControl(study *record.Study) {
	if slices.ContainsFunc(study.Orders, func(fitted record.Entry[record.Order]) bool {
		verdict := fit.Verdict(fitted.Value.Verdict)
		return refsol.Error(fitted.Name).OfControl() && (verdict == fit.Stalled || verdict == fit.Diverging)
	}) {
		study.Warnings = append(study.Warnings, "the error of A does not fall; if several controls are optimal in a region, "+
			"as where V is flat or an angle wraps round, A need not converge, and only V can be judged")
	}
}

// roundOff warns where the scheme is exact, so that an order would describe only noise.
func roundOff(t table.Table, snapshots *record.Snapshots) string {
	scale := 0.0
	for _, frame := range snapshots.Frames {
		for _, v := range frame.Value {
			scale = max(scale, math.Abs(float64(v)))
		}
	}
	for _, column := range t.Errors {
		if largest := slices.Max(column.Numbers); refsol.Error(column.Name).OfValue() && largest > 0 && largest < 1e-12*scale {
			return fmt.Sprintf("%s is round-off on every mesh, so the orders mean nothing; the scheme solves this problem exactly, so try a harder one", column.Name)
		}
	}
	return ""
}

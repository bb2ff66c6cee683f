package studies

import (
	"context"
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/statement"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// The seconds for which a mesh is timed, for a report and for a dry run.
const (
	measuringTime  = 0.2
	estimatingTime = 0.02
)

// nodesPerCore is the least work for which one more core pays.
const nodesPerCore = 100e3

// A solvedEntry is an entry whose meshes our solver solves.
type solvedEntry struct {
	*entry
	plan   *Plan
	meshes []solvedMesh
	path   *followed
}

// A solvedMesh is the member-th mesh of a stream, which is the work of job.
type solvedMesh struct {
	meshes.Mesh
	stream *work.Stream
	member int
	job    *job
}

// measured is nil if the mesh's job did not finish.
func (m solvedMesh) measured() *work.Measured {
	if !m.job.Done {
		return nil
	}
	return &m.stream.Meshes[m.member]
}

func (p *Plan) addSolved(s *Study, scheme solver.Scheme, warnings []record.Warning) *solvedEntry {
	e := &solvedEntry{entry: p.addEntry(s), plan: p}
	e.known.Scheme, e.rows, e.review = string(scheme), e.solvedRows, e.doubtOrders
	e.known.Warn(warnings...)
	return e
}

func (e *solvedEntry) addMember(stream *work.Stream, member work.Member) {
	member.Entry, e.known.Minimiser = len(e.plan.entries), member.Minimiser
	e.meshes = append(e.meshes, solvedMesh{Mesh: member.Mesh, stream: stream, member: len(stream.Members)})
	stream.Members = append(stream.Members, member)
}

func (e *solvedEntry) finest() solvedMesh { return e.meshes[len(e.meshes)-1] }

func (e *solvedEntry) stateProblem() {
	s, finest := e.study, e.finest()
	if stated := s.file.Problem.Horizon; stated != 0 && stated != s.Problem.Horizon {
		e.known.Problem = append(slices.Clip(e.known.Problem), record.Fact{Label: "T in the file's formulas", Text: fmt.Sprintf("%g, the horizon that the file gave", stated)})
	}
	e.known.Problem = slices.Concat(e.known.Problem, statement.Problem(&s.Problem), statement.Scheme(s.space(), finest.Mesh, s.file.MethodNames[e.known.Scheme]))
}

func (p *Plan) addStream(w *work.Stream, entries ...*entry) *job {
	s := entries[0].study
	label := fmt.Sprintf("h = %.6g", s.space().SizeOf(w.Members[0].Mesh))
	if w.Reference != nil && len(w.Members) == 1 {
		label += fmt.Sprintf(" with its reference h = %.6g", s.space().SizeOf(*w.Reference))
	} else if w.Reference != nil {
		label = fmt.Sprintf("the reference h = %.6g with the meshes that it serves", s.space().SizeOf(*w.Reference))
	}
	j := p.addJob(label, w, entries...)
	j.Name, j.Usable, j.Release = work.NameOf(w), w.HasSnapshots, w.Release
	if j.Earlier, j.Outdated = w.NameInFormat1(); len(entries) == 1 {
		j.Group = entries[0].group()
	}
	for _, m := range w.Members {
		j.addMesh("mesh", m.Mesh, w.NeedOfMember(m.Mesh), w)
	}
	if w.Reference != nil {
		j.addMesh("reference", *w.Reference, work.NeedOf(*w.Reference), &work.Stream{Problem: w.Problem})
	}
	return j
}

// group is the same for the jobs of one entry, since a formula that is not finite would stop them all.
func (e *entry) group() string { return fmt.Sprintf("%q %q", e.known.Name, e.known.Scheme) }

// addMesh adds what a mesh needs to the job, and to its costs. timed says what is measured while a dry run times it.
func (j *job) addMesh(role string, mesh meshes.Mesh, need work.Need, timed *work.Stream) {
	j.updates, j.Effort, j.Memory, j.Cores = j.updates+need.Updates, j.Effort+need.Effort, j.Memory+need.Memory, max(j.Cores, mesh.Size()/nodesPerCore)
	others := j.costs
	j.costs = func(ctx context.Context) (costs []Cost) {
		if others != nil {
			costs = others(ctx)
		}
		return append(costs, Cost{
			Study: j.Owner, Scheme: mesh.Scheme(), Search: mesh.Search, Role: role, H: record.Number(j.study.space().SizeOf(mesh)),
			Nodes: record.Number(mesh.Size()), Steps: record.Number(mesh.Steps), Memory: record.Number(need.Memory),
			Seconds: record.Number(need.Updates / mesh.Updates() * timed.TimeAlone(ctx, mesh, estimatingTime)),
		})
	}
}

func (e *solvedEntry) solvedRows(ctx context.Context, study *record.Study) (rows []row, err error) {
	finest := e.finest().measured()
	if finest != nil && finest.Err() != nil {
		e.failures = append(e.failures, e.study.reword(finest.Err()))
	}
	compared := e.plan.options.TargetError != 0 || slices.ContainsFunc(e.plan.entries, func(other *entry) bool { return other != e.entry && other.study == e.study })
	timed := compared && !e.interim && len(e.causes()) == 0
	for _, m := range e.meshes {
		r := row{h: e.study.space().SizeOf(m.Mesh), reused: m.job.Reused, mesh: record.Mesh{
			Cells: m.Cells, Nodes: int(min(m.Size(), 1<<62)), Steps: m.Steps, Dt: record.Number(m.Dt), CFL: record.Number(m.CFL),
			Seconds: record.None(), ProcessorSeconds: record.None(),
		}}
		if m.stream.Problem.Stationary() {
			r.mesh.Dt, r.mesh.CFL = record.None(), record.None()
		}
		if measured := m.measured(); measured != nil && measured.Err() == nil {
			r.numbers, r.mesh.Seconds = measured.Numbers, record.Number(measured.Seconds)
		}
		if timed {
			r.mesh.ProcessorSeconds = record.Number((&work.Stream{Problem: m.stream.Problem}).TimeAlone(ctx, m.Mesh, measuringTime))
		}
		rows = append(rows, r)
	}
	if finest != nil {
		study.Snapshots = finest.Recording().Snapshots
	}
	e.doubtSolutions(study)
	e.path.addTo(study)
	return rows, nil
}

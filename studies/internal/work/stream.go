// Package work holds the jobs that solve a problem: meshes beside their reference, and the path of a feedback.
package work

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/snapshot"
)

// Stream solves meshes beside their reference, which is nil for an exact one. With no Errors, it solves one mesh alone.
type Stream struct {
	Problem   solver.Problem
	Errors    []refsol.Error
	Measure   refsol.Measure
	Reference *meshes.Mesh
	Members   []Member
	Snapshots snapshot.Request

	// Undrawn drops the snapshots before they are saved.
	Undrawn bool `key:"-"`
	Outcome `key:"-"`
}

// Member is one mesh of a stream.
type Member struct {
	meshes.Mesh
	// Recorded asks for snapshots. Shown tells that this run needs them, and not only a later one.
	Recorded bool
	Shown    bool `key:"-"`
	// Entry is equal for the members of one scheme, which are listed together.
	Entry int `key:"-"`
}

// Need is what some work takes: node updates, effort in updates of the upwind scheme, and bytes.
type Need struct{ Updates, Effort, Memory float64 }

// NeedOf is what solving a mesh takes.
func NeedOf(m meshes.Mesh) Need { return Need{m.Updates(), m.Effort * m.Updates(), m.Memory} }

// measuringEffort is about what a node's errors cost, in updates.
const measuringEffort = 15

// NeedOfMember adds what measuring and keeping a member take.
func (w *Stream) NeedOfMember(m meshes.Mesh) Need {
	need := NeedOf(m)
	if w.Errors != nil {
		need.Memory, need.Effort = need.Memory+m.ProbeMemory, need.Effort+measuringEffort*m.Updates()
	}
	if w.Measure.Where != nil {
		need.Memory += 8 * m.Size()
	}
	if w.Reference != nil {
		// The reference hands over up to seven numbers a node on each level of a pass.
		levels := 1 + 128*float64(m.Steps)/float64(w.Reference.Steps)
		need.Memory += m.ProbeMemory + 8*max(m.Size(), min(2*w.Reference.Size(), 7*levels*m.Size()))
	}
	if w.Snapshots.Keep {
		// Writing the fields out takes copies of them.
		need.Memory += m.ProbeMemory + 16*m.Size()*float64((1+len(w.Problem.Controls))*(1+len(w.Snapshots.Levels(m.Grid))))
	}
	return need
}

// Do solves and measures. If the schemes fail together, each is tried by itself, so that only the faulty ones fail.
func (w *Stream) Do(ctx context.Context, session *jobs.Session) (err error) {
	w.Meshes, err = w.measure(ctx, session)
	if err == nil || ctx.Err() != nil || w.Members[0].Entry == w.Members[len(w.Members)-1].Entry {
		return err
	}
	for rest := w.Members; len(rest) > 0; {
		alone := *w
		alone.Members = slices.DeleteFunc(slices.Clone(rest), func(m Member) bool { return m.Entry != rest[0].Entry })
		measured, err := alone.measure(ctx, session.Unsaved())
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			measured = slices.Repeat([]Measured{{Failure: err.Error(), err: err}}, len(alone.Members))
		}
		w.Meshes, rest = append(w.Meshes, measured...), rest[len(alone.Members):]
	}
	return nil
}

func (w *Stream) measure(ctx context.Context, session *jobs.Session) (all []Measured, err error) {
	start := time.Now()
	var l *lockstep
	if err := jobs.Protect(func() error {
		l, err = jobs.Complete(ctx, session, w.begin)
		return err
	}); err != nil {
		return nil, err
	}
	for i, s := range l.solvers {
		one, elapsed := Measured{ValueMean: finiteMean(s.Value()), Warnings: s.Warnings(), recording: l.recorders[i].Recording}, time.Since(start)
		if l.stream != nil {
			one.Numbers, elapsed = l.stream.Result(i)
			one.Warnings = append(one.Warnings, l.stream.Warnings(i)...)
			one.Warnings = append(one.Warnings, w.doubtHeldControl(ctx, s, l.reference)...)
		}
		if l.reference != nil {
			// Whatever else is wrong with the reference is wrong with its meshes too.
			one.Warnings = append(one.Warnings, slices.DeleteFunc(l.reference.Warnings(), func(w solver.Warning) bool { return w.Name != warning.Unstable })...)
		}
		if one.Seconds = elapsed.Seconds(); w.Undrawn {
			one.dropSnapshots()
		}
		all = append(all, one)
	}
	return all, ctx.Err() // an interruption may have cost a warning
}

func finiteMean(values []float64) float64 {
	if kernel.FirstNonFinite(values) < 0 {
		return kernel.Sum(values) / float64(len(values))
	}
	sum, count := 0.0, 0.0
	for _, v := range values {
		if !math.IsInf(v, 0) {
			sum, count = sum+v, count+1
		}
	}
	return sum / count
}

// HasSnapshots tells whether a restored outcome has those that this run shows.
func (w *Stream) HasSnapshots() bool {
	for i, m := range w.Members {
		if m.Shown && w.Meshes[i].Failure == "" && w.Meshes[i].recording.Snapshots == nil {
			return false
		}
	}
	return true
}

// Release frees the snapshots that this run does not show.
func (w *Stream) Release() {
	for i, m := range w.Members {
		if !m.Shown {
			w.Meshes[i].dropSnapshots()
		}
	}
}

// Restore reads an outcome, and checks that it has the stream's meshes.
func (w *Stream) Restore(in io.Reader) error {
	err := w.Outcome.Restore(in)
	if err == nil && len(w.Meshes) != len(w.Members) {
		return errors.New("the outcome is of other meshes")
	}
	return err
}

// A lockstep is a Stream under way.
type lockstep struct {
	reference *solver.Solver
	solvers   []*solver.Solver
	recorders []*snapshot.Recorder
	// stream is nil if nothing is measured.
	stream *refsol.Stream
}

func (w *Stream) begin() (l *lockstep, err error) {
	l = &lockstep{}
	for _, member := range w.Members {
		s, err := solver.New(w.Problem, member.Grid.Mesh, member.Settings)
		if err != nil {
			return nil, err
		}
		recorder := new(snapshot.Recorder)
		if member.Recorded {
			recorder = snapshot.New(s, w.Snapshots)
		}
		l.solvers, l.recorders = append(l.solvers, s), append(l.recorders, recorder)
	}
	if w.Reference != nil {
		l.reference, err = solver.New(w.Problem, w.Reference.Mesh, w.Reference.Settings)
	}
	if err == nil && w.Errors != nil {
		l.stream, err = w.Measure.NewStream(w.Errors, l.reference, l.solvers...)
	}
	return l, err
}

func (l *lockstep) Step(ctx context.Context) (done bool, err error) {
	for _, recorder := range l.recorders {
		if err := recorder.Record(ctx); err != nil {
			return false, err
		}
	}
	if l.stream != nil {
		return l.stream.Done(), l.stream.Advance(ctx, func(mesh int) int { return l.recorders[mesh].NextLevel() })
	}
	return l.solvers[0].Level() == 0, l.solvers[0].Step(ctx, l.recorders[0].NextLevel())
}

func (l *lockstep) Fraction() float64 {
	last := l.solvers[len(l.solvers)-1]
	return 1 - float64(last.Level())/float64(last.Grid().Steps)
}

// Left is the level of the solver that a checkpoint starts with.
func (l *lockstep) Left() int {
	if l.reference != nil {
		return l.reference.Level()
	}
	return l.solvers[0].Level()
}

func (l *lockstep) state() jobs.State {
	if l.stream != nil {
		return l.stream
	}
	return l.solvers[0]
}

func (l *lockstep) recordings() (all []*snapshot.Recording) {
	for _, recorder := range l.recorders {
		all = append(all, &recorder.Recording)
	}
	return all
}

func (l *lockstep) Save(out io.Writer) error {
	if err := l.state().Save(out); err != nil {
		return err
	}
	return snapshot.Write(out, l.recordings())
}

func (l *lockstep) Restore(in io.Reader) error {
	if err := l.state().Restore(in); err != nil {
		return err
	}
	return snapshot.Read(in, l.recordings())
}

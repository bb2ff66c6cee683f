package studies

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/solver"
)

// numerics is part of every job's key. Change it when a correction changes any number, so that old work is done again.
const numerics = "1"

// A job is the unit of the pool, of saved work and of a Slurm array.
type job struct {
	owner *entry
	label string
	work  work
	// id is everything that decides the numbers, and key adds the kind of processor. Work with no key is not saved.
	id, key string
	// effort is in updates of the upwind scheme, roughly.
	updates, effort, memory, nodes float64

	fraction atomic.Uint64
	outcome  *outcome
	// reused tells that the outcome is an earlier run's.
	reused bool
	err    error
}

type work interface {
	do(ctx context.Context, w *workshop) (*outcome, error)
}

// An outcome is what a job saves, in gob. Fields may be added, and never renamed or given another type.
type outcome struct {
	Meshes []measured
	Path   *solver.Path
}

type measured struct {
	// Numbers are the errors, then the values.
	Numbers []float64
	// H and ProcessorSeconds are reported by commands only.
	H, Seconds, ProcessorSeconds float64
	ValueMean                    float64
	film                         film
}

func (o *outcome) films() (films []*film) {
	for i := range o.Meshes {
		films = append(films, &o.Meshes[i].film)
	}
	return films
}

func (o *outcome) write(out io.Writer) error {
	if err := gob.NewEncoder(out).Encode(o); err != nil {
		return err
	}
	return writeFilms(out, o.films())
}

func (o *outcome) read(in io.Reader) error {
	shared := bufio.NewReader(in) // or the first decoder would read ahead into the films
	if err := gob.NewDecoder(shared).Decode(o); err != nil {
		return err
	}
	return readFilms(shared, o.films())
}

func (p *Plan) addJob(owner *entry, label string, w work, identity ...string) *job {
	j := &job{owner: owner, label: label, work: w, id: store.Key(append(identity, numerics)...)}
	p.jobs = append(p.jobs, j)
	return j
}

// addSolving adds a job that solves the owner's problem on some meshes.
func (p *Plan) addSolving(owner *entry, label string, w work, task string, meshes ...sized) *job {
	problem, savable := identify(owner.study.Problem)
	identity := []string{problem, task}
	for _, mesh := range meshes {
		identity = append(identity, fmt.Sprint(mesh.Cells, mesh.Steps, mesh.settings.Scheme, " ", mesh.settings.Minimiser))
	}
	j := p.addJob(owner, label, w, identity...)
	if kernels, _ := kernel.Active(); savable {
		// The vector kernels agree to the bit; plain Go rounds in other places.
		j.key = store.Key(j.id, runtime.GOARCH, fmt.Sprint(kernels == kernel.Go))
	}
	for _, mesh := range meshes {
		j.updates, j.memory, j.nodes = j.updates+mesh.updates(), j.memory+mesh.Memory, max(j.nodes, mesh.Size())
		j.effort += mesh.updates() * mesh.effortPerUpdate()
	}
	return j
}

// identify writes out a problem, and tells whether that is all that decides it.
func identify(p solver.Problem) (text string, complete bool) {
	complete = true
	functions := append([]solver.Function{p.Running, p.Terminal, p.Exact.Value}, p.Exact.Gradient...)
	functions = append(append(functions, nil), p.Exact.Control...)
	text = fmt.Sprintln(p.Horizon, p.ControlRadius, p.Exact.Manufactured)
	for _, s := range p.States {
		text, functions = text+fmt.Sprintln("state", s.Name, s.Min, s.Max, s.Boundary), append(functions, s.Dynamics)
	}
	for _, c := range p.Controls {
		text += fmt.Sprintln("control", c.Name, c.Min, c.Max, c.Values)
	}
	for _, f := range functions {
		if e, ok := f.(*formula.Expr); ok {
			text += fmt.Sprintf("%x", e.Key)
		} else if f != nil {
			complete = false
		}
		text += ";"
	}
	return text, complete
}

func (j *job) setFraction(fraction float64) { j.fraction.Store(math.Float64bits(fraction)) }
func (j *job) getFraction() float64         { return math.Float64frombits(j.fraction.Load()) }

// A workshop is where a job keeps its results and checkpoints.
type workshop struct {
	job *job
	// store is nil if nothing is saved.
	store  *store.Store
	resume bool
	every  time.Duration
	warn   func(warning string)
}

func doneName(key string) string       { return key + ".done" }
func checkpointName(key string) string { return key + ".part" }

// load reports whether saved work was found and read. Damaged work is dropped, with a warning.
func (w *workshop) load(name string, read func(io.Reader) error) (bool, error) {
	if w.store == nil || !w.resume {
		return false, nil
	}
	err := w.store.Load(name, read)
	switch {
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return err == nil, nil
	case errors.Is(err, store.ErrNewer):
		return false, err
	}
	w.warn(fmt.Sprintf("the saved work for %s is damaged, and is computed again", w.job.label))
	w.store.Remove(name)
	return false, nil
}

// forgottenLevel is how far down a checkpoint has got that this run was not asked to resume. Forgetting to ask
// must not cost that work, so it is kept until the run has got as far.
func (w *workshop) forgottenLevel() int {
	level := int64(math.MaxInt)
	if w.store != nil && !w.resume && w.store.Load(checkpointName(w.job.key), func(in io.Reader) error {
		return binary.Read(in, binary.LittleEndian, &level)
	}) == nil {
		w.warn(fmt.Sprintf("%s starts afresh, though an earlier run left a checkpoint; to go on from there, stop and add --resume", w.job.label))
	}
	return int(level)
}

// loadOutcome sets the job's outcome if it has been saved, and reports whether the job is over.
func (w *workshop) loadOutcome() bool {
	saved := new(outcome)
	found, err := w.load(doneName(w.job.key), saved.read)
	if w.job.err = err; found {
		w.job.outcome = saved
	}
	return found || err != nil
}

// execute does the job, and returns an error if its outcome could not be saved.
func (w *workshop) execute(ctx context.Context) error {
	j, start := w.job, time.Now()
	if j.outcome, j.err = j.work.do(ctx, w); j.err != nil {
		j.outcome = nil
		return nil
	}
	if w.store == nil {
		return nil
	}
	// Flushing to the disk would cost a short job more than doing it again.
	err := w.store.Save(doneName(j.key), time.Since(start) > 5*time.Second, j.outcome.write)
	if err == nil {
		w.store.Remove(checkpointName(j.key))
	}
	return err
}

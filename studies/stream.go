package studies

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
)

// A streamWork solves meshes beside their reference. With no errors to measure, it solves one mesh alone.
type streamWork struct {
	study     *Study
	errors    []refsol.Error
	reference *sized
	members   []member
	times     []float64
	// keep asks for the whole solution at those times.
	keep bool
}

type member struct {
	sized
	drawn bool
}

func (m sized) effortPerUpdate() float64 {
	effort := 1.0
	if m.settings.Scheme != solver.Upwind {
		effort = 20
	}
	if strings.Contains(m.Minimiser, string(solver.Search)) || strings.Contains(m.Minimiser, string(solver.LBFGS)) {
		effort *= 5000
	}
	return effort
}

// measuringEffort is about what a node's errors cost, in updates.
const measuringEffort = 15

func (p *Plan) addStream(owner *entry, w *streamWork) *job {
	var meshes []sized
	task, label := fmt.Sprint(w.errors, w.times, w.keep, w.reference != nil), fmt.Sprintf("h = %.6g", w.members[0].H)
	for _, m := range w.members {
		meshes, task = append(meshes, m.sized), task+fmt.Sprint(m.drawn)
	}
	if w.reference != nil {
		meshes, label = append(meshes, *w.reference), fmt.Sprintf("the reference h = %.6g with the meshes that it serves", w.reference.H)
	}
	j := p.addSolving(owner, label, w, task, meshes...)
	for _, m := range w.members {
		if j.memory += w.memoryBeside(m.sized); w.errors != nil {
			j.effort += measuringEffort * m.updates()
		}
	}
	return j
}

// memoryBeside is what measuring and keeping a member add to its solver's memory.
func (w *streamWork) memoryBeside(m sized) (bytes float64) {
	if w.errors != nil {
		bytes = m.ProbeMemory
	}
	if w.reference != nil {
		// A tap on the reference keeps up to seven numbers a node on each level of a pass.
		levels := 1 + 128*float64(m.Steps)/float64(w.reference.Steps)
		bytes += m.ProbeMemory + 8*max(m.Size(), min(w.reference.Size(), 7*levels*m.Size()))
	}
	if w.keep {
		// Writing the fields out takes copies of them.
		bytes += m.ProbeMemory + 16*m.Size()*float64((1+len(w.study.Problem.Controls))*(1+len(drawnLevels(m.Grid, w.times))))
	}
	return bytes
}

// A march is a streamWork under way.
type march struct {
	solvers []*solver.Solver
	stream  *refsol.Stream
	// lead is the solver whose level a checkpoint starts with.
	lead    *solver.Solver
	cameras []*camera
}

func (w *streamWork) begin() (*march, error) {
	m := &march{}
	for _, member := range w.members {
		s, err := solver.New(w.study.Problem, member.Mesh, member.settings)
		if err != nil {
			return nil, err
		}
		c := &camera{solver: s, problem: &w.study.Problem, keep: w.keep}
		if member.drawn {
			c.schedule(w.times)
		}
		m.solvers, m.cameras = append(m.solvers, s), append(m.cameras, c)
	}
	if m.lead = m.solvers[0]; w.errors == nil {
		return m, nil
	}
	var reference *solver.Solver
	var err error
	if w.reference != nil {
		reference, err = solver.New(w.study.Problem, w.reference.Mesh, w.reference.settings)
		m.lead = reference
	}
	if err == nil {
		m.stream, err = refsol.NewStream(w.errors, reference, m.solvers...)
	}
	return m, err
}

// step does a little work. The march can be saved between any two, even after ctx has ended one.
func (m *march) step(ctx context.Context) (done bool, err error) {
	for _, c := range m.cameras {
		if err := c.shoot(ctx); err != nil {
			return false, err
		}
	}
	if m.stream != nil {
		return m.stream.Done(), m.stream.Step(ctx)
	}
	return m.solvers[0].Level() == 0, m.solvers[0].Step(ctx, m.cameras[0].nextLevel())
}

type saver interface {
	Save(io.Writer) error
	Restore(io.Reader) error
}

func (m *march) state() saver {
	if m.stream != nil {
		return m.stream
	}
	return m.solvers[0]
}

func (m *march) films() (films []*film) {
	for _, c := range m.cameras {
		films = append(films, &c.film)
	}
	return films
}

func (m *march) save(out io.Writer) error {
	if err := m.state().Save(out); err != nil {
		return err
	}
	return writeFilms(out, m.films())
}

func (m *march) restore(in io.Reader) error {
	if err := m.state().Restore(in); err != nil {
		return err
	}
	return readFilms(in, m.films())
}

func (w *streamWork) do(ctx context.Context, shop *workshop) (*outcome, error) {
	start, touched := time.Now(), false
	m, err := w.begin()
	if err != nil {
		return nil, err
	}
	restored, err := shop.load(checkpointName(shop.job.key), func(in io.Reader) error {
		touched = true
		return m.restore(in)
	})
	if err == nil && touched && !restored {
		m, err = w.begin()
	}
	if err == nil {
		err = m.run(ctx, shop)
	}
	if err != nil {
		return nil, err
	}
	result := &outcome{}
	for i, s := range m.solvers {
		one := measured{H: math.NaN(), ProcessorSeconds: math.NaN(), ValueMean: kernel.Sum(s.Value()) / s.Grid().Size(), film: m.cameras[i].film}
		elapsed := time.Since(start)
		if m.stream != nil {
			one.Numbers, elapsed = m.stream.Result(i)
		}
		one.Seconds = elapsed.Seconds()
		result.Meshes = append(result.Meshes, one)
	}
	return result, nil
}

func (m *march) run(ctx context.Context, shop *workshop) error {
	saved, failing, earlier := time.Now(), false, shop.forgottenLevel()
	checkpoint := func(durable bool) {
		if shop.store == nil || m.lead.Level() > earlier {
			return
		}
		err := shop.store.Save(checkpointName(shop.job.key), durable, m.save)
		if err != nil && !failing {
			shop.warn(fmt.Sprintf("the checkpoint of %s was not saved: %v; make room on the disk", shop.job.label, err))
		}
		saved, failing = time.Now(), err != nil
	}
	for last := m.solvers[len(m.solvers)-1]; ; {
		done, err := m.step(ctx)
		switch {
		case done && err == nil:
			return nil
		case ctx.Err() != nil:
			checkpoint(false)
			return ctx.Err()
		case err != nil:
			return err
		case time.Since(saved) >= shop.every:
			checkpoint(shop.every >= time.Second)
		}
		shop.job.setFraction(1 - float64(last.Level())/float64(last.Grid().Steps))
	}
}

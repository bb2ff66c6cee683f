package studies

import (
	"cmp"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// commandKind is a study of the numbers that another program prints.
var commandKind = kind{func(s *Study) bool { return s.file.Command != nil }, (*Plan).addCommand}

// commandMeshes takes the program's domain to be 1 long, where it has to turn dx into cells or back.
func (s *Study) commandMeshes() (list []command.Mesh, err error) {
	spec := s.file.Command
	sizes, err := s.space().Sizes()
	if err != nil {
		return nil, err
	}
	if spec.Uses("dt") && sizes[0].Dt == 0 {
		return nil, studyfile.MeshDtPerDx.Errorf("the command uses {dt}, and there is no time step; add dt_per_dx or dt under [mesh]")
	}
	for _, size := range sizes {
		mesh := command.Mesh{Dx: size.H, Dt: size.Dt}
		if size.Cells != nil || size.Dx > 0 && spec.Uses("cells") {
			if mesh.Cells, err = size.CellsOver(0, 1, "the unit length that {cells} takes"); err != nil {
				return nil, err
			}
		}
		if s.Problem.Horizon > 0 && mesh.Dt > 0 {
			mesh.Dt = s.Problem.Horizon / size.Steps(s.Problem.Horizon)
		}
		list = append(list, mesh)
	}
	return list, nil
}

// commandEffort puts a study's finest command, whose cost is unknown, among the largest jobs.
const commandEffort = 1e10

func (p *Plan) addCommand(s *Study) error {
	list, err := s.commandMeshes()
	if err != nil {
		return err
	}
	e, spec := p.addEntry(s), s.file.Command
	e.errors, e.values = s.Errors, s.file.Values
	e.state("command", fmt.Sprintf("%q", spec.Args))
	if s.Meshes.Cells != nil && (spec.Uses("dx") || spec.Uses("dt")) || s.Meshes.Dx != nil && spec.Uses("cells") {
		e.note("The placeholders take the domain to be 1 long: dx = 1/cells.")
	}
	sizeOf := func(mesh command.Mesh) float64 {
		if s.space().RefinesDt() {
			return mesh.Dt
		}
		return mesh.Dx
	}
	fingerprint := spec.Fingerprint()
	var runs []*commandWork
	for _, mesh := range list {
		w := &commandWork{Spec: *spec, Mesh: mesh, h: sizeOf(mesh)}
		j := p.addJob(fmt.Sprintf("h = %.6g", w.h), w, e)
		j.ID, _ = keyOf(w)
		j.Key, j.Volatile, j.Effort = store.Key(j.ID, fingerprint), true, commandEffort*sizeOf(list[len(list)-1])/w.h
		j.Earlier.Key = store.Key(store.Key(fmt.Sprint(spec.Args, mesh), "1"), fingerprint)
		j.Outdated = "it may be that of another folder, or of other sources"
		j.costs = func(context.Context) []Cost {
			none := record.None()
			return []Cost{{Study: s.Name, Role: "command", H: record.Number(w.h), Nodes: none, Steps: none, Memory: none, Seconds: none}}
		}
		runs = append(runs, w)
	}
	e.rows = func(context.Context, *record.Study) ([]row, error) { return commandRows(e, runs), nil }
	return e.expect(s.Expect)
}

// commandRows puts a program's own h in place of ours. Rows that failed have none, and are then left out.
func commandRows(e *entry, runs []*commandWork) []row {
	var ours, theirs []row
	var failure error
	for i, w := range runs {
		none, j := record.None(), e.jobs[i]
		r := row{h: w.h, reused: j.Reused, mesh: record.Mesh{Dt: cmp.Or(record.Number(w.Mesh.Dt), none), CFL: none, Seconds: none, ProcessorSeconds: none}}
		if j.Done {
			r.numbers, r.mesh.Seconds, r.mesh.ProcessorSeconds = w.printed.Numbers, record.Number(w.printed.Seconds), record.Number(w.printed.ProcessorSeconds)
		}
		if ours = append(ours, r); !j.Done {
			continue
		}
		r.h = w.printed.H
		if failure == nil && (!(r.h > 0) || math.IsInf(r.h, 0) || slices.ContainsFunc(theirs, func(other row) bool { return other.h == r.h })) {
			failure = fmt.Errorf("%s: the program reports h = %g; print a different, positive h for each mesh, or none at all", j.Label, r.h)
		}
		theirs = append(theirs, r)
	}
	switch {
	case !slices.ContainsFunc(theirs, func(r row) bool { return !math.IsNaN(r.h) }):
		return ours
	case failure != nil:
		e.failures = append(e.failures, failure)
		return ours
	}
	slices.SortFunc(theirs, func(a, b row) int { return cmp.Compare(b.h, a.h) })
	return theirs
}

type commandWork struct {
	Spec command.Spec
	Mesh command.Mesh

	h       float64        `key:"-"`
	printed command.Output `key:"-"`
}

func (w *commandWork) Do(ctx context.Context, _ *jobs.Session) (err error) {
	w.printed, err = command.Run(ctx, w.Spec, w.Mesh)
	return err
}

func (w *commandWork) Save(out io.Writer) error   { return gob.NewEncoder(out).Encode(w.printed) }
func (w *commandWork) Restore(in io.Reader) error { return gob.NewDecoder(in).Decode(&w.printed) }

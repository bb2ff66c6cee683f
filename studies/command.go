package studies

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/record"
)

func (r *reader) readCommand(top section) {
	for _, name := range []string{"state", "control", "cost", "reference", "plot", "scheme", "control_radius"} {
		if top.key(name).given() {
			r.fail(top.key(name), errors.New("a study with a [command] has no problem of its own; remove one of the two"))
		}
	}
	c := r.section(top.key("command"))
	r.Problem.Horizon = r.positive(top.key("horizon"))
	r.Errors, r.values = append(r.Errors, listOf(c.key("errors"), r.text)...), append(r.values, listOf(c.key("values"), r.text)...)
	r.command = &command.Spec{Dir: r.source.Dir, Capture: r.text(c.key("capture")), Timeout: r.duration(c.key("timeout")), Names: slices.Concat(r.Errors, r.values)}
	const example = `["python3", "solver.py", "{cells}"]`
	if run := r.need(c.key("run"), example); r.is(run, "a list with one item for each argument, since no shell splits them: "+example, tomldoc.List) {
		r.command.Args = listOf(run, r.argument)
	}
	if len(r.command.Names) == 0 {
		r.fail(top.key("errors"), errors.New(`nothing is to be fitted; name what the program prints, as in errors = ["L2"] or values = ["drag"]`))
	}
	if r.err == nil {
		if err := r.command.Validate(); err != nil {
			r.fail(top.key("command"), err)
		}
	}
}

var placeholder = regexp.MustCompile(`\$?\{[^{}]+\}`)

// argument fills in the numbers of [let]. The mesh's placeholders wait for the mesh.
func (r *reader) argument(f field) string {
	if f.Kind == tomldoc.Number {
		return f.Text
	}
	return placeholder.ReplaceAllStringFunc(r.text(f), func(braced string) string {
		name := formula.Normalise(braced[1 : len(braced)-1])
		if braced[0] == '$' || slices.Contains([]string{"dx", "cells", "dt", "t"}, name) || r.scope.bindings[name] == nil {
			return braced
		}
		f.Value = &tomldoc.Value{Kind: tomldoc.Text, Line: f.Line, Text: name}
		return strconv.FormatFloat(r.number(f), 'f', -1, 64)
	})
}

func (r *reader) duration(f field) time.Duration {
	if f.given() && f.Kind == tomldoc.Text && strings.ContainsAny(keyword(f.Text), "hms") {
		limit, err := time.ParseDuration(strings.ReplaceAll(keyword(f.Text), " ", ""))
		if err != nil || limit <= 0 {
			r.fail(f, fmt.Errorf(`%q is not a length of time; write seconds, or as in "90s" or "1h30m"`, f.Text))
		}
		return limit
	}
	return time.Duration(math.Ceil(min(r.positive(f), 1e9) * float64(time.Second)))
}

// commandMeshes takes the program's domain to be 1 long, where it has to turn dx into cells or back.
func (s *Study) commandMeshes() (meshes []command.Mesh, err error) {
	sizes, err := s.sizes()
	if err != nil {
		return nil, err
	}
	if s.command.Uses("dt") && s.Meshes.DtPerDx == 0 {
		return nil, s.fault("mesh.dt_per_dx", errors.New("the command uses {dt}, and there is no time step; add dt_per_dx under [mesh]"))
	}
	for _, size := range sizes {
		mesh := command.Mesh{Dx: size.dx, Cells: size.cells}
		if size.dx == 0 {
			mesh.Dx = 1 / float64(size.cells)
		} else if s.command.Uses("cells") {
			if mesh.Cells, err = size.cellsOver(1, "the unit length that {cells} takes"); err != nil {
				return nil, s.fault("mesh.dx", err)
			}
		}
		if mesh.Dt = s.Meshes.DtPerDx * mesh.Dx; s.Problem.Horizon > 0 && mesh.Dt > 0 {
			mesh.Dt = s.Problem.Horizon / stepsFor(s.Problem.Horizon, mesh.Dt)
		}
		meshes = append(meshes, mesh)
	}
	return meshes, nil
}

func (p *Plan) addCommand(s *Study) error {
	meshes, err := s.commandMeshes()
	if err != nil {
		return err
	}
	e := &entry{study: s, errors: s.Errors, referenceH: math.NaN()}
	if s.Meshes.Cells != nil && (s.command.Uses("dx") || s.command.Uses("dt")) || s.Meshes.Dx != nil && s.command.Uses("cells") {
		e.notes = append(e.notes, "The placeholders take the domain to be 1 long: dx = 1/cells.")
	}
	fingerprint := s.command.Fingerprint()
	for _, mesh := range meshes {
		j := p.addJob(e, fmt.Sprintf("h = %.6g", mesh.Dx), commandWork{*s.command, mesh}, fmt.Sprint(s.command.Args, mesh))
		j.key, j.effort = store.Key(j.id, fingerprint), commandEffort*meshes[len(meshes)-1].Dx/mesh.Dx
		size := record.Mesh{Dt: record.None(), CFL: record.None()}
		if mesh.Dt > 0 {
			size.Dt = record.Number(mesh.Dt)
		}
		e.rows = append(e.rows, row{h: mesh.Dx, mesh: size, job: j})
	}
	p.entries = append(p.entries, e)
	return nil
}

// commandEffort puts a study's finest command, whose cost is unknown, among the largest jobs.
const commandEffort = 1e10

type commandWork struct {
	spec command.Spec
	mesh command.Mesh
}

func (w commandWork) do(ctx context.Context, _ *workshop) (*outcome, error) {
	out, err := command.Run(ctx, w.spec, w.mesh)
	return &outcome{Meshes: []measured{{Numbers: out.Numbers, H: out.H, Seconds: out.Seconds, ProcessorSeconds: out.ProcessorSeconds}}}, err
}

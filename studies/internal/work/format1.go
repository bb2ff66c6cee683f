package work

import (
	"fmt"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/snapshot"
)

// This file gives the names under which work of format 1 was saved. What it writes must never change.

const (
	controlChanged = "the rule that chooses A among tied controls has been corrected"
	searchChanged  = "its search could miss a control that a comparison singles out"
)

// NameInFormat1 is empty for work that format 1 could not state. outdated, if it is set, says why such work is no longer right.
func (w *Stream) NameInFormat1() (name jobs.Name, outdated string) {
	then := &Stream{Problem: problemInFormat1(w.Problem), Errors: w.Errors, Reference: w.Reference, Members: w.Members,
		Snapshots: snapshot.Request{Times: w.Snapshots.Times, Keep: w.Snapshots.Keep, Held: w.Snapshots.Held}}
	var solved []meshes.Mesh
	task := fmt.Sprint(w.Errors, w.Snapshots.Times, w.Snapshots.Keep, w.Reference != nil)
	for _, m := range w.Members {
		solved, task = append(solved, m.Mesh), task+fmt.Sprint(m.Recorded)
	}
	if w.Reference != nil {
		solved = append(solved, *w.Reference)
	}
	if slices.ContainsFunc(w.Errors, refsol.Error.OfControl) || w.Snapshots.Keep && len(w.Problem.Controls) > 0 {
		outdated = controlChanged
	} else if comparesARange(w.Problem) {
		outdated = searchChanged
	}
	if NameOf(then) != NameOf(w) {
		return name, ""
	}
	return nameInFormat1(w.Problem, task, solved...), outdated
}

// NameInFormat1 is as for a Stream.
func (w *Follow) NameInFormat1() (name jobs.Name, outdated string) {
	return nameInFormat1(w.Problem, fmt.Sprint("path", w.From), w.Mesh), controlChanged
}

// comparesARange tells whether the dynamics or the running cost compare a control that has a range.
func comparesARange(p solver.Problem) bool {
	var ranges formula.Uses
	for j, c := range p.Controls {
		if c.Values == nil {
			ranges |= formula.Control(j).Uses
		}
	}
	compares := formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) bool) bool {
		return e.Uses&ranges != 0 && (e.Op == formula.OpLess || e.Op == formula.OpLessEqual || e.Op == formula.OpEqual || slices.ContainsFunc(e.Args, recur))
	})
	functions := []solver.Function{p.Running}
	for _, s := range p.States {
		functions = append(functions, s.Dynamics)
	}
	return slices.ContainsFunc(functions, func(f solver.Function) bool {
		stated, ok := f.(*formula.Stated)
		return ok && stated.Expr != nil && compares(stated.Expr)
	})
}

// problemInFormat1 keeps what format 1 could state.
func problemInFormat1(p solver.Problem) solver.Problem {
	then := solver.Problem{Horizon: p.Horizon, ControlRadius: p.ControlRadius, Running: p.Running, Terminal: p.Terminal,
		Exact: solver.Exact{Value: p.Exact.Value, Gradient: p.Exact.Gradient, Control: p.Exact.Control, Manufactured: p.Exact.Manufactured}}
	for _, s := range p.States {
		then.States = append(then.States, solver.State{Name: s.Name, Min: s.Min, Max: s.Max, Boundary: s.Boundary, Dynamics: s.Dynamics})
	}
	for _, c := range p.Controls {
		then.Controls = append(then.Controls, solver.Control{Name: c.Name, Min: c.Min, Max: c.Max, Values: c.Values})
	}
	return then
}

func nameInFormat1(p solver.Problem, task string, solved ...meshes.Mesh) jobs.Name {
	functions := slices.Concat([]solver.Function{p.Running, p.Terminal, p.Exact.Value}, p.Exact.Gradient, []solver.Function{nil}, p.Exact.Control)
	text := fmt.Sprintln(p.Horizon, p.ControlRadius, p.Exact.Manufactured)
	for _, s := range p.States {
		text, functions = text+fmt.Sprintln("state", s.Name, s.Min, s.Max, s.Boundary), append(functions, s.Dynamics)
	}
	for _, c := range p.Controls {
		text += fmt.Sprintln("control", c.Name, c.Min, c.Max, c.Values)
	}
	for _, f := range functions {
		if stated, ok := f.(*formula.Stated); ok && stated.Expr != nil {
			text += fmt.Sprintf("%x", stated.Expr.Key)
		} else if f != nil {
			return jobs.Name{}
		}
		text += ";"
	}
	parts := []string{text, task}
	for _, m := range solved {
		if m.Settings.Method != nil {
			return jobs.Name{}
		}
		parts = append(parts, fmt.Sprint(m.Cells, m.Steps, m.Settings.Scheme, " ", m.Settings.Minimiser))
	}
	return onThisMachine(store.Key(append(parts, "1")...))
}

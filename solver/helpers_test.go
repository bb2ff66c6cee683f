package solver

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
)

// A sketch is a problem in the states x, y, z, w on [−1, 1] and the controls a, b, c in [−1, 1], with T = 1.
type sketch struct {
	dynamics, running, terminal, exact string // the dynamics are separated by semicolons
	boundary                           Boundary
}

var (
	lqr      = sketch{"a", "(x^2 + a^2)/2", "0", "tanh(1 - t)*x^2/2", Wrap}
	obstacle = sketch{"a; b", "(x - 0.5)^2 + (y - 0.5)^2 + 0.2*exp(-((x + 0.1)^2 + (y + 0.1)^2)/0.01) + a^2 + b^2",
		"0.8*((x - 0.5)^2 + (y - 0.5)^2) + 0.2*exp(-((x + 0.1)^2 + (y + 0.1)^2)/0.01)", "", Wrap}
)

func parse(t testing.TB, text string) *formula.Expr {
	t.Helper()
	names := formula.Names{"t": formula.Time()}
	for i, name := range strings.Fields("x y z w") {
		names[name], names[string(rune('a'+i))] = formula.State(i), formula.Control(i)
	}
	e, err := formula.Parse(text, names)
	must(t, err)
	return e
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (s sketch) problem(t testing.TB) Problem {
	t.Helper()
	running := parse(t, s.running)
	p, uses := Problem{Horizon: 1, Running: running}, running.Uses
	for k, text := range strings.Split(s.dynamics, ";") {
		f := parse(t, text)
		p.States, uses = append(p.States, State{Name: "xyzw"[k : k+1], Min: -1, Max: 1, Boundary: s.boundary, Dynamics: f}), uses|f.Uses
	}
	for j := 0; j < 4 && uses&formula.Controls >= formula.Control(j).Uses; j++ {
		p.Controls = append(p.Controls, Control{Name: "abcd"[j : j+1], Min: -1, Max: 1})
	}
	if s.exact != "" {
		p.Exact = Exact{Value: parse(t, s.exact), Manufactured: s.terminal == ""}
	}
	if s.terminal != "" {
		p.Terminal = parse(t, s.terminal)
	}
	return p
}

func cube(p Problem, cells, steps int) Mesh {
	return Mesh{slices.Repeat([]int{cells}, len(p.States)), steps}
}

func start(t testing.TB, p Problem, mesh Mesh, settings Settings) *Solver {
	t.Helper()
	s, err := New(p, mesh, settings)
	must(t, err)
	return s
}

func solved(t testing.TB, p Problem, mesh Mesh, settings Settings) *Solver {
	t.Helper()
	s := start(t, p, mesh, settings)
	must(t, s.StepTo(t.Context(), 0))
	return s
}

// sample reads a whole selection.
func sample(t testing.TB, s *Solver, selection Selection) Sample {
	t.Helper()
	probe, err := s.Probe(selection)
	must(t, err)
	return readAll(t, probe)
}

func readAll(t testing.TB, probe *Probe) (whole Sample) {
	t.Helper()
	size, axes := probe.lattice.Size(), len(probe.lattice)
	rows := func(count int) (rows [][]float64) {
		for range count {
			rows = append(rows, make([]float64, size))
		}
		return rows
	}
	whole = Sample{V: rows(1)[0], A: rows(len(probe.solver.equation.Controls)), Dplus: rows(axes), Dminus: rows(axes)}
	must(t, Read(t.Context(), []*Probe{probe}, func(_, _ int, samples []*Sample) bool {
		part := samples[0]
		for _, pair := range [][2][][]float64{{{whole.V}, {part.V}}, {whole.A, part.A}, {whole.Dplus, part.Dplus}, {whole.Dminus, part.Dminus}} {
			for i, row := range pair[1] {
				copy(pair[0][i][part.Offset:], row)
			}
		}
		return true
	}))
	return whole
}

// gap is the largest difference, or NaN.
func gap(a, b []float64) (largest float64) {
	for i := range a {
		largest = max(largest, math.Abs(a[i]-b[i]))
	}
	return largest
}

func errorAtLevel(t testing.TB, s *Solver) float64 {
	t.Helper()
	return gap(s.Value(), sample(t, s, Selection{Exact: true}).V)
}

func wantMessage(t testing.TB, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("got %q, want it to hold %q", got, part)
		}
	}
}

func stated(t testing.TB, text string) Function {
	t.Helper()
	f, err := Formula(text)
	must(t, err)
	return f
}

// outcome solves a mesh, and names its warnings, or gives the error that ended it.
func outcome(t testing.TB, p Problem, mesh Mesh, method Method) (s *Solver, warnings string, err error) {
	if s, err = New(p, mesh, Settings{Method: method, Threads: 1}); err == nil {
		err = s.StepTo(t.Context(), 0)
	}
	if err != nil {
		return nil, "", err
	}
	return s, namesOf(s.Warnings()), nil
}

func namesOf(warnings []Warning) string {
	var names []string
	for _, w := range warnings {
		names = append(names, w.Name)
	}
	return strings.Join(names, " ")
}

// wantFault holds an error to a field of the problem, and to some words.
func wantFault(t testing.TB, err error, field string, words ...string) {
	t.Helper()
	if f, ok := errors.AsType[*Fault](err); !ok || f.Field != field {
		t.Errorf("got %#v, want a fault of %s", err, field)
		return
	}
	wantMessage(t, err.Error(), words...)
}

func thirdOrder(t testing.TB, time Integrator, flux Flux) Stencil {
	return Stencil{Label: "upwind3", Minus: stated(t, "(V[-2] - 6*V[-1] + 3*V[0] + 2*V[1]) / (6*dx)"), Time: time, Flux: flux}
}

// seeds is fewer in a short run, which repeats the tests under other kernels.
func seeds(count uint64) uint64 {
	if testing.Short() {
		return count / 3
	}
	return count
}

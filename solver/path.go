package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// Path is the trajectory from one state under the computed feedback.
type Path struct {
	// States[j] is the state at level j.
	States [][]float64
	// Cost is the running cost along the path plus the terminal cost. Value is V at its start.
	Cost, Value float64
	// Held tells that the feedback pushed against an edge, at which the path was held.
	Held bool
}

// CheckStart reports a state that has the wrong length or lies outside the domain. The edges are inside.
func (p *Problem) CheckStart(x []float64) error {
	if names, _ := p.Names(); len(x) != len(names) {
		return fmt.Errorf("the start has %d number(s); give one for each of %v", len(x), names)
	}
	for k, s := range p.States {
		if slack := 1e-12 * (s.Max - s.Min); !(s.Min-slack <= x[k] && x[k] <= s.Max+slack) {
			return fmt.Errorf("the start has %s = %g, outside the domain; give a value in [%g, %g]", p.stateName(k), x[k], s.Min, s.Max)
		}
	}
	return nil
}

const pathBytes = 128 << 20

// PathCost returns the bytes that Follow adds to a solver's own, and the most times that it solves the mesh.
func (g Grid) PathCost() (memory, solves float64) {
	parts := float64(g.pathParts())
	solves = max(1, math.Ceil(math.Log(float64(g.Steps))/math.Log(parts)))
	return 8*g.Size()*parts*solves + 8*float64(g.Steps)*float64(3+len(g.Nodes)), solves
}

func (g Grid) pathParts() int {
	return int(max(2, min(math.Ceil(math.Sqrt(float64(g.Steps))), pathBytes/(3*8*g.Size()))))
}

// Follow steers from a state at t = 0 to the horizon, by Euler steps with the control of the nearest node.
// The solver must be new, and is left at level 0.
//
// The path needs the levels in the opposite order to that in which they are computed. Follow keeps a few,
// and recomputes those between.
func (s *Solver) Follow(ctx context.Context, start []float64) (*Path, error) {
	if err := s.model.CheckStart(start); err != nil {
		return nil, err
	}
	if s.level != s.grid.Steps {
		return nil, errors.New("a path needs a solver that is still at the horizon")
	}
	w := &walker{Solver: s, path: &Path{}}
	w.path.States = [][]float64{w.confine(slices.Clone(start))}
	if s.model.Exact.Manufactured {
		w.residual = s.model.residual(1)
	}
	if err := w.ascend(ctx, 0); err != nil {
		return nil, err
	}
	end := w.path.States[s.grid.Steps]
	w.path.Cost += s.model.terminal.At(end, nil, s.model.Horizon)
	return w.path, w.restore(w.first, 0)
}

type walker struct {
	*Solver
	path     *Path
	residual adding
	first    []float64
	unused   [][]float64
}

func (w *walker) keep() []float64 {
	var kept []float64
	if n := len(w.unused); n > 0 {
		kept, w.unused = w.unused[n-1], w.unused[:n-1]
	}
	return append(kept[:0], w.value...)
}

func (w *walker) restore(kept []float64, level int) error {
	copy(w.spare[0], kept)
	w.unused = append(w.unused, kept)
	return w.accept(w.level - level)
}

// ascend moves the path from level bottom up to the solver's level.
func (w *walker) ascend(ctx context.Context, bottom int) error {
	length := w.level - bottom
	if length == 1 {
		return w.move(ctx)
	}
	parts := min(w.grid.pathParts(), length)
	top := func(part int) int { return bottom + length*(part+1)/parts }
	kept := make([][]float64, parts)
	for part := parts - 1; part > 0; part-- {
		kept[part] = w.keep()
		if err := w.StepTo(ctx, top(part-1)); err != nil {
			return err
		}
	}
	for part := range parts {
		var err error
		if part > 0 {
			err = w.restore(kept[part], top(part))
		}
		if err == nil {
			err = w.ascend(ctx, top(part-1))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// move takes the step that ends at the solver's level, with that level's control, as the scheme does.
func (w *walker) move(ctx context.Context) error {
	m, x, t := w.model, w.path.States[w.level-1], w.grid.Time(w.level)
	nearest, here := make([][]int, len(x)), make(formula.Lattice, len(x))
	for k, state := range m.States {
		nearest[k] = []int{int(math.Round((x[k]-state.Min)/w.grid.Dx[k])) % w.grid.Nodes[k]}
		here[k] = formula.Axis{State: k, Nodes: x[k : k+1]}
	}
	probe, err := w.Probe(Selection{Nodes: nearest, Control: true})
	if err != nil {
		return err
	}
	_, control, err := probe.Fields(ctx)
	if err != nil {
		return err
	}
	a, next := slices.Concat(control...), slices.Clone(x)
	w.path.Cost += w.grid.Dt * m.parts.Running.At(x, a, t)
	if m.Exact.Manufactured {
		tabulator(here, nil, w.residual)(t, func(_ int, residual []float64) { w.path.Cost -= w.grid.Dt * residual[0] })
	}
	for k, f := range m.parts.Dynamics {
		next[k] += w.grid.Dt * f.At(x, a, t)
	}
	if !finite(w.path.Cost) || !finite(next...) {
		return m.blame("the path", x, t)
	}
	if w.path.States = append(w.path.States, w.confine(next)); w.level > 1 {
		return nil
	}
	err = w.StepTo(ctx, 0)
	w.first, w.path.Value = w.keep(), w.ValueAt(x)
	return err
}

func (w *walker) confine(x []float64) []float64 {
	for k, state := range w.model.States {
		inside, width := min(max(x[k], state.Min), state.Max), state.Max-state.Min
		switch {
		case math.Abs(x[k]-inside) <= 1e-12*width:
		case state.Boundary.cyclic():
			inside = min(max(x[k]-width*math.Floor((x[k]-state.Min)/width), state.Min), state.Max)
		default:
			w.path.Held = true
		}
		x[k] = inside
	}
	return x
}

package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
)

// Path is the trajectory from one state under the computed feedback of both players.
type Path struct {
	// States[j] is the state at Times[j], which is level j unless the problem is stationary.
	States [][]float64
	// Cost is the discounted running cost along the path, plus what it pays at its end. Value is V at its start.
	Cost, Value float64
	// Held tells that the feedback pushed against an edge, at which the path was held.
	Held  bool
	Times []float64
	// Stopped tells that the path ended at an exit or a Dirichlet end, or where V rests on a bound.
	Stopped bool
}

// CheckStart reports a problem that has no paths, and a state that has the wrong length or lies outside the domain.
// The edges are inside, and so is every state on a periodic axis.
func (p *Problem) CheckStart(x []float64) error {
	names, _ := p.Names()
	switch {
	case len(x) != len(names):
		return fmt.Errorf("the start has %d number(s); give one for each of %v", len(x), names)
	case p.Hamiltonian != nil:
		return fault("Hamiltonian", 0, "a path follows the control, and a Hamiltonian formula has none; ask for no path, or state the dynamics and the controls")
	}
	for k, s := range p.States {
		rule, slack := s.rangeAndEnds().Ends[0], 1e-12*(s.Max-s.Min)
		if d := formula.Of(s.Diffusion, 0); s.Diffusion != nil && (d == nil || !d.Is(0)) {
			return fault("States.Diffusion", k, "with diffusion in %s a path is random, and one path would not cost V; ask for no path, or remove the diffusion", names[k])
		}
		if inside := s.Min-slack <= x[k] && x[k] <= s.Max+slack; !inside && (rule == nil || !rule.Cyclic || !equation.Finite(x[k])) {
			return fmt.Errorf("the start has %s = %g, outside the domain; give a value in [%g, %g]", names[k], x[k], s.Min, s.Max)
		}
	}
	return nil
}

// Follow steers from a state at t = 0 by Euler steps, with the control of the nearest node, until the horizon or until
// it stops. The solver must be new, and is left at level 0.
func (s *Solver) Follow(ctx context.Context, start []float64) (*Path, error) {
	if err := s.problem.CheckStart(start); err != nil {
		return nil, err
	}
	if s.level != s.grid.Steps {
		return nil, errors.New("a path needs a solver that is still at the horizon")
	}
	w := &follower{Solver: s, path: &Path{}, weight: 1, running: formula.Add(s.equation.Running.Expr, s.equation.Source())}
	w.arrive(slices.Clone(start), 0)
	if s.equation.Stationary() {
		return w.path, w.untilItStops(ctx)
	}
	return w.path, w.toTheHorizon(ctx)
}

// A follower makes a path.
type follower struct {
	*Solver
	path    *Path
	running *formula.Expr
	// weight is what the discount has left of a cost that is paid now.
	weight float64
}

func (w *follower) now() (x []float64, t float64) {
	last := len(w.path.States) - 1
	return w.path.States[last], w.path.Times[last]
}

func (w *follower) stop(paying float64) {
	w.path.Cost, w.path.Stopped = w.path.Cost+w.weight*paying, true
}

// arrive brings a state into the domain, adds it to the path, and stops at a Dirichlet end or in an exit.
func (w *follower) arrive(x []float64, t float64) {
	e, pushed := w.equation, false
	var held equation.Formula
	for k, s := range slices.Backward(e.States) {
		inside, width := min(max(x[k], s.Min), s.Max), s.Max-s.Min
		outside := math.Abs(x[k]-inside) > 1e-12*width
		if outside && s.Cyclic() {
			inside = min(max(x[k]-width*math.Floor((x[k]-s.Min)/width), s.Min), s.Max)
		}
		for side, rule := range s.Ends {
			if inside == s.End(side) && rule.Held {
				held = s.Held
			}
			pushed = pushed || inside == s.End(side) && outside && !rule.Cyclic && !rule.Confining
		}
		x[k] = inside
	}
	w.path.States, w.path.Times = append(w.path.States, x), append(w.path.Times, t)
	switch {
	case held.Given():
		w.stop(held.At(x, nil, t))
	case e.Exits(x):
		w.stop(e.AtExit().At(x, nil, t))
	default:
		w.path.Held = w.path.Held || pushed
	}
}

// move takes an Euler step with a control, and with the formulas at a time.
func (w *follower) move(a []float64, t, dt, until float64) error {
	e := w.equation
	x, _ := w.now()
	w.path.Cost += w.weight * dt * w.running.At(x, a, t)
	w.weight *= math.Exp(-dt * e.Discount.OrZero().At(x, nil, t))
	next := slices.Clone(x)
	for k, s := range e.States {
		next[k] += dt * s.Dynamics.At(x, a, t)
	}
	if !equation.Finite(w.path.Cost) || !equation.Finite(next...) {
		return e.Cause("the path", x, t)
	}
	w.arrive(next, until)
	return nil
}

// corners lists the nodes of the cell that holds a state, the nearest first, with their distances in cells.
func (w *follower) corners(x []float64) (offsets []int, distances []float64) {
	layout := w.grid.layout
	offsets, distances = []int{0}, []float64{0}
	for k, axis := range layout.Axes {
		position := (x[k] - axis.Min) / axis.Dx
		nearest := math.Round(position)
		other := min(max(nearest+math.Copysign(1, position-nearest), 0), float64(axis.Cells))
		for i := range offsets {
			offsets, distances = append(offsets, offsets[i]+int(other)%axis.Nodes*layout.Strides[k]), append(distances, math.Hypot(distances[i], position-other))
			offsets[i], distances[i] = offsets[i]+int(nearest)%axis.Nodes*layout.Strides[k], math.Hypot(distances[i], position-nearest)
		}
	}
	return offsets, distances
}

// steeringNode is the nearest node of the path's cell that has a control worth following: one that is no exit and has a finite value.
// It stops the path, and returns -1, on an exit too small to be hit exactly.
func (w *follower) steeringNode() int {
	x, t := w.now()
	offsets, distances := w.corners(x)
	best := -1
	for i, offset := range offsets {
		if (best < 0 || distances[i] < distances[best]) && equation.Finite(w.value[offset]) && !w.equation.Exits(w.grid.Point(offset)) {
			best = i
		}
	}
	switch nearest := w.grid.Point(offsets[0]); {
	case w.equation.Exits(nearest) && (best < 0 || distances[0] < 0.3):
		w.stop(w.equation.AtExit().At(nearest, nil, t))
	case best < 0:
		w.stop(w.value[offsets[0]])
	default:
		return offsets[best]
	}
	return -1
}

// restsOnABound stops the path if V, on the solver's level, rests on a bound at the nearest node.
func (w *follower) restsOnABound() bool {
	x, t := w.now()
	offsets, _ := w.corners(x)
	bound, rests := w.equation.AtBound(w.value[offsets[0]], w.grid.Point(offsets[0]), t)
	if rests && !w.path.Stopped {
		w.stop(bound.At(x, nil, t))
	}
	return w.path.Stopped
}

func (w *follower) controlAt(ctx context.Context, offset int) ([]float64, error) {
	nodes := make([][]int, len(w.grid.Nodes))
	for k, count := range w.grid.Nodes {
		nodes[k] = []int{offset / w.grid.layout.Strides[k] % count}
	}
	probe, err := w.Probe(Selection{Nodes: nodes, Control: true})
	if err != nil {
		return nil, err
	}
	_, control, err := probe.Fields(ctx)
	return slices.Concat(control...), err
}

// untilItStops follows a stationary feedback, half a cell at a time. A path that never stops ends once the discount
// has left nothing, or it has crossed the domain many times, and V stands for the rest.
func (w *follower) untilItStops(ctx context.Context) error {
	if err := w.StepTo(ctx, 0); err != nil {
		return err
	}
	e := w.equation
	w.path.Value = w.ValueAt(w.path.States[0])
	if !equation.Finite(w.path.Value) {
		return fmt.Errorf("no path from %s has a finite cost, since V has no finite value there; start elsewhere", e.Place(w.path.States[0], nil, 0))
	}
	for steps := 0; !w.restsOnABound(); steps++ {
		node := w.steeringNode()
		if node < 0 {
			break
		}
		a, err := w.controlAt(ctx, node)
		if err != nil {
			return err
		}
		x, t := w.now()
		rate := 50 * e.Discount.OrZero().At(x, nil, 0)
		for k, s := range e.States {
			rate += math.Abs(s.Dynamics.At(x, a, 0)) / w.grid.Dx[k]
		}
		if rate == 0 || w.weight < 1e-6 || steps > 2000+100*slices.Max(w.grid.Cells) {
			w.path.Cost += w.weight * w.ValueAt(x)
			break
		}
		if err := w.move(a, 0, 0.5/rate, t+0.5/rate); err != nil {
			return err
		}
	}
	return nil
}

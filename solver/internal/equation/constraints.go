package equation

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A constraint sets some nodes of a level.
type constraint func(v []float64, t float64) error

// Constraints are what a problem does to V after a step. The later wins: the bounds, the exits, then the held ends.
type Constraints struct{ bounds, holds []constraint }

// NewConstraints prepares them for a grid.
func (e *Equation) NewConstraints(g *grid.Grid, threads int) (*Constraints, error) {
	exits, err := e.exits(g, threads)
	return &Constraints{bounds: e.bounds(g, threads), holds: append(exits, e.heldEnds(g)...)}, err
}

// ConstraintMemory is how many numbers the constraints of a grid keep at most.
func (e *Equation) ConstraintMemory(g *grid.Grid) float64 {
	numbers := g.Cached(e.AtLeast.OrZero()) + g.Cached(e.AtMost.OrZero())
	if e.Exit.Given() {
		numbers += 2 * g.Size()
	}
	return numbers
}

// None tells that there is nothing to apply.
func (c *Constraints) None() bool { return len(c.bounds)+len(c.holds) == 0 }

func apply(constraints []constraint, v []float64, t float64) error {
	for _, set := range constraints {
		if err := set(v, t); err != nil {
			return err
		}
	}
	return nil
}

// Hold sets the exits and the held ends, as after each stage of a step.
func (c *Constraints) Hold(v []float64, t float64) error { return apply(c.holds, v, t) }

// Bound finishes a level whose numbers are finite and have been held.
func (c *Constraints) Bound(v []float64, t float64) error {
	if len(c.bounds) == 0 {
		return nil
	}
	if err := apply(c.bounds, v, t); err != nil {
		return err
	}
	return c.Hold(v, t)
}

func (e *Equation) bound(g *grid.Grid, threads int, f Formula, limit func(out, a, b []float64)) []constraint {
	if !f.Given() {
		return nil
	}
	lattice := g.Lattice(nil).Bundles()
	program := formula.Bind(lattice.Lattice, threads, f.Expr)
	rows, bad, checked := grid.NewPerWorker(threads, program.NewRows), make([]int, threads), false
	return []constraint{func(v []float64, t float64) error {
		instant := program.At(t)
		for worker := range bad {
			bad[worker] = len(v)
		}
		grid.Share(lattice, threads, grid.CheapTask, nil, func(worker, piece int) {
			node, offset, n := lattice.Piece(piece)
			values := rows.Of(worker).Evaluate(instant, &node, n)[0]
			if !checked && kernel.FirstNonFinite(values) >= 0 {
				bad[worker] = min(bad[worker], offset+kernel.FirstNonFinite(values))
			}
			limit(v[offset:][:n], v[offset:][:n], values)
		})
		if first := slices.Min(bad); first < len(v) {
			return e.NotFinite(f, f.At(g.Point(first), nil, t), g.Point(first), nil, t)
		}
		checked = f.Uses&formula.Clock == 0
		return nil
	}}
}

// tabulate evaluates a formula at every node, and fails where it is not finite.
func (e *Equation) tabulate(f Formula, g *grid.Grid, threads int, t float64) ([]float64, error) {
	values := kernel.NewRow(int(g.Size()))
	formula.Tabulate(g.Lattice(nil), threads, t, []*formula.Expr{f.Expr}, [][]float64{values})
	if bad := kernel.FirstNonFinite(values); bad >= 0 {
		return nil, e.NotFinite(f, values[bad], g.Point(bad), nil, t)
	}
	return values, nil
}

func (e *Equation) exits(g *grid.Grid, threads int) ([]constraint, error) {
	if !e.Exit.Given() {
		return nil, nil
	}
	exit, err := e.tabulate(e.Exit, g, threads, e.First)
	if err != nil {
		return nil, err
	}
	there := e.AtExit()
	there.Expr = formula.Apply(formula.OpSelect, e.Exit.Expr, there.Expr, formula.Const(0))
	kept, err := e.tabulate(there, g, threads, e.First)
	return []constraint{func(v []float64, t float64) error {
		if there.Uses&formula.Clock != 0 {
			formula.Tabulate(g.Lattice(nil), threads, t, []*formula.Expr{there.Expr}, [][]float64{kept})
		}
		kernel.Select(v, exit, kept, v)
		return nil
	}}, err
}

// AtExit is what V is on the exits: its given value or, for a manufactured solution, that solution.
func (e *Equation) AtExit() Formula {
	if e.Manufactured {
		return e.Value
	}
	return e.Start
}

// heldEnds lists the first state last, so that it wins at a corner.
func (e *Equation) heldEnds(g *grid.Grid) (all []constraint) {
	for k, s := range slices.Backward(e.States) {
		for side, rule := range s.Ends {
			if !rule.Held {
				continue
			}
			end := side * (g.Axes[k].Nodes - 1)
			face := g.Face(k, end)
			program := formula.Bind(face, 1, s.Held.Expr)
			rows := program.NewRows()
			all = append(all, func(v []float64, t float64) error {
				instant := program.At(t)
				for piece := range face.Pieces() {
					node, offset, n := face.Piece(piece)
					values := rows.Evaluate(instant, &node, n)[0]
					if bad := kernel.FirstNonFinite(values); bad >= 0 {
						return e.NotFinite(s.Held, values[bad], face.Point(face.Node(offset+bad)), nil, t)
					}
					for i := range n {
						v[g.OnFace(k, end, offset+i)] = kernel.At(values, i)
					}
				}
				return nil
			})
		}
	}
	return all
}

// Clamp applies the bounds to a value at one point.
func (e *Equation) Clamp(v float64, x []float64, t float64) float64 {
	if e.AtMost.Given() {
		v = min(v, e.AtMost.At(x, nil, t))
	}
	if e.AtLeast.Given() {
		v = max(v, e.AtLeast.At(x, nil, t))
	}
	return v
}

// AtBound returns the bound, if any, that a value rests on at a node.
func (e *Equation) AtBound(v float64, x []float64, t float64) (Formula, bool) {
	for _, f := range given(e.AtLeast, e.AtMost) {
		if math.Abs(v-f.At(x, nil, t)) <= 1e-12*math.Abs(v) {
			return f, true
		}
	}
	return Formula{}, false
}

// Given is V on the first level, bounded and set like any other.
func (e *Equation) Given(g *grid.Grid, threads int) ([]float64, error) {
	v := kernel.NewRow(int(g.Size()))
	formula.Tabulate(g.Lattice(nil), threads, e.First, []*formula.Expr{e.Start.Expr}, [][]float64{v})
	c := Constraints{bounds: e.bounds(g, threads), holds: e.heldEnds(g)}
	if err := c.Hold(v, e.First); err != nil {
		return nil, err
	}
	if bad := kernel.FirstNonFinite(v); bad >= 0 {
		return nil, e.NotFinite(e.Start, v[bad], g.Point(bad), nil, e.First)
	}
	if len(c.bounds) == 0 {
		return v, nil
	}
	exits, err := e.exits(g, threads)
	if c.holds = append(exits, c.holds...); err == nil {
		err = c.Bound(v, e.First)
	}
	return v, err
}

func (e *Equation) bounds(g *grid.Grid, threads int) []constraint {
	return slices.Concat(e.bound(g, threads, e.AtMost, kernel.Min), e.bound(g, threads, e.AtLeast, kernel.Max))
}

package advice

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// An envelope holds the true solution, by the comparison principle: from level to level its ends move no faster
// than the equation moves a V that is flat there, and it holds all that V is ever set to.
type envelope struct {
	formula.Interval
	e *equation.Equation
	g *grid.Grid
	// first is the range of V on the first level. Between its nodes the data may reach further, by up to hidden.
	first  formula.Interval
	hidden float64
	// level is how far it has been followed. It only widens, so it is followed only when V seems to have left it.
	level int
	rate  *equation.Table
	given []*equation.Table
	// steady, where it never changes, is how far the ends move in a step.
	steady *formula.Interval
}

func newEnvelope(e *equation.Equation, g *grid.Grid, v []float64) *envelope {
	first := equation.Widen(equation.Empty, v)
	return &envelope{Interval: first, first: first, hidden: sharpestBend(g, v) / 2, e: e, g: g, level: g.Steps}
}

// sharpestBend sums the largest second difference along each axis.
func sharpestBend(g *grid.Grid, v []float64) (sum float64) {
	for k, axis := range g.Axes {
		stride, most := g.Strides[k], 0.0
		for slab := range slices.Chunk(v, stride*axis.Nodes) {
			for i := stride; i < len(slab)-stride; i++ {
				if bend := math.Abs(slab[i-stride] - 2*slab[i] + slab[i+stride]); bend > most {
					most = bend
				}
			}
		}
		sum += most
	}
	return sum
}

// prepare is put off until V seems to have left the range of its first level.
func (b *envelope) prepare() {
	for _, p := range b.e.SomePoints(1000) { // a coarse mesh can miss much of a peak
		b.Interval = equation.Widen(b.Interval, []float64{b.e.Clamp(b.e.Start.At(p.X, nil, b.e.First), p.X, b.e.First)})
	}
	lattice := b.g.Lattice(nil)
	b.rate = equation.NewTable(lattice, equation.Sum(b.e.Terms(equation.Step{Dt: b.g.Dt, Dx: b.g.Dx()})...))
	if b.e.AtLeast.Given() {
		b.given = append(b.given, equation.NewTable(lattice, equation.Plain(formula.Max(b.e.AtLeast.Expr, formula.Const(b.Lo)))))
	}
	if b.e.AtMost.Given() {
		b.given = append(b.given, equation.NewTable(lattice, equation.Plain(formula.Min(b.e.AtMost.Expr, formula.Const(b.Hi)))))
	}
	if b.e.Manufactured { // its source can peak between the nodes
		b.given = append(b.given, equation.NewTable(lattice, equation.Plain(b.e.Value.Expr)))
	}
	for k, s := range b.e.States {
		for side, rule := range s.Ends {
			end, outward := side*(b.g.Axes[k].Nodes-1), 2*side-1
			switch {
			case rule.Held:
				b.given = append(b.given, equation.NewTable(b.g.Face(k, end), equation.Plain(s.Held.Expr)))
			case rule.Known:
				b.given = append(b.given, equation.NewTable(b.g.Face(k, end+outward, end+outward*grid.MaxRadius), equation.Plain(b.e.Value.Expr)))
			}
		}
	}
}

// follow goes down one level.
func (b *envelope) follow() {
	if b.rate == nil {
		b.prepare()
	}
	now, next := b.g.Time(b.level), b.g.Time(b.level-1)
	move := b.steady
	if move == nil {
		move = new(formula.Interval)
		for _, t := range []float64{now, (now + next) / 2, next} {
			b.rate.Value = b.Hi
			move.Hi = max(move.Hi, b.rate.Extent(t).Hi)
			b.rate.Value = b.Lo
			move.Lo = min(move.Lo, b.rate.Extent(t).Lo)
		}
	}
	if !b.e.Changes() && !b.e.Hamiltonian.Given() {
		b.steady = move
	}
	for _, table := range b.given {
		extent := table.Extent(next)
		b.Interval = equation.Widen(b.Interval, []float64{extent.Lo, extent.Hi})
	}
	const forQuadrature = 1.25
	b.Lo, b.Hi, b.level = b.Lo+forQuadrature*move.Lo, b.Hi+forQuadrature*move.Hi, b.level-1
}

// excess is how far V lies outside the envelope on a level, in its widths, if its ends are moved out by some amounts.
// It is exact only above enough.
func (b *envelope) excess(v formula.Interval, moved [2]float64, level int, enough float64) float64 {
	for {
		outside := max(b.Lo-moved[0]-v.Lo, v.Hi-b.Hi-moved[1]) - b.hidden
		if excess := outside / (b.Hi - b.Lo + moved[0] + moved[1] + 1e-9*b.Magnitude() + 1e-300); excess <= enough || b.level <= level {
			return excess
		}
		b.follow()
	}
}

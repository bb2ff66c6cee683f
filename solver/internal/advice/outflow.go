package advice

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/hamiltonian"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// An edge is an end whose rule only stands in for values that the grid lacks. Where the motion leaves through it,
// V depends on those values.
type edge struct {
	e        *equation.Equation
	g        *grid.Grid
	rule     *grid.Rule
	k, side  int
	velocity equation.Term
	// parts share the edge's nodes out, so that one look need not take them all.
	parts []*edgePart
	// ruleHolds, once it is known, tells that the problem's data go on past the edge as the rule says.
	ruleHolds *bool
}

// An edgePart is some nodes of an edge, and the two layers inside them.
type edgePart struct {
	lattice formula.Lattice
	// nodes lists those of each axis of the lattice.
	nodes    [][]int
	program  *formula.Program
	rows     *formula.Rows
	velocity hamiltonian.Adder
	row      hamiltonian.Row
	bend     func()
}

const layers = 3

func openEdges(e *equation.Equation, g *grid.Grid) (edges []*edge) {
	for k, s := range e.States {
		for side, rule := range s.Ends {
			// With diffusion, a flat end is a wall that reflects, and a condition in its own right.
			if rule.Open && g.Axes[k].Nodes > layers && (rule.Ghost != nil || s.Diffusion.Zero()) && (e.Hamiltonian.Given() || !s.Dynamics.Zero()) {
				edges = append(edges, &edge{e: e, g: g, rule: rule, k: k, side: side, velocity: e.Velocity(k, g.Dx()), parts: make([]*edgePart, 1)})
			}
		}
	}
	return edges
}

func (d *edge) outward() int { return 2*d.side - 1 }

func (d *edge) part(which int) *edgePart {
	if which %= len(d.parts); d.parts[which] != nil {
		return d.parts[which]
	}
	end := d.side * (d.g.Axes[d.k].Nodes - 1)
	lists := make([][]int, len(d.g.Axes))
	for k, axis := range d.g.Axes {
		first, stride := 0, 1
		if k == (d.k+1)%len(lists) {
			first, stride = which%axis.Nodes, len(d.parts)
		}
		for i := first; i < axis.Nodes && k != d.k; i += stride {
			lists[k] = append(lists[k], i)
		}
	}
	lists[d.k] = []int{end, end - d.outward(), end - 2*d.outward()}
	lattice, p := d.g.Lattice(lists), new(edgePart)
	// The layers come first, so that rows are long.
	p.lattice, p.nodes = slices.Concat(lattice[d.k:d.k+1], lattice[:d.k], lattice[d.k+1:]), slices.Concat(lists[d.k:d.k+1], lists[:d.k], lists[d.k+1:])
	p.program = formula.Bind(p.lattice, 1, d.velocity.Coefficients...)
	at := &equation.Rows{Near: &p.row, Sided: &p.row, Slopes: &p.row}
	p.rows, p.velocity, p.bend = p.program.NewRows(), d.velocity.New(at), d.e.Bender(at)
	d.parts[which] = p
	return p
}

func (p *edgePart) index(node formula.Index) (index formula.Index) {
	for i, axis := range p.lattice {
		index[axis.State] = p.nodes[i][node[i]]
	}
	return index
}

// measure sets the velocity at every node of a part.
func (d *edge) measure(p *edgePart, v []float64, t float64, stop <-chan struct{}) []float64 {
	speeds, instant, last := make([]float64, p.lattice.Size()), p.program.At(t), len(p.lattice)-1
	exact := func(x []float64) float64 { return d.e.Value.At(x, nil, t) }
	for piece := range p.lattice.Pieces() {
		node, offset, n := p.lattice.Piece(piece)
		p.row.Centre, p.row.Stop = grid.Room(&p.row.Centre, n), stop
		for k := range d.g.Axes {
			p.row.Left[k], p.row.Right[k] = grid.Room(&p.row.Left[k], n), grid.Room(&p.row.Right[k], n)
		}
		index := p.index(node)
		for i := range n {
			index[p.lattice[last].State] = p.nodes[last][node[last]+i]
			p.row.Centre[i] = d.g.Neighbours(v, index, exact, &p.row, i)
		}
		if p.row.Coefficients = p.rows.Evaluate(instant, &node, n); p.bend != nil {
			p.bend()
		}
		p.velocity(speeds[offset:][:n], hamiltonian.Zeros, &p.row)
	}
	kernel.Mul(speeds, speeds, []float64{float64(d.outward())})
	return speeds
}

// look reports whether the motion leaves through a part of the edge, and returns a point at which that changes V, or nil.
func (d *edge) look(which int, v []float64, t float64, stop <-chan struct{}) (leaves bool, worst []float64) {
	p, axis := d.part(which), d.g.Axes[d.k]
	speeds, inner := d.measure(p, v, t, stop), -d.outward()*d.g.Strides[d.k]
	fastest, spread, size := 1e-6*d.typicalSpeed(), math.NaN(), len(speeds)/layers
	for i := range size {
		// A flat end hides the outward slope from its own node, so the motion is also extrapolated from the next two.
		first, second := speeds[i+size], speeds[i+2*size]
		speed := max(speeds[i], min(first, 3*first-2*second))
		if !(speed > fastest) {
			continue
		}
		offset := 0
		for k, node := range p.index(p.lattice.Node(i)) {
			offset += node * d.g.Strides[k]
		}
		// Where V levels off like a parabola, its minimum lies on the edge, and the motion only comes to rest there.
		if speeds[i] <= 0 && math.Abs(v[offset+2*inner]-v[offset]) > 3.5*math.Abs(v[offset+inner]-v[offset]) {
			continue
		}
		if leaves = true; math.IsNaN(spread) {
			extent := equation.Widen(equation.Empty, v)
			spread = extent.Hi - extent.Lo
		}
		// What the rule gets wrong in one cell grows with the cells that the motion crosses.
		crossed := min(float64(axis.Cells), max(1, speed*d.duration()/axis.Dx))
		if d.rule.Ghost != nil {
			crossed *= crossed
		}
		wrong := math.Abs(v[offset]-d.rule.Past(v[offset+inner], v[offset+2*inner], 1)) * crossed
		if equation.Finite(wrong) && (wrong > 1e-6*spread || !d.dataGoOn()) && !d.isSet(v[offset], d.g.Point(offset), t) {
			worst, fastest = d.g.Point(offset), speed
		}
	}
	return leaves, worst
}

// isSet tells that an exit, a held end or a bound gives a node its value, whatever the motion.
func (d *edge) isSet(v float64, x []float64, t float64) bool {
	for k, s := range d.e.States {
		if x[k] == s.Min && s.Ends[0].Held || x[k] == s.Max && s.Ends[1].Held {
			return true
		}
	}
	_, bound := d.e.AtBound(v, x, t)
	return bound || d.e.Exits(x)
}

func (d *edge) duration() float64 {
	if d.e.Stationary() {
		return math.Inf(1)
	}
	return d.e.Horizon()
}

func (d *edge) typicalSpeed() (speed float64) {
	if !d.e.Stationary() {
		return d.g.Axes[d.k].Dx / d.g.Dt
	}
	for _, p := range d.e.SomePoints(16) {
		speed = max(speed, math.Abs(d.e.Parts.Dynamics[d.k].At(p.X, p.A, p.T)))
	}
	return speed
}

// dataGoOn tells that the exact solution, or else the costs, follow the edge's rule as far out as the motion can go.
// Where V follows it too, a wider range would change nothing.
func (d *edge) dataGoOn() bool {
	if d.ruleHolds != nil {
		return *d.ruleHolds
	}
	data := []equation.Formula{d.e.Start, d.e.Running, d.e.AtLeast, d.e.AtMost}
	if d.e.Value.Given() {
		data = []equation.Formula{d.e.Value}
	}
	axis, random := d.g.Axes[d.k], rand.New(rand.NewPCG(4, 4))
	reach := min(float64(axis.Cells), d.typicalSpeed()*d.duration()/axis.Dx)
	d.ruleHolds = new(!slices.ContainsFunc(data, func(f equation.Formula) bool {
		if !f.Given() || f.Uses>>d.k&1 == 0 {
			return false
		}
		var gap mismatch
		for _, p := range d.e.SomePoints(200) {
			gap.see(f.At(p.X, p.A, p.T))
			at := func(beyond int) float64 {
				p.X[d.k] = axis.End(d.side) + float64(d.outward()*beyond)*axis.Dx
				return f.At(p.X, p.A, p.T)
			}
			beyond := 1 + int(reach*random.Float64())
			gap.add(at(beyond), d.rule.Past(at(0), at(-1), beyond), p.X, p.T)
		}
		return gap.isReal()
	}))
	return *d.ruleHolds
}

package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// numerical is a block with no closed form.
//
// Where D⁺V < D⁻V, an axis's term is the smaller of f·D⁺V and f·D⁻V. Each is then minimised by itself,
// in a lane of its own, so no well hides behind that kink however narrow it is.
type numerical struct {
	block
	list     []int
	dynamics []*formula.Expr
	region   region
	method   Method
}

// A lane is a node, and for each axis on which H is concave there, a bit that chooses one slope.
type lane struct{ node, sides int32 }

// A candidate is a control at which a method came to rest.
type candidate struct {
	node int32
	a    point
	h    float64
}

// A finder appends candidates that include the minimiser of each lane.
type finder func(found []candidate, lanes []lane, row *Row, within *region) []candidate

const lanesAtOnce = 128

func (p *Problem) numerical(b block) *numerical {
	t := &numerical{block: b, list: indices(b.controls), method: p.Method}
	t.region.n = len(t.list)
	for i, j := range t.list {
		t.region.lo[i], t.region.hi[i] = p.Box.Controls[j].Lo, p.Box.Controls[j].Hi
	}
	for _, k := range b.axes {
		t.dynamics = append(t.dynamics, p.Dynamics[k])
	}
	if t.radiusSquared == nil {
		t.radiusSquared = formula.Const(math.Inf(1))
	}
	return t
}

func (t *numerical) methods() []string {
	if t.method == LBFGS {
		return []string{"lbfgs"}
	}
	return []string{"search"}
}

// objectives compiles H alone, and H with its gradient. Inputs 2k and 2k+1 are D⁻V and D⁺V on axis k.
func (t *numerical) objectives(b *builder) (value, withGradient func() *objective) {
	h := t.cost
	for i, k := range t.axes {
		f := t.dynamics[i]
		h = formula.Add(h, formula.Mul(f, formula.IfLess(formula.Const(0), f, formula.Input(2*k+1), formula.Input(2*k))))
	}
	outputs := []*formula.Expr{h}
	for _, j := range t.list {
		outputs = append(outputs, h.Derivative(formula.Control(j)))
	}
	return t.objective(b, h), t.objective(b, outputs...)
}

// solver returns a function that calls visit with the candidates of each node of a row.
func (t *numerical) solver(b *builder, forControl bool) func() func(row *Row, visit func(node int32, found []candidate)) {
	newFinder := t.search
	if t.method == LBFGS {
		newFinder = t.lbfgs
	}
	maker, radius := newFinder(b, forControl), b.coefficient(t.radiusSquared)
	return func() func(*Row, func(int32, []candidate)) {
		find, within := maker(), t.region
		var lanes []lane
		var found []candidate
		return func(row *Row, visit func(int32, []candidate)) {
			within.radiusSquared = row.Coefficients[radius][0]
			for node := 0; node < len(row.Centre) && !row.stopped(); {
				for lanes = lanes[:0]; node < len(row.Centre) && len(lanes) < lanesAtOnce; node++ {
					lanes = t.appendLanes(lanes, row, node)
				}
				found = find(found[:0], lanes, row, &within)
				for from, to := 0, 0; from < len(found); from = to {
					for to < len(found) && found[to].node == found[from].node {
						to++
					}
					visit(found[from].node, found[from:to])
				}
			}
		}
	}
}

func (t *numerical) appendLanes(lanes []lane, row *Row, node int) []lane {
	first, v := len(lanes), row.Centre[node]
	lanes = append(lanes, lane{node: int32(node)})
	for _, k := range t.axes {
		if row.Right[k][node]-v < v-row.Left[k][node] {
			for _, l := range lanes[first:] {
				lanes = append(lanes, lane{l.node, l.sides | 1<<k})
			}
		}
	}
	return lanes
}

// best returns the candidate of least H, or one that is NaN.
func best(found []candidate) *candidate {
	least := &found[0]
	for i := range found {
		if found[i].h < least.h || math.IsNaN(found[i].h) {
			least = &found[i]
		}
	}
	return least
}

func (t *numerical) minimum(b *builder) func() pass {
	newSolver, dt := t.solver(b, false), b.dt
	return func() pass {
		solve := newSolver()
		return func(out, acc, base []float64, row *Row) {
			kernel.Add(out, acc, base)
			solve(row, func(node int32, found []candidate) { out[node] += dt * best(found).h })
		}
	}
}

func (t *numerical) argmin(b *builder) func() Chooser {
	newSolver := t.solver(b, true)
	return func() Chooser {
		solve := newSolver()
		return func(a [][]float64, row *Row) {
			solve(row, func(node int32, found []candidate) {
				least := best(found)
				chosen := least
				for i := range found {
					c := &found[i]
					if gap := c.a.minus(&least.a); c.h-least.h <= Tie*gap.length() && c.a.before(&chosen.a, 1e-6) {
						chosen = c
					}
				}
				for i, j := range t.list {
					a[j][node] = chosen.a[i] + 0*least.h
				}
			})
		}
	}
}

// An objective evaluates formulas of the controls on a list of lanes. It serves one goroutine.
type objective struct {
	compiled
	machine *formula.Machine
	dx      []float64
	// slot is, for each leaf, its place in a point, or -1 if it is no control of the block.
	slot    []int
	scratch [][]float64
	lanes   int
}

func (t *numerical) objective(b *builder, outputs ...*formula.Expr) func() *objective {
	c := b.compile(t.controls|formula.Inputs, outputs...)
	slot := make([]int, len(c.Leaves))
	for i, leaf := range c.Leaves {
		if slot[i] = -1; leaf.Uses&t.controls != 0 {
			slot[i] = slices.Index(t.list, leaf.Index())
		}
	}
	return func() *objective {
		return &objective{compiled: c, machine: c.NewMachine(), dx: b.dx, slot: slot, scratch: make([][]float64, len(slot))}
	}
}

// load gathers the coefficients and slopes of the lanes.
func (o *objective) load(row *Row, lanes []lane) {
	o.lanes = len(lanes)
	for i, leaf := range o.Leaves {
		gathered := slices.Grow(o.scratch[i][:0], len(lanes))[:len(lanes)]
		o.scratch[i], o.machine.Leaves[i] = gathered, gathered
		switch place := o.coefficient[i]; {
		case o.slot[i] >= 0:
		case place < 0:
			o.gatherSlopes(gathered, row, lanes, leaf.Index())
		case len(row.Coefficients[place]) == 1:
			o.machine.Leaves[i] = row.Coefficients[place]
		default:
			for n, l := range lanes {
				gathered[n] = row.Coefficients[place][l.node]
			}
		}
	}
}

func (o *objective) gatherSlopes(slopes []float64, row *Row, lanes []lane, input int) {
	k := input / 2
	for n, l := range lanes {
		v := row.Centre[l.node]
		sides, side := [2]float64{v - row.Left[k][l.node], row.Right[k][l.node] - v}, input%2
		if sides[1] < sides[0] {
			side = int(l.sides >> k & 1)
		}
		slopes[n] = sides[side] / o.dx[k]
	}
}

// at evaluates every lane at one control.
func (o *objective) at(a *point) [][]float64 {
	for i, slot := range o.slot {
		if slot >= 0 {
			o.machine.Leaves[i] = a[slot : slot+1]
		}
	}
	return o.machine.Run(o.lanes)
}

// atEach evaluates each lane at a control of its own.
func (o *objective) atEach(controls []*point) [][]float64 {
	for i, slot := range o.slot {
		if slot >= 0 {
			for n, a := range controls {
				o.scratch[i][n] = a[slot]
			}
		}
	}
	return o.machine.Run(o.lanes)
}

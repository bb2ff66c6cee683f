package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// laneFormulas evaluates formulas of a term's controls on a list of lanes. It serves one goroutine.
type laneFormulas struct {
	compiled
	outputs []*formula.Expr
	machine *formula.Machine
	dx      []float64
	parted  []int
	// slot is, for each leaf, its place in a point, or -1 if it is no control of the term.
	slot    []int
	scratch [][]float64
	lanes   int
}

func (t *numerical) onLanes(b *builder, outputs ...*formula.Expr) func() *laneFormulas {
	c := b.compile(t.own|formula.Inputs, outputs...)
	slot := make([]int, len(c.Leaves))
	for i, leaf := range c.Leaves {
		if slot[i] = -1; leaf.Uses&t.own != 0 {
			slot[i] = slices.Index(t.list, leaf.Index())
		}
	}
	return func() *laneFormulas {
		return &laneFormulas{compiled: c, outputs: outputs, machine: c.NewMachine(), dx: b.dx, parted: t.parted, slot: slot, scratch: make([][]float64, len(slot))}
	}
}

// load gathers the coefficients and derivatives of the lanes.
func (o *laneFormulas) load(row *Row, lanes []lane) {
	o.lanes = len(lanes)
	for i, leaf := range o.Leaves {
		gathered := resize(o.scratch[i], len(lanes))
		o.scratch[i], o.machine.Leaves[i] = gathered, gathered
		switch place := o.coefficient[i]; {
		case o.slot[i] >= 0:
		case place < 0:
			o.gatherDerivative(gathered, row, lanes, leaf.Index())
		case len(row.Coefficients[place]) == 1:
			o.machine.Leaves[i] = row.Coefficients[place]
		default:
			for n, l := range lanes {
				gathered[n] = row.Coefficients[place][l.node]
			}
		}
	}
}

func (o *laneFormulas) gatherDerivative(into []float64, row *Row, lanes []lane, input int) {
	if k := input - firstBend; k >= 0 {
		scale := 1 / (o.dx[k] * o.dx[k])
		for n, l := range lanes {
			into[n] = scale * row.Bend[k][l.node]
		}
		return
	}
	k := input / 2
	scale, parted, centre, left, right := 1/o.dx[k], slices.Contains(o.parted, k), row.Centre, row.Left[k], row.Right[k]
	for n, l := range lanes {
		v := centre[l.node]
		sides, side := [2]float64{v - left[l.node], right[l.node] - v}, input
		if parted && sides[1] < sides[0] {
			side = int(l.sides >> k)
		}
		into[n] = scale * sides[side&1]
	}
}

// at takes a row, or one number for all the lanes, for each control.
func (o *laneFormulas) at(a [][]float64) [][]float64 {
	for i, slot := range o.slot {
		if slot >= 0 {
			o.machine.Leaves[i] = a[slot]
		}
	}
	return o.machine.Run(o.lanes)
}

// An objective is H on a list of lanes, after any replies, as a function of a term's controls.
type objective struct {
	*laneFormulas
	// finish turns the outputs of the formulas into H.
	finish func(outputs [][]float64, lanes int) []float64
	stop   *<-chan struct{}
}

func (o *objective) load(row *Row, lanes []lane) {
	*o.stop = row.Stop
	o.laneFormulas.load(row, lanes)
}

func (o *objective) value(a [][]float64) []float64 { return o.finish(o.at(a), o.lanes) }

// formulas lists formulas whose least is H after any replies. It has one nil if those have no closed form.
// The options of replies that minimise are searched one by one, so that none hides the narrow well of another.
func (t *numerical) formulas() []*formula.Expr {
	if t.replies == nil {
		return []*formula.Expr{t.value(t.block)}
	}
	if h := t.replies.least(); h == nil || t.controls&t.Maximise != 0 {
		return []*formula.Expr{h}
	}
	list := []*formula.Expr{t.replies.free}
	for _, reply := range t.replies.terms {
		branches := []*formula.Expr{reply.least()}
		if c, ok := reply.(interface{ branches() []*formula.Expr }); ok && len(list)*len(c.branches()) <= maxBranches {
			branches = c.branches()
		}
		var sums []*formula.Expr
		for _, h := range list {
			for _, branch := range branches {
				sums = append(sums, formula.Add(h, branch))
			}
		}
		list = sums
	}
	return list
}

const maxBranches = 8

var unitCells = slices.Repeat([]float64{1}, formula.MaxStates)

func (t *numerical) objective(b *builder, h *formula.Expr) func() *objective {
	if h != nil {
		newFormulas := t.onLanes(b, h)
		return func() *objective {
			return &objective{newFormulas(), func(outputs [][]float64, _ int) []float64 { return outputs[0] }, new(<-chan struct{})}
		}
	}
	// The replies see each lane as a node of value 0 among unit cells.
	minimum := t.replies.minimum(1, unitCells[:len(b.dx)])
	outputs := slices.Clone(minimum.Coefficients)
	var inputs []int
	for _, k := range t.axes {
		outputs, inputs = append(outputs, negative(minus(k)), plus(k)), append(inputs, minus(k).Index(), plus(k).Index())
	}
	for k := range b.dx {
		if t.cost.Uses&bend(k).Uses != 0 {
			outputs, inputs = append(outputs, bend(k)), append(inputs, bend(k).Index())
		}
	}
	newFormulas := t.onLanes(b, outputs...)
	return func() *objective {
		add, row, scratch := minimum.New(), new(Row), NewRows(1)[0]
		return &objective{newFormulas(), func(outputs [][]float64, lanes int) []float64 {
			row.Centre, row.Coefficients = Zeros[:lanes], outputs
			for i, values := range outputs[len(minimum.Coefficients):] {
				*row.input(inputs[i]) = values
			}
			add(scratch[:lanes], Zeros, row)
			return scratch[:lanes]
		}, &row.Stop}
	}
}

// A gradient gives H, and then its slope along each control, on lanes that were loaded before.
type gradient struct {
	load func(*Row, []lane)
	at   func(a [][]float64) [][]float64
}

// gradient differentiates the formula of H if that shows all of it, and otherwise takes differences.
func (t *numerical) gradient(b *builder, h *formula.Expr) func() gradient {
	if h == nil {
		return t.differences(t.objective(b, nil), 0x1p-29) // the replies are right to 1e-13 only
	}
	opaque := false
	visitParts(t.own, func(e *formula.Expr) { opaque = opaque || e.Op == formula.OpCall }, h)
	if opaque {
		return t.differences(t.objective(b, h), 0x1p-32)
	}
	outputs := []*formula.Expr{h}
	for _, j := range t.list {
		outputs = append(outputs, h.Derivative(formula.Control(j)))
	}
	newFormulas := t.onLanes(b, outputs...)
	return func() gradient {
		o := newFormulas()
		return gradient{o.load, o.at}
	}
}

// differences takes steps of the given share of each range, and stays within it.
func (t *numerical) differences(newObjective func() *objective, share float64) func() gradient {
	return func() gradient {
		o, outputs, scratch := newObjective(), NewRows(1+len(t.list)), NewRows(2)
		moved := make([][]float64, len(t.list))
		return gradient{o.load, func(a [][]float64) [][]float64 {
			for i := range outputs {
				outputs[i] = outputs[i][:o.lanes]
			}
			kernel.Fill(outputs[0], o.value(a))
			for i, j := range t.list {
				limits, slope, above, below := t.Box.Controls[j], outputs[1+i], scratch[0][:o.lanes], scratch[1][:o.lanes]
				step := share * (limits.Hi - limits.Lo)
				for n := range slope {
					above[n], below[n] = min(kernel.At(a[i], n)+step, limits.Hi), max(kernel.At(a[i], n)-step, limits.Lo)
				}
				copy(moved, a)
				moved[i] = above
				kernel.Fill(slope, o.value(moved))
				moved[i] = below
				kernel.Sub(slope, slope, o.value(moved))
				kernel.Sub(above, above, below)
				kernel.Div(slope, slope, above)
			}
			return outputs
		}}
	}
}

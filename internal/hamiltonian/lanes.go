package hamiltonian

import (
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// A lane is a node, with one of the two slopes on each axis along which H is concave there. index is its place in the task.
type lane struct{ node, index int32 }

const lanesAtOnce = 256

// A task is the part of a row that a finder works on.
type task struct {
	row    *Row
	within *region
	// shortening, unless it is nil, has a weight for each node. That times |a| is added to H, which leads to the shortest of the controls that tie.
	// Nodes of weight 0 are left out.
	shortening []float64
	lanes      []lane
	// derivatives has a row of lanes for each derivative of V that H reads.
	derivatives [][]float64

	dx                  []float64
	axes, parted, bends []int
	// sides has, for each lane, a bit for each axis that chooses the slope.
	sides []int
}

func (t *numerical) newTask(dx []float64) *task {
	work := &task{within: new(region), derivatives: make([][]float64, centreInput), dx: dx, axes: t.axes, parted: t.parted}
	for k := range dx {
		if t.cost.Uses&bend(k).Uses != 0 {
			work.bends = append(work.bends, k)
		}
	}
	return work
}

// take makes lanes of some nodes of the row, and returns the first node that is left.
func (w *task) take(node int) int {
	row := w.row
	for w.lanes, w.sides = w.lanes[:0], w.sides[:0]; node < len(row.Centre) && len(w.lanes) < lanesAtOnce; node++ {
		if w.shortening != nil && w.shortening[node] == 0 {
			continue
		}
		first, v := len(w.sides), row.Centre[node]
		w.sides = append(w.sides, 0)
		for _, k := range w.parted {
			if row.Right[k][node]-v < v-row.Left[k][node] {
				for _, sides := range w.sides[first:] {
					w.sides = append(w.sides, sides|1<<k)
				}
			}
		}
		for i := first; i < len(w.sides); i++ {
			w.lanes = append(w.lanes, lane{int32(node), int32(i)})
		}
	}
	for _, k := range w.axes {
		minus, plus := resize(w.derivatives[2*k], len(w.lanes)), resize(w.derivatives[2*k+1], len(w.lanes))
		w.derivatives[2*k], w.derivatives[2*k+1] = minus, plus
		scale, parted := 1/w.dx[k], slices.Contains(w.parted, k)
		for i, l := range w.lanes {
			v := row.Centre[l.node]
			below, above := v-row.Left[k][l.node], row.Right[k][l.node]-v
			if w.sides[i]>>k&1 != 0 {
				below = above
			} else if parted && above < below {
				above = below
			}
			minus[i], plus[i] = scale*below, scale*above
		}
	}
	for _, k := range w.bends {
		bends := resize(w.derivatives[firstBend+k], len(w.lanes))
		w.derivatives[firstBend+k] = bends
		for i, l := range w.lanes {
			bends[i] = row.Bend[k][l.node] / (w.dx[k] * w.dx[k])
		}
	}
	return node
}

// laneFormulas evaluates formulas of a term's controls on a list of lanes. It serves one goroutine.
type laneFormulas struct {
	compiled
	outputs []*formula.Expr
	machine *formula.Machine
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
		return &laneFormulas{compiled: c, outputs: outputs, machine: c.NewMachine(), slot: slot, scratch: NewRows(len(slot))}
	}
}

// load gathers the coefficients and derivatives of the lanes.
func (o *laneFormulas) load(work *task, lanes []lane) {
	o.lanes = len(lanes)
	row := work.row
	for i, leaf := range o.Leaves {
		gathered := o.scratch[i][:len(lanes)]
		o.machine.Leaves[i] = gathered
		switch place := o.coefficient[i]; {
		case o.slot[i] >= 0:
		case place < 0:
			values := work.derivatives[leaf.Index()]
			for n, l := range lanes {
				gathered[n] = values[l.index]
			}
		case len(row.Coefficients[place]) == 1:
			o.machine.Leaves[i] = row.Coefficients[place]
		default:
			values := row.Coefficients[place]
			for n, l := range lanes {
				gathered[n] = values[l.node]
			}
		}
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

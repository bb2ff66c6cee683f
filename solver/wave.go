package solver

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A wave takes several steps on one tile. It moves along the slow axis, each step one plane behind the step before,
// so a step keeps only a ring of three planes. Step 0 copies V in, and the last step writes it out.
//
// Indices run on past the ends of a cyclic axis; node holds the stored ones.
type wave struct {
	*updater
	tile     tile
	axis     [roles]int
	instants []formula.Instant
	depth    int
	// whole marks the roles whose axis the tile spans, and which so need no margin.
	whole [roles]bool
	// A ring's row has column 0 at origin, and its plane starts with row firstRow.
	origin, pitch, firstRow, planeSize int
	node                               formula.Index
	faulty                             bool
}

func newWave(u *updater, t tile, instants []formula.Instant) *wave {
	w := &wave{updater: u, tile: t, axis: u.solver.tiling.axis, instants: instants, depth: len(instants)}
	for role, k := range w.axis {
		w.whole[role] = k < 0 || role != slow && t[role].to-t[role].from == u.solver.grid.Nodes[k]
	}
	columns, rows := w.extent(fast, 0), w.extent(middle, 0)
	w.origin, w.pitch = 8-columns.from, toVector(columns.to-columns.from)+16
	w.firstRow, w.planeSize = rows.from, w.pitch*(rows.to-rows.from)
	if size := w.planeSize * 3 * min(w.depth, 1+(u.axes-1)*w.depth); len(u.rings) < size {
		u.rings = kernel.NewRow(size)
	}
	return w
}

// extent is the tile with the margin that the steps after this one need.
func (w *wave) extent(role, step int) span {
	if w.whole[role] {
		return w.tile[role]
	}
	margin, k := w.depth-step, w.axis[role]
	if role == fast {
		margin = toVector(margin) // the surplus is never read, and keeps rows aligned
	}
	e := span{w.tile[role].from - margin, w.tile[role].to + margin}
	if !w.solver.model.States[k].Boundary.cyclic() {
		e = span{max(e.from, 0), min(e.to, w.solver.grid.Nodes[k])}
	}
	return e
}

func (w *wave) row(step, plane, row int) []float64 {
	ring := step & 1
	if w.axes > 1 {
		ring = 3*step + (plane+3*maxDepth)%3
	}
	return w.rings[ring*w.planeSize+(row-w.firstRow)*w.pitch:][:w.pitch]
}

// sweep reports whether every number was finite.
func (w *wave) sweep() bool {
	extents := make([]tile, w.depth+1)
	for step := range extents {
		extents[step] = tile{w.extent(slow, step), w.extent(middle, step), w.extent(fast, step)}
	}
	nodes, lag := w.solver.grid.Nodes, min(w.axes-1, 1)
	for front := extents[0][slow].from; front < w.tile[slow].to+lag*w.depth; front++ {
		if w.solver.stopped() {
			return false
		}
		for step := range extents {
			e, plane := &extents[step], front-lag*step
			if plane < e[slow].from || plane >= e[slow].to {
				continue
			}
			if w.axes > 1 {
				w.node[0] = wrapAround(plane, nodes[0])
			}
			for row := e[middle].from; row < e[middle].to; row++ {
				if w.axes > 2 {
					w.node[1] = wrapAround(row, nodes[1])
				}
				w.produce(step, plane, row, e[fast])
			}
		}
	}
	return !w.faulty
}

func (w *wave) produce(step, plane, row int, columns span) {
	s, last := w.solver, w.axes-1
	length, start := s.grid.Nodes[last], 0
	for k := range last {
		start += w.node[k] * s.strides[k]
	}
	var into []float64
	if step < w.depth {
		into = w.row(step, plane, row)
	}
	for column, n := columns.from, 0; column < columns.to; column += n {
		stored := wrapAround(column, length)
		w.node[last], n = stored, min(columns.to-column, length-stored, formula.MaxRow)
		switch step {
		case 0:
			copy(into[w.origin+column:][:n], s.value[start+stored:])
		case w.depth:
			out := s.spare[0][start+stored:][:n]
			w.update(out, step-1, plane, row, w.origin+column)
			w.faulty = w.faulty || kernel.FirstNonFinite(out) >= 0
		default:
			w.update(into[w.origin+column:][:n], step-1, plane, row, w.origin+column)
		}
	}
	if step == w.depth || !w.whole[fast] && s.model.States[last].Boundary.cyclic() {
		return
	}
	if columns.from == 0 {
		into[w.origin-1] = s.ghost(into, w.origin, -1, step, &w.node)
	}
	if columns.to == length {
		into[w.origin+length] = s.ghost(into, w.origin, length, step, &w.node)
	}
}

// update steps the nodes that start at a place in a row of the given step's ring.
func (w *wave) update(out []float64, step, plane, row, at int) {
	n, last, near := len(out), w.axes-1, &w.near
	centre := w.row(step, plane, row)
	near.Centre, near.Left[last], near.Right[last] = centre[at:at+n], centre[at-1:at+n-1], centre[at+1:at+n+1]
	if w.axes > 1 {
		near.Left[0], near.Right[0] = w.row(step, plane-1, row)[at:at+n], w.row(step, plane+1, row)[at:at+n]
		w.mendEdges(0, step)
	}
	if w.axes > 2 {
		below, above := row-1, row+1
		if nodes := w.solver.grid.Nodes[1]; !w.solver.model.States[1].Boundary.cyclic() {
			below, above = max(below, 0), min(above, nodes-1)
		} else if w.whole[middle] {
			below, above = wrapAround(below, nodes), wrapAround(above, nodes)
		}
		near.Left[1], near.Right[1] = w.row(step, plane, below)[at:at+n], w.row(step, plane, above)[at:at+n]
		w.mendEdges(1, step)
	}
	w.add(out, near.Centre, w.instants[step], &w.node)
}

// mendEdges replaces a neighbour that lies past an end of an axis that is not cyclic.
func (w *wave) mendEdges(k, step int) {
	i, near := w.node[k], &w.near
	if i != 0 && i != w.solver.grid.Nodes[k]-1 {
		return
	}
	outer, inner, past := &near.Right[k], near.Left[k], 1
	if i == 0 {
		outer, inner, past = &near.Left[k], near.Right[k], -1
	}
	switch n := len(near.Centre); w.solver.model.States[k].Boundary {
	case Neumann:
		*outer = near.Centre
	case Extrapolate:
		*outer = extrapolate(room(&w.made[k][0], n), near.Centre, inner, 1)
	case ExactValue:
		*outer = w.solver.faces.row(step, k, past, &w.node)[w.node[w.axes-1]:][:n]
	}
}

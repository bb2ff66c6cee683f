package solver

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// A wave takes several steps on one tile. It moves along the slow axis, each step one plane behind the step before.
// A new plane takes the place of the oldest that it reads, so each step holds two planes of one ring.
// Step 0 copies V in, and the last step writes it out.
//
// Indices run on past the ends of a cyclic axis; node holds the stored ones.
type wave struct {
	*updater
	tile     tile
	axis     [roles]int
	instants []formula.Instant
	taps     [][]*tap
	depth    int
	inPlace  bool
	// longest is the most nodes that are updated in one call.
	longest int
	// whole marks the roles whose axis the tile spans, and which so need no margin.
	whole, cyclic [roles]bool
	nodes         [roles]int
	// A plane of a ring has its row 0 and column 0 at origin.
	origin, pitch, planeSize, planes int
	// These are where the planes start that the current one reads, and it takes the place of before.
	before, centre, after int
	node                  formula.Index
}

func newWave(u *updater, t tile, instants []formula.Instant, taps [][]*tap) *wave {
	s := u.solver
	w := &wave{updater: u, tile: t, axis: s.tiling.axis, instants: instants, taps: taps, depth: len(instants)}
	w.inPlace = u.axes == 1 || len(s.operators) == 1 && s.operators[0].OneLoop
	if w.longest = formula.MaxRow; len(s.operators) == 1 && s.operators[0].OneLoop && s.model.method.differences == nil {
		w.longest = longRow // no scratch row is needed
	}
	for role, k := range w.axis {
		if w.nodes[role] = 1; k >= 0 {
			w.nodes[role], w.cyclic[role] = s.grid.Nodes[k], s.model.States[k].Boundary.cyclic()
		}
		w.whole[role] = k < 0 || role != slow && t[role].to-t[role].from == w.nodes[role]
	}
	columns, rows := w.extent(fast, 0), w.extent(middle, 0)
	w.pitch = toVector(columns.to-columns.from) + 8
	w.origin, w.planeSize = 8-columns.from-rows.from*w.pitch, w.pitch*(rows.to-rows.from)
	if w.planes = 2; u.axes > 1 {
		w.planes = 2*w.depth + 1
	}
	if size := w.planes*w.planeSize + 16; len(u.rings) < size {
		u.rings = kernel.NewRow(size + size/8)
	}
	return w
}

// extent is the tile with the margin that the steps after this one need.
func (w *wave) extent(role, step int) span {
	if w.whole[role] {
		return w.tile[role]
	}
	margin := w.depth - step
	if role == fast {
		margin = toVector(margin) // the surplus is never read, and keeps rows aligned
	}
	e := span{w.tile[role].from - margin, w.tile[role].to + margin}
	if !w.cyclic[role] {
		e = span{max(e.from, 0), min(e.to, w.nodes[role])}
	}
	return e
}

func (w *wave) behind(plane int) int {
	if plane == w.origin {
		plane += w.planes * w.planeSize
	}
	return plane - w.planeSize
}

// back moves on to the next step, which reads the plane just made and the two before it. With one axis, two rows take turns.
func (w *wave) back() {
	if w.after = w.before; w.axes == 1 {
		w.centre = w.before
	} else {
		w.centre = w.behind(w.before)
	}
	w.before = w.behind(w.centre)
}

// sweep reports whether it came to the end.
func (w *wave) sweep() bool {
	var all [maxDepth + 1]tile
	extents, lag := all[:w.depth+1], min(w.axes-1, 1)
	for step := range extents {
		extents[step] = tile{w.extent(slow, step), w.extent(middle, step), w.extent(fast, step)}
	}
	for first, front := extents[0][slow].from, 0; first+front < w.tile[slow].to+lag*w.depth; front++ {
		if w.solver.stopped() {
			return false
		}
		w.before = w.origin + front%w.planes*w.planeSize
		for step := range extents {
			e, plane := &extents[step], first+front-lag*step
			// The next step needs the ghosts of the plane before. Reading this one so soon would stall the processor.
			if lag > 0 && e[slow].holds(plane-1) {
				w.node[0] = wrapAround(plane-1, w.nodes[slow])
				w.fillGhosts(step, w.behind(w.before), e)
			}
			if e[slow].holds(plane) {
				w.node[0] = wrapAround(plane, w.nodes[slow])
				if w.produce(step, plane, e); lag == 0 {
					w.fillGhosts(step, w.before, e)
				}
			}
			w.back()
		}
	}
	return true
}

// produce makes one plane of a step, in strips that do not cross a seam.
func (w *wave) produce(step, plane int, e *tile) {
	length := w.nodes[fast]
	for column, n := e[fast].from, 0; column < e[fast].to; column += n {
		stored := wrapAround(column, length)
		w.node[w.axes-1], n = stored, min(e[fast].to-column, length-stored, w.longest)
		w.strip(step, plane, e[middle], column, n)
	}
}

// fillGhosts applies the boundaries at the ends of a plane's rows.
func (w *wave) fillGhosts(step, plane int, e *tile) {
	if step == w.depth || w.cyclic[fast] && !w.whole[fast] {
		return
	}
	length := w.nodes[fast]
	for row := e[middle].from; row < e[middle].to; row++ {
		at := plane + row*w.pitch
		if w.cyclic[fast] {
			w.rings[at-1], w.rings[at+length] = w.rings[at+length-1], w.rings[at]
			continue
		}
		if w.axes > 2 {
			w.node[1] = wrapAround(row, w.nodes[middle])
		}
		if e[fast].from == 0 {
			w.rings[at-1] = w.solver.ghost(w.rings, at, -1, step, &w.node)
		}
		if e[fast].to == length {
			w.rings[at+length] = w.solver.ghost(w.rings, at, length, step, &w.node)
		}
	}
}

func (w *wave) strip(step, plane int, rows span, column, n int) {
	s, rings, near, last := w.solver, w.rings, &w.near, w.axes-1
	before, centre, after := w.before+column, w.centre+column, w.after+column
	for row := rows.from; row < rows.to; row++ {
		if last == 2 {
			w.node[1] = wrapAround(row, w.nodes[middle])
		}
		offset, stored := row*w.pitch, w.node[0]*s.strides[0]+w.node[1]*s.strides[1]+w.node[2]*s.strides[2]
		if step == 0 {
			copy(rings[before+offset:][:n], s.value[stored:])
			continue
		}
		wide := rings[centre+offset-1:][:n+2]
		near.Left[last], near.Centre, near.Right[last] = wide[:n], wide[1:n+1], wide[2:]
		if last > 0 {
			near.Left[0], near.Right[0] = rings[before+offset:][:n], rings[after+offset:][:n]
			w.mendEdges(slow, step-1)
		}
		if last == 2 {
			below, above := w.rowsBeside(row)
			near.Left[1], near.Right[1] = rings[centre+below*w.pitch:][:n], rings[centre+above*w.pitch:][:n]
			w.mendEdges(middle, step-1)
		}
		for _, t := range w.taps[step] {
			if w.tile[slow].holds(plane) && w.tile[middle].holds(row) {
				t.record(s.level-step+1, near, &w.node, span{max(column, w.tile[fast].from), min(column+n, w.tile[fast].to)})
			}
		}
		switch instant := w.instants[step-1]; {
		case step == w.depth:
			w.add(s.spare[0][stored:][:n], near.Centre, instant, &w.node)
			w.watch(s.spare[0][stored:][:n])
		case w.inPlace:
			w.add(rings[before+offset:][:n], near.Centre, instant, &w.node)
		default:
			w.add(w.scratch[1][:n], near.Centre, instant, &w.node)
			copy(rings[before+offset:], w.scratch[1][:n])
		}
	}
}

func (w *wave) rowsBeside(row int) (below, above int) {
	switch nodes := w.nodes[middle]; {
	case !w.cyclic[middle]:
		return max(row-1, 0), min(row+1, nodes-1)
	case w.whole[middle]:
		return wrapAround(row-1, nodes), wrapAround(row+1, nodes)
	}
	return row - 1, row + 1
}

// mendEdges takes the slow or the middle role, which are also the axes 0 and 1.
func (w *wave) mendEdges(k, step int) {
	if uint(w.node[k]-1) >= uint(w.nodes[k]-2) {
		w.mendEdge(k, step)
	}
}

// mendEdge replaces the neighbour that lies past an end of an axis that is not cyclic.
func (w *wave) mendEdge(k, step int) {
	near := &w.near
	outer, inner, past := &near.Right[k], near.Left[k], 1
	if w.node[k] == 0 {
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

package tiling

import (
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// A wavefront takes several steps on one tile. It moves along the slow axis, each step one plane behind the step before.
// A new plane takes the place of the oldest that it reads, so each step holds two planes of one ring.
// Step 0 copies V in, and the last step writes it out.
//
// Indices run on past the ends of a cyclic axis; node holds the stored ones.
type wavefront struct {
	Update
	*Pass
	*buffers
	ghosts      *grid.Ghosts
	tile        tile
	caches      [][]*LevelCache
	axes, depth int
	plan        *Plan
	worker      int
	inPlace     bool
	faulty      bool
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

func (p *Plan) newWavefront(worker int, t tile, pass *Pass, caches [][]*LevelCache) *wavefront {
	w := &wavefront{Update: p.work.Update(worker), Pass: pass, buffers: &p.buffers[worker], ghosts: p.ghosts, tile: t, caches: caches,
		plan: p, worker: worker, axes: len(p.ghosts.Axes), depth: len(pass.Instants), longest: formula.MaxRow}
	if w.inPlace = w.axes == 1 || p.work.OneLoop; p.work.OneLoop {
		w.longest = longRow
	}
	for role, k := range p.axis {
		if w.nodes[role] = 1; k >= 0 {
			w.nodes[role], w.cyclic[role] = p.ghosts.Axes[k].Nodes, p.ghosts.Axes[k].Cyclic()
		}
		w.whole[role] = k < 0 || role != slow && t[role].to-t[role].from == w.nodes[role]
	}
	columns, rows := w.extent(fast, 0), w.extent(middle, 0)
	w.pitch = toVector(columns.to-columns.from) + 8
	w.origin, w.planeSize = 8-columns.from-rows.from*w.pitch, w.pitch*(rows.to-rows.from)
	if w.planes = 2; w.axes > 1 {
		w.planes = 2*w.depth + 1
	}
	if size := w.planes*w.planeSize + 16; len(w.rings) < size {
		w.rings = kernel.NewRow(size + size/8)
	}
	return w
}

// extent is the tile with the margin that the steps after this one need.
func (w *wavefront) extent(role, step int) span {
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

func (w *wavefront) behind(plane int) int {
	if plane == w.origin {
		plane += w.planes * w.planeSize
	}
	return plane - w.planeSize
}

// back moves on to the next step, which reads the plane just made and the two before it. With one axis, two rows take turns.
func (w *wavefront) back() {
	if w.after = w.before; w.axes == 1 {
		w.centre = w.before
	} else {
		w.centre = w.behind(w.before)
	}
	w.before = w.behind(w.centre)
}

// sweep reports whether it came to the end with every number finite.
func (w *wavefront) sweep() bool {
	var all [MaxDepth + 1]tile
	extents, lag := all[:w.depth+1], min(w.axes-1, 1)
	for step := range extents {
		extents[step] = tile{w.extent(slow, step), w.extent(middle, step), w.extent(fast, step)}
	}
	for first, front := extents[0][slow].from, 0; first+front < w.tile[slow].to+lag*w.depth; front++ {
		if par.Stopped(w.Stop) {
			return false
		}
		w.before = w.origin + front%w.planes*w.planeSize
		for step := range extents {
			e, plane := &extents[step], first+front-lag*step
			// The next step needs the ghosts of the plane before. Reading this one so soon would stall the processor.
			if lag > 0 && e[slow].holds(plane-1) {
				w.node[0] = grid.WrapAround(plane-1, w.nodes[slow])
				w.fillGhosts(step, w.behind(w.before), e)
			}
			if e[slow].holds(plane) {
				w.node[0] = grid.WrapAround(plane, w.nodes[slow])
				if w.produce(step, plane, e); lag == 0 {
					w.fillGhosts(step, w.before, e)
				}
			}
			w.back()
		}
	}
	return !w.faulty
}

// produce makes one plane of a step, in strips that do not cross a seam.
func (w *wavefront) produce(step, plane int, e *tile) {
	if own := &w.tile; w.plan.Visit != nil && step > 1 && own[slow].holds(plane) {
		w.node[w.axes-1] = own[fast].from
		w.strip(step, plane, own[middle], own[fast].from, own[fast].to-own[fast].from, true)
	}
	length := w.nodes[fast]
	for column, n := e[fast].from, 0; column < e[fast].to; column += n {
		stored := grid.WrapAround(column, length)
		w.node[w.axes-1], n = stored, min(e[fast].to-column, length-stored, w.longest)
		w.strip(step, plane, e[middle], column, n, false)
	}
}

// fillGhosts applies the boundaries at the ends of a plane's rows.
func (w *wavefront) fillGhosts(step, plane int, e *tile) {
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
			w.node[1] = grid.WrapAround(row, w.nodes[middle])
		}
		if e[fast].from == 0 {
			w.rings[at-1] = w.ghosts.AlongRow(w.rings, at, -1, step, &w.node)
		}
		if e[fast].to == length {
			w.rings[at+length] = w.ghosts.AlongRow(w.rings, at, length, step, &w.node)
		}
	}
}

// strip updates n nodes of some rows, or only visits what that update would read.
func (w *wavefront) strip(step, plane int, rows span, column, n int, visit bool) {
	strides, rings, near, last := &w.ghosts.Strides, w.rings, w.Near, w.axes-1
	before, centre, after := w.before+column, w.centre+column, w.after+column
	for row := rows.from; row < rows.to; row++ {
		if last == 2 {
			w.node[1] = grid.WrapAround(row, w.nodes[middle])
		}
		offset, stored := row*w.pitch, w.node[0]*strides[0]+w.node[1]*strides[1]+w.node[2]*strides[2]
		if step == 0 {
			copy(rings[before+offset:][:n], w.Later[stored:])
			continue
		}
		wide := rings[centre+offset-1:][:n+2]
		near.Left[last], near.Centre, near.Right[last] = wide[:n], wide[1:n+1], wide[2:]
		if last > 0 {
			near.Left[0], near.Right[0] = rings[before+offset:][:n], rings[after+offset:][:n]
			if w.atEnd(slow) {
				w.applyBoundary(slow, step-1)
			}
		}
		if last == 2 {
			below, above := w.rowsBeside(row)
			near.Left[1], near.Right[1] = rings[centre+below*w.pitch:][:n], rings[centre+above*w.pitch:][:n]
			if w.atEnd(middle) {
				w.applyBoundary(middle, step-1)
			}
		}
		if visit {
			w.faulty = w.faulty || !w.plan.Visit(w.worker, w.Level-step+1, near, &w.node)
			continue
		}
		for _, cache := range w.caches[step] {
			if w.tile[slow].holds(plane) && w.tile[middle].holds(row) {
				cache.record(w.Level-step+1, near, &w.node, span{max(column, w.tile[fast].from), min(column+n, w.tile[fast].to)})
			}
		}
		switch instant := w.Instants[step-1]; {
		case step == w.depth:
			w.Add(w.Earlier[stored:][:n], near.Centre, instant, &w.node)
			w.faulty = w.faulty || !allFinite(w.Earlier[stored:][:n])
		case w.inPlace:
			w.Add(rings[before+offset:][:n], near.Centre, instant, &w.node)
		default:
			w.Add(grid.Room(&w.row, n), near.Centre, instant, &w.node)
			copy(rings[before+offset:], w.row[:n])
		}
	}
}

func (w *wavefront) rowsBeside(row int) (below, above int) {
	switch nodes := w.nodes[middle]; {
	case !w.cyclic[middle]:
		return max(row-1, 0), min(row+1, nodes-1)
	case w.whole[middle]:
		return grid.WrapAround(row-1, nodes), grid.WrapAround(row+1, nodes)
	}
	return row - 1, row + 1
}

// applyBoundary replaces the neighbour that lies past an end of the slow or the middle role, which are the axes 0 and 1.
func (w *wavefront) applyBoundary(k, step int) {
	near := w.Near
	outer, inner, side := &near.Right[k], near.Left[k], 1
	if w.node[k] == 0 {
		outer, inner, side = &near.Left[k], near.Right[k], 0
	}
	if rule := w.ghosts.Axes[k].Ends[side]; rule.Known {
		*outer = w.ghosts.Known(step, k, 1-2*side, 1, &w.node)[w.node[w.axes-1]:][:len(near.Centre)]
	} else {
		*outer = rule.PastRow(&w.past[k], near.Centre, inner, 1)
	}
}

func (w *wavefront) atEnd(k int) bool { return uint(w.node[k]-1) >= uint(w.nodes[k]-2) && !w.cyclic[k] }

package hamiltonian

import (
	"math"
	"slices"
	"sort"

	"github.com/convstudy/convstudy/internal/formula"
)

// coarseWells follows a coarse scan of one control. Only a well that is not plainly smooth can hide another,
// so around those alone it takes the fine scan.
type coarseWells struct {
	easyWells
	fine    *scanner
	refiner refiner
	near    task
}

func (c *coarseWells) refine(found []candidate, s *scanner, work *task) []candidate {
	found, hard := c.settle(found, s, work)
	for wells := range slices.Chunk(hard, lanesAtOnce) {
		lanes := resize(c.near.lanes, len(wells))
		for i, w := range wells {
			lanes[i] = work.lanes[w.lane]
		}
		c.near = *work
		c.near.lanes = lanes
		c.fine.start(&c.near)
		c.fine.inWindows(&c.near, func(i int) (from, to int) {
			nodes, centre, reach := c.fine.grid.nodes[0], s.grid.nodes[0][wells[i].point], 2.01*s.grid.cell
			return sort.SearchFloat64s(nodes, centre-reach), sort.SearchFloat64s(nodes, centre+reach)
		})
		c.fine.listWells()
		found = c.refiner.refine(c.fine.addBroken(found, &c.near), c.fine, &c.near)
	}
	return found
}

// hidesNoWell tells that the ith well, which is an end, has no better control beside it:
// H rises from it much as a line does, or by less than it stands above another well.
func (s *scanner) hidesNoWell(i int) bool {
	p, lane, inwards := int(s.wells[i].point), s.wells[i].lane, 1
	if p > 0 {
		inwards = -1
	}
	h, nodes := s.at(p, int(lane)), s.grid.nodes[0]
	rise := func(steps int) float64 { return s.at(p+steps*inwards, int(lane)) - h }
	for _, other := range s.wells[max(0, i-2):min(i+3, len(s.wells))] {
		if other.lane == lane && h-s.at(int(other.point), int(lane)) > rise(2)+math.Abs(rise(3)-rise(2)) {
			return true
		}
	}
	slope := func(steps int) float64 { return rise(steps) / math.Abs(nodes[p+steps*inwards]-nodes[p]) }
	return max(math.Abs(slope(2)-slope(1)), math.Abs(slope(3)-slope(1))) < slope(1)/2
}

// coarseCells is the cells of a coarse scan.
const coarseCells = 64

// suitsCoarseScan tells that a term has one control and no replies, that its scan is costly, and that
// its formulas are smooth with no wave shorter than 19 coarse cells. It takes the block as it was written.
func (t *numerical) suitsCoarseScan(p *Problem, b block) bool {
	if len(t.list) > 1 || t.constrains(b) {
		return false
	}
	width := t.Box.Controls[t.list[0]].Hi - t.Box.Controls[t.list[0]].Lo
	paceOf := p.pace(formula.Control(t.list[0]), width)
	pace, scanned := paceOf(b.cost), []*formula.Expr{t.cost}
	for _, k := range b.axes {
		pace, scanned = max(pace, paceOf(p.Dynamics[k])), append(scanned, t.Dynamics[k])
	}
	// Only what changes along the rows is computed for each node.
	operations := 0
	visitParts(t.own, func(e *formula.Expr) {
		if e.Uses&formula.State(len(t.Dynamics)-1).Uses == 0 {
			return
		}
		if operations++; !isArithmetic(e) {
			operations += 20
		}
	}, scanned...)
	return operations >= 6 && 3*pace*width <= coarseCells
}

// pace returns a function that estimates from above how fast a formula can turn with a control, in radians for a unit of it.
// That is +Inf if it may have a kink, a jump or a pole.
func (p *Problem) pace(a *formula.Expr, width float64) func(*formula.Expr) float64 {
	slope := func(u *formula.Expr) float64 { return p.bounds(u.Derivative(a)).Magnitude() }
	// toPole is the inverse of the way that the control must go for u to reach 0.
	toPole := func(u *formula.Expr) float64 { return slope(u) / max(0, p.bounds(u).Lo, -p.bounds(u).Hi) }
	return formula.Memoised(func(e *formula.Expr, of func(*formula.Expr) float64) float64 {
		if e.Uses&a.Uses == 0 {
			return 0
		} else if e.Op == formula.OpVariable {
			return 2 / width
		}
		u, v := e.Args[0], e.Args[len(e.Args)-1]
		switch e.Op {
		case formula.OpAdd, formula.OpSub:
			return max(of(u), of(v))
		case formula.OpMul:
			return of(u) + of(v)
		case formula.OpDiv:
			if v.Uses&a.Uses == 0 {
				return of(u)
			}
			return of(u) + of(v) + 4*toPole(v)
		case formula.OpSin, formula.OpCos, formula.OpExp, formula.OpSinh, formula.OpCosh:
			return of(u) + slope(u)
		case formula.OpTanh, formula.OpAtan, formula.OpErf:
			return of(u) + 4*slope(u)
		case formula.OpTan:
			return of(u) + 4*slope(u)*(1+p.bounds(e).Magnitude())
		case formula.OpSqrt, formula.OpLog:
			return of(u) + 4*toPole(u)
		case formula.OpPow:
			if v.Op == formula.OpConst {
				return of(u) + (4+math.Abs(v.Value))*toPole(u)
			}
		}
		return math.Inf(1)
	})
}

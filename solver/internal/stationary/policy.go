package stationary

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/multigrid"
)

// A policy is the linear equation of every free node under one choice of the controls and of where the bounds hold.
type policy struct {
	*batch
	// rates is laid out as the links are.
	rates, cost, discount []float64
	// asked is the largest relative change that a node's own equation asks for, and drift the fastest that steps in time
	// would change V.
	asked, drift float64
	// costs holds 0 and the running cost of every policy so far.
	costs formula.Interval
	// stopped marks the nodes that keep their value, as on a bound.
	stopped []bool
	// endless marks the nodes from which the motion may go on for ever with no discount, and trapped those
	// that it then never leaves.
	endless []bool
	trapped []node

	classes classes
	matrix  multigrid.Matrix
	// place is that of each node in the class that is being solved, plus 1, and 0 outside it.
	place []int32
	nodes []node
}

func newPolicy(b *batch) *policy {
	return &policy{batch: b, rates: kernel.NewRow(len(b.links)), cost: kernel.NewRow(b.size), discount: kernel.NewRow(b.size),
		stopped: make([]bool, b.size), endless: make([]bool, len(b.v)), place: make([]int32, len(b.v)), nodes: kernel.NewArray[node](b.size)[:0]}
}

// improve chooses the best controls for V as it is, and puts nodes on the bounds that hold them.
// A node at rest pays for the given time.
func (p *policy) improve(ctx context.Context, time float64, extraCost []float64) error {
	p.nodes, p.asked, p.drift = p.free(p.nodes[:0]), 0, 0
	for nodes := range slices.Chunk(p.nodes, formula.MaxRow) {
		if err := cancelledOr(ctx, p.evaluate(nodes)); err != nil {
			return err
		}
		p.costs = equation.Widen(p.costs, p.batch.cost[:len(nodes)])
		for j, i := range nodes {
			if extraCost != nil {
				p.batch.cost[j], p.gain[j] = p.batch.cost[j]+extraCost[i], p.gain[j]+extraCost[i]
			}
			old, target := p.v[i], p.target(j, time)
			if p.unstable[j] && p.pull[j] == 0 {
				target = p.stepped(j)
			}
			bounded := p.bounded(i, target)
			p.note(j, math.Abs(bounded-old), time)
			p.cost[i], p.discount[i], p.stopped[i] = p.batch.cost[j], p.batch.discount[j], bounded != target || p.pull[j] != 0
			rates := p.rates[int(i)*p.width:][:p.width]
			for l := range rates {
				rates[l] = p.batch.rates[l][j]
			}
			if p.stopped[i] {
				if clear(rates); !math.IsInf(bounded, 0) {
					p.v[i] = bounded
				}
			}
		}
	}
	return nil
}

// note keeps the largest figures, given the change that the equation of one node of the batch asks for.
func (p *policy) note(place int, change, time float64) {
	if scale := p.scale(p.row.Centre[place]); change > p.asked*scale {
		p.asked = change / scale
	}
	if drift := change * cmp.Or(math.Abs(p.outflow[place]), 1/time); drift > p.drift && p.pull[place] == 0 {
		p.drift = drift
	}
}

// solve sets V to the value of the policy. Each equation is that of an implicit time step, of length 1/damping, or of
// the given time where it would otherwise be singular. It reports whether every linear system was solved.
func (p *policy) solve(damping, time float64, stop <-chan struct{}) (solved bool) {
	solved, p.trapped = true, p.trapped[:0]
	clear(p.endless)
	p.classes.each(p.chain, p.rates, func(class []node) {
		switch i := class[0]; {
		case len(class) > 1:
			solved = p.solveClass(class, damping, time, stop) && solved
		case !p.stopped[i]:
			p.solveNode(i, damping, time)
		}
	})
	return solved
}

func (p *policy) ratesOf(i node) []float64 { return p.rates[int(i)*p.width:][:p.width] }

func (p *policy) solveNode(i node, damping, time float64) {
	gain, outflow, links := p.cost[i], p.discount[i], p.linksOf(i)
	for l, rate := range p.ratesOf(i) {
		if rate != 0 {
			gain, outflow, p.endless[i] = gain+rate*p.v[links[l]], outflow+rate, p.endless[i] || p.endless[links[l]]
		}
	}
	if outflow == 0 {
		damping, p.endless[i], p.trapped = 1/time, true, append(p.trapped, i)
	}
	p.v[i] = p.bounded(i, (gain+damping*p.v[i])/(outflow+damping))
}

func (p *policy) solveClass(class []node, damping, time float64, stop <-chan struct{}) (solved bool) {
	slices.Sort(class)
	start := make([]float64, len(class))
	for j, i := range class {
		p.place[i], start[j] = int32(j+1), p.v[i]
	}
	closed, endless := p.leadsTo(class)
	if closed {
		damping, p.trapped = 1/time, append(p.trapped, class...)
	}
	system := p.system(class, damping)
	residual, change := make([]float64, len(class)), make([]float64, len(class))
	// After a long way, what the solver leaves over would mislead the next choice of controls.
	for tries, far := 0, true; far && tries < 10; tries++ {
		for j, i := range class {
			residual[j] = p.residual(i) - damping*(p.v[i]-start[j])
		}
		solved, far = system.Solve(change, residual, 1e-4, stop), false
		longest := max(slices.Max(change), -slices.Min(change))
		for j := 0; j < len(class) && longest-longest == 0; j++ {
			p.v[class[j]] += change[j]
			far = far || solved && longest > p.scale(p.v[class[j]])
		}
	}
	for _, i := range class {
		p.place[i], p.endless[i], p.v[i] = 0, closed || endless, p.bounded(i, p.v[i])
	}
	return solved || closed
}

// leadsTo tells whether a class has no way out and no discount, and whether it has a way to endless motion.
func (p *policy) leadsTo(class []node) (closed, endless bool) {
	closed = true
	for _, i := range class {
		closed = closed && p.discount[i] == 0
		for l, to := range p.linksOf(i) {
			if p.ratesOf(i)[l] != 0 && p.place[to] == 0 {
				closed, endless = false, endless || p.endless[to]
			}
		}
	}
	return closed, endless
}

func (p *policy) system(class []node, damping float64) *multigrid.Solver {
	p.matrix.Clear()
	for _, i := range class {
		leak, links := p.discount[i]+damping, p.linksOf(i)
		for l, rate := range p.ratesOf(i) {
			if rate != 0 && p.place[links[l]] > 0 {
				p.matrix.Link(int(p.place[links[l]]-1), rate)
			} else {
				leak += rate
			}
		}
		p.matrix.EndRow(leak)
	}
	return multigrid.New(&p.matrix)
}

// residual takes differences first, and so keeps its digits on a fine mesh.
func (p *policy) residual(i node) float64 {
	sum, links := p.cost[i]-p.discount[i]*p.v[i], p.linksOf(i)
	for l, rate := range p.ratesOf(i) {
		if rate != 0 {
			sum += rate * (p.v[links[l]] - p.v[i])
		}
	}
	return sum
}

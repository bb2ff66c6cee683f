package hamiltonian

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
)

// numerical searches for the best of some controls that have ranges. The rest of the block, if any, replies to each that it tries.
//
// Where D⁺V < D⁻V, an axis's term is the smaller of f·D⁺V and f·D⁻V. Each is then minimised by itself,
// in a lane of its own, so no well hides behind that kink however narrow it is.
type numerical struct {
	*Problem
	block
	own     formula.Uses
	list    []int
	replies *Hamiltonian
	// parted is the axes that get two lanes. Those that a maximiser moves do not, since it replies to both sides at once.
	parted []int
	roots  []*formula.Expr
	// coarse tells that a coarse scan comes first.
	coarse bool
	report summary
}

// A finder appends candidates that include the minimiser of each lane.
type finder func(found []candidate, work *task) []candidate

// search is the numerical term for a block of minimisers. It takes one control and lets the others reply to it
// if those then have a closed form, or if that lets it solve a comparison that singles out a few controls.
func (p *Problem) search(b block, why []Cause) *numerical {
	together, alone := p.numerical(b, b.controls, why), b.controls
	if len(together.list) == 1 || p.Method == LBFGS {
		return together
	}
	for _, one := range b.balls {
		alone &^= one.controls
	}
	for _, j := range indices(alone) {
		if own := formula.Control(j).Uses; p.Method == Auto && p.isQuadratic(b.after(own)) {
			if nested := p.numerical(b, own, why); nested.replies.least() != nil && nested.replies.summary().work <= 64 {
				return nested
			}
		}
	}
	if missed := together.report.missed; len(missed) > 0 && missed[0].Controls&alone != 0 {
		first := formula.Control(indices(missed[0].Controls & alone)[0]).Uses
		if nested := p.numerical(b, first, why); nested.replies.summary().work <= maxOptions {
			return nested
		}
	}
	return together
}

func (p *Problem) isQuadratic(b block) bool {
	_, ok := p.quadraticBlock(b)
	return ok
}

func (p *Problem) numerical(b block, own formula.Uses, why []Cause) *numerical {
	t := &numerical{Problem: p, block: b, own: own, list: indices(own)}
	if own == b.controls {
		t.Problem, t.cost = new(*p), withAnglesApart(b.cost, own)
		t.Dynamics = slices.Clone(p.Dynamics)
		for _, k := range b.axes {
			if p.Inward[k] == 0 {
				t.Dynamics[k] = withAnglesApart(p.Dynamics[k], own)
			}
		}
		t.coarse = t.suitsCoarseScan(p, b)
	}
	for _, k := range b.axes {
		if p.Dynamics[k].Uses&b.controls&p.Maximise == 0 {
			t.parted = append(t.parted, k)
		}
	}
	t.report = summary{methods: []string{bySearch}, work: math.Pow(256, float64(min(2, len(t.list)))), searched: why, scanned: b.cost.Uses}
	for _, k := range b.axes {
		t.report.scanned |= p.Dynamics[k].Uses
	}
	if p.Method == LBFGS {
		t.report.methods = []string{byLBFGS}
	} else if len(t.list) == 1 {
		t.roots = t.comparisonRoots()
	}
	t.report.missed = p.formulasWhere(own, func(e *formula.Expr, _ Part) bool { return t.mayMiss(e) })
	if own != b.controls {
		replying := *p
		if p.Method == LBFGS {
			replying.Method = Auto // a local method within another would take minutes on the coarsest mesh
		}
		t.replies = replying.analyse(b.after(own))
		t.report = t.report.around(t.replies.summary())
	}
	return t
}

func (t *numerical) summary() summary   { return t.report }
func (*numerical) least() *formula.Expr { return nil }

// newRegion returns a function that sets out the region of the controls, whose radii may depend on controls chosen before.
func (t *numerical) newRegion(b *builder) func(*region, *Row) {
	whole, first := region{n: len(t.list)}, len(b.coefficients)
	for i, j := range t.list {
		whole.lo[i], whole.hi[i] = t.Box.Controls[j].Lo, t.Box.Controls[j].Hi
	}
	for _, one := range t.balls {
		if one.controls&t.own == 0 {
			continue
		}
		for _, j := range indices(one.controls) {
			whole.members[whole.balls][slices.Index(t.list, j)] = 1
		}
		b.coefficient(one.radiusSquared)
		whole.balls++
	}
	return func(r *region, row *Row) {
		*r = whole
		for i := range r.balls {
			r.radiiSquared[i] = row.Coefficients[first+i][0]
		}
		if r.n == 1 && r.balls > 0 {
			r.lo, r.hi, r.balls = r.pull(r.lo), r.pull(r.hi), 0
		}
	}
}

// A solver appends the candidates of every node of a row to found. It serves one goroutine.
type solver func(found []candidate, row *Row, shortening []float64) []candidate

func (t *numerical) solver(b *builder) func() solver {
	newFinder := t.scanAndRefine
	if t.Method == LBFGS {
		newFinder = t.lbfgs
	}
	var makers []func() finder
	for _, h := range t.formulas() {
		makers = append(makers, newFinder(b, h))
	}
	setOut := t.newRegion(b)
	return func() solver {
		finders, work := makeAll(makers), t.newTask(b.dx)
		return func(found []candidate, row *Row, shortening []float64) []candidate {
			work.row, work.shortening = row, shortening
			setOut(work.within, row)
			for node := 0; node < len(row.Centre) && !row.stopped(); {
				node = work.take(node)
				for i := 0; i < len(finders) && len(work.lanes) > 0; i++ {
					found = finders[i](found, work)
				}
			}
			return found
		}
	}
}

func (t *numerical) minimum(b *builder) func() pass {
	newSolver := t.solver(b)
	return addPass(b.dt, func() func(*Row) []float64 {
		solve, scratch := newSolver(), NewRows(1)[0]
		var found []candidate
		return func(row *Row) []float64 {
			least := scratch[:len(row.Centre)]
			kernel.Fill(least, []float64{math.Inf(1)})
			found = solve(found[:0], row, nil)
			for i := range found {
				least[found[i].node] = min(least[found[i].node], found[i].h)
			}
			return least
		}
	})
}

// argmin searches again where a well that may tie may also have a flat bottom, since the slack of a tie is known only at the best control.
func (t *numerical) argmin(b *builder) func() Chooser {
	newSolver, newTies, newReply := t.solver(b), t.tieBreakers(b, t.block, t.own), t.reply(b)
	resolution := 1e-6
	if len(t.list) > 1 {
		resolution = 1e-4 // an ellipsoid finds the depth of a well more closely than its place
	}
	return func() Chooser {
		solve, ties, reply, shortening := newSolver(), newTies(), newReply(), NewRows(1)[0]
		var found []candidate
		return func(a [][]float64, row *Row) {
			found = solve(found[:0], row, nil)
			ties.start(len(row.Centre))
			for _, c := range found {
				if ties.improves(int(c.node), c.h) {
					ties.best[c.node] = c
				}
			}
			ties.write(a, ties.best)
			reply(a, row)
			ties.measure(a, row)
			if t.Method != LBFGS {
				clear(shortening[:len(row.Centre)])
				for i := range found {
					c, slack := &found[i], ties.slack[found[i].node]
					if c.h-ties.best[c.node].h <= slack*ties.diameter && !(slack < 1e-7*ties.diameter*c.curvature) {
						shortening[c.node] = max(slack/2, tiny*tiny)
					}
				}
				found = solve(found, row, shortening)
			}
			for i := range found {
				ties.offer(&found[i], resolution)
			}
			ties.write(a, ties.chosen)
			reply(a, row)
		}
	}
}

// reply chooses the rest of the block, once a holds the term's own controls.
func (t *numerical) reply(b *builder) func() Chooser {
	if t.replies == nil {
		return stateless[Chooser](func([][]float64, *Row) {})
	}
	return b.argminGiven(t.own, t.replies)
}

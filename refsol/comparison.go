package refsol

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/norm"
	"github.com/convstudy/convstudy/solver"
)

// A comparison adds up the errors of one mesh, level by level.
type comparison struct {
	mesh, reference *solver.Solver // the reference is nil for the exact solution
	grid            solver.Grid
	errors          *errorSet
	region          *region
	periods         []float64
	probes          []*solver.Probe
	nestedInSpace   bool
	// passes tells that the reference need not stop for this mesh: it keeps the levels to measure, or only its last counts.
	passes bool
	progress
	totals []norm.Total
	// later is the reference's V on the level that it computes just before the next one to measure, where their times differ.
	later []float64
	// levels has, for each level that is measured at one time, a list of totals for each of its pieces.
	levels  [][]norm.Total
	workers []*worker
	// runs, where the same nodes count on every level, has those of each piece once it has been measured. They are nil if scattered.
	runs []*[]norm.Run
}

// progress is what a comparison saves besides its totals. Next is the level to measure, and Held that for which later is filled.
type progress struct {
	Next, Held int64
	Elapsed    time.Duration
	// Unmatched counts the nodes left out because only the reference is infinite there.
	Unmatched int64
}

// Nested tells whether every node and level of the coarse mesh is one of the fine mesh.
func Nested(coarse, fine solver.Mesh) bool {
	return nestedInSpace(coarse, fine) && fine.Steps%coarse.Steps == 0
}

func nestedInSpace(coarse, fine solver.Mesh) bool {
	for k, cells := range coarse.Cells {
		if fine.Cells[k]%cells != 0 {
			return false
		}
	}
	return true
}

// scale is i·to/from, as a whole part and a remainder, without overflow.
func scale(i, to, from int) (whole, remainder int) {
	high, low := bits.Mul64(uint64(i), uint64(to))
	quotient, rest := bits.Div64(high, low, uint64(from))
	return int(quotient), int(rest)
}

func (m Measure) newComparison(mesh, reference *solver.Solver, set *errorSet) (c *comparison, err error) {
	problem := mesh.Problem()
	c = &comparison{mesh: mesh, reference: reference, grid: mesh.Grid(), errors: set, periods: periodsOf(problem.Controls), nestedInSpace: true}
	c.Next, c.Held = int64(mesh.Level()), -1
	if c.region, err = m.region(&problem, c.grid); err != nil {
		return nil, err
	}
	selection := set.selection()
	own, err := mesh.Probe(selection)
	if err != nil {
		return nil, err
	}
	source := mesh
	if selection.Exact = reference == nil; !selection.Exact {
		source, selection.Nodes, c.nestedInSpace = reference, c.nearestNodes(), nestedInSpace(c.grid.Mesh, reference.Grid().Mesh)
		if reference.Grid().Steps%c.grid.Steps != 0 && !c.region.lastOnly {
			c.later = make([]float64, len(mesh.Value()))
		}
	}
	other, err := source.Probe(selection)
	if err != nil {
		return nil, err
	}
	c.passes = c.region.lastOnly || reference != nil && Nested(c.grid.Mesh, reference.Grid().Mesh) && other.Tap(reference.Grid().Steps/c.grid.Steps)
	c.probes, c.workers = []*solver.Probe{own, other}, make([]*worker, own.Workers())
	if r := c.region; r.where != nil && r.where.Uses&formula.Clock == 0 && !r.lastOnly {
		c.runs = make([]*[]norm.Run, own.Pieces())
	}
	perLevel, levels := max(1, len(set.places)*own.Pieces()), 1
	if reference == nil && !c.region.lastOnly {
		levels = min(1+max(totalsOfAPass, len(mesh.Value())/16)/perLevel, levelsOfAPass)
	}
	c.totals, c.levels = make([]norm.Total, len(set.places)), slices.Collect(slices.Chunk(make([]norm.Total, levels*perLevel), perLevel))
	return c, nil
}

// These bound the memory for the totals of a pass, which on a large mesh may be a tenth of the solver's own.
const totalsOfAPass, levelsOfAPass = 1 << 16, 64

// periodsOf is nil unless a control is periodic.
func periodsOf(controls []solver.Control) (periods []float64) {
	for j, c := range controls {
		if c.Periodic {
			if periods == nil {
				periods = make([]float64, len(controls))
			}
			periods[j] = c.Max - c.Min
		}
	}
	return periods
}

// nearestNodes gives the reference's piecewise constant extension in space.
func (c *comparison) nearestNodes() [][]int {
	fine, nodes := c.reference.Grid(), make([][]int, len(c.grid.Nodes))
	for k, count := range c.grid.Nodes {
		for i := range count {
			node, remainder := scale(i, fine.Cells[k], c.grid.Cells[k])
			if 2*remainder >= c.grid.Cells[k] {
				node++
			}
			nodes[k] = append(nodes[k], node%fine.Nodes[k])
		}
	}
	return nodes
}

// position is the reference's highest level that is not above the next one to measure, and the fraction of a step from there.
func (c *comparison) position() (level int, fraction float64) {
	level, remainder := scale(int(c.Next), c.reference.Grid().Steps, c.grid.Steps)
	return level, float64(remainder) / float64(c.grid.Steps)
}

// needs is the level that the reference must have reached for advance, or -1 once all is measured.
func (c *comparison) needs() int {
	if c.Next < 0 || c.reference == nil {
		return int(c.Next)
	}
	level, fraction := c.position()
	if fraction > 0 && c.Held != c.Next {
		level++
	}
	return level
}

// advance takes what it needs from the reference. Without one, it may go on as far as stop. If it fails, it can be repeated.
func (c *comparison) advance(ctx context.Context, stop int) error {
	defer func(start time.Time) { c.Elapsed += time.Since(start) }(time.Now())
	if c.reference == nil && stop < int(c.Next) && int(c.Next) < c.mesh.Level() {
		if err := c.pass(ctx, stop); err != nil {
			return err
		}
	}
	level, fraction := int(c.Next), 0.0
	if c.reference != nil && c.region.hasLevel(level) {
		if _, fraction = c.position(); !c.probes[1].Seek(c.needs()) {
			return errors.New("the reference has been stepped outside its stream")
		}
	}
	if fraction > 0 && c.Held != c.Next {
		return c.holdLater(ctx)
	}
	err := c.mesh.StepTo(ctx, level)
	if err == nil && c.region.hasLevel(level) {
		err = c.measureLevel(ctx, fraction)
	}
	if err == nil {
		c.Next--
	}
	return err
}

// pass takes the steps of one sweep over memory, and measures all of their levels but the last.
func (c *comparison) pass(ctx context.Context, stop int) error {
	if c.region.lastOnly {
		err := c.mesh.Step(ctx, stop)
		c.Next = min(c.Next, int64(c.mesh.Level()))
		return err
	}
	first, count := int(c.Next), len(c.totals)
	err := stepReading(ctx, c.probes[0], c.probes[1], max(stop, first-len(c.levels)), func(worker, level, piece int, got, want *solver.Sample, factors []float64) bool {
		w := c.worker(worker)
		finite := w.measure(c.levels[first-level][piece*count:][:count], level, piece, got, want, factors, 0)
		w.fault = nil // the single steps that follow find the earliest
		return finite
	})
	for ; int(c.Next) > c.mesh.Level(); c.Next-- {
		c.add(c.levels[first-int(c.Next)])
	}
	return err
}

// add joins the pieces of a level in their order, so that the totals are the same for any number of threads.
func (c *comparison) add(pieces []norm.Total) {
	count := len(c.totals)
	for from := count; count > 0 && from < len(pieces); from += count {
		c.errors.join(pieces, pieces[from:])
	}
	c.errors.join(c.totals, pieces)
}

func (c *comparison) holdLater(ctx context.Context) error {
	err := solver.Read(ctx, c.probes[1:], func(worker, _ int, samples []*solver.Sample) bool {
		copy(c.later[samples[0].Offset:], c.worker(worker).referenceValue(samples[0], 0))
		return true
	})
	if err == nil {
		c.Held = c.Next
	}
	return err
}

func (c *comparison) measureLevel(ctx context.Context, fraction float64) error {
	count := len(c.totals)
	err := solver.Read(ctx, c.probes, func(worker, piece int, samples []*solver.Sample) bool {
		return c.worker(worker).measure(c.levels[0][piece*count:][:count], int(c.Next), piece, samples[0], samples[1], nil, fraction)
	})
	unmatched := int64(0)
	for _, w := range c.workers {
		if w != nil {
			if w.fault != nil {
				err = w.fault
			}
			unmatched, w.unmatched, w.fault = unmatched+w.unmatched, 0, nil
		}
	}
	if err != nil {
		return err
	}
	c.add(c.levels[0])
	if c.Next == 0 && slices.ContainsFunc(c.totals, func(t norm.Total) bool { return t.Points == 0 }) {
		return c.region.empty()
	}
	c.Unmatched += unmatched
	return nil
}

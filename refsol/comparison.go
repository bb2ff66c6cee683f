package refsol

import (
	"context"
	"errors"
	"math/bits"
	"time"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/solver"
)

// A comparison adds up the errors of one mesh, level by level.
type comparison struct {
	mesh, reference *solver.Solver // the reference is nil for the exact solution
	grid            solver.Grid
	wanted          [quantities][norms]bool
	probes          []*solver.Probe
	nestedInSpace   bool
	// tapped tells that the reference keeps the levels to measure, and need not stop on them.
	tapped bool
	progress
	// later is the reference's V on its level just after the next one to measure, where their times differ.
	later   []float64
	pieces  []sums
	scratch [][2][]float64
}

// progress is what a comparison saves. Next is the level to measure, and Held that for which later is filled.
type progress struct {
	Next, Held int64
	Sums       sums
	Elapsed    time.Duration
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

func newComparison(mesh, reference *solver.Solver, list []Error) (*comparison, error) {
	c := &comparison{mesh: mesh, reference: reference, grid: mesh.Grid(), nestedInSpace: true}
	c.Next, c.Held = int64(mesh.Level()), -1
	var selection solver.Selection
	for _, e := range list {
		quantity, norm, err := e.parts()
		if err != nil {
			return nil, err
		}
		c.wanted[quantity][norm] = true
		selection.Control, selection.Slopes = selection.Control || quantity == control, selection.Slopes || quantity >= dplus
	}
	own, err := mesh.Probe(selection)
	if err != nil {
		return nil, err
	}
	source := mesh
	if selection.Exact = reference == nil; !selection.Exact {
		if source = reference; len(reference.Grid().Cells) != len(c.grid.Cells) {
			return nil, errors.New("the reference solves another problem")
		}
		selection.Nodes, c.nestedInSpace = c.nearestNodes(), nestedInSpace(c.grid.Mesh, reference.Grid().Mesh)
		if reference.Grid().Steps%c.grid.Steps != 0 {
			c.later = make([]float64, len(mesh.Value()))
		}
	}
	other, err := source.Probe(selection)
	c.tapped = err == nil && reference != nil && Nested(c.grid.Mesh, reference.Grid().Mesh) && other.Tap(reference.Grid().Steps/c.grid.Steps)
	c.probes, c.pieces, c.scratch = []*solver.Probe{own, other}, make([]sums, own.Pieces()), make([][2][]float64, own.Workers())
	return c, err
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

// position is the reference's last level at or before the next one to measure, and the fraction of a step from there.
func (c *comparison) position() (level int, fraction float64) {
	level, remainder := scale(int(c.Next), c.reference.Grid().Steps, c.grid.Steps)
	return level, float64(remainder) / float64(c.grid.Steps)
}

// needs is the level that the reference must hold for advance, or -1 once all is measured.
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

// advance takes what it needs from the reference. If it fails, it can be repeated.
func (c *comparison) advance(ctx context.Context) error {
	defer func(start time.Time) { c.Elapsed += time.Since(start) }(time.Now())
	fraction := 0.0
	if c.reference != nil {
		if _, fraction = c.position(); !c.probes[1].Seek(c.needs()) {
			return errors.New("the reference has been stepped outside its stream")
		}
	}
	if fraction > 0 && c.Held != c.Next {
		err := solver.Read(ctx, c.probes[1:], func(worker, _ int, samples []*solver.Sample) bool {
			copy(c.later[samples[0].Offset:], c.referenceValue(worker, samples[0], 0))
			return true
		})
		if err == nil {
			c.Held = c.Next
		}
		return err
	}
	if err := c.mesh.StepTo(ctx, int(c.Next)); err != nil {
		return err
	}
	err := solver.Read(ctx, c.probes, func(worker, piece int, samples []*solver.Sample) bool {
		return c.measure(&c.pieces[piece], worker, samples[0], samples[1], fraction)
	})
	if err != nil {
		return err
	}
	var level sums
	for i := range c.pieces {
		level.add(&c.pieces[i])
	}
	c.Sums.add(&level)
	c.Next--
	return nil
}

func (c *comparison) row(worker, which, n int) []float64 {
	if c.scratch[worker][which] == nil {
		c.scratch[worker][which] = kernel.NewRow(formula.MaxRow)
	}
	return c.scratch[worker][which][:n]
}

func (c *comparison) measure(into *sums, worker int, got, want *solver.Sample, fraction float64) (allFinite bool) {
	total := 0.0
	for quantity, pair := range [quantities][2][][]float64{
		value:   {{got.V}, {c.referenceValue(worker, want, fraction)}},
		control: {got.A, want.A}, dplus: {got.Dplus, want.Dplus}, dminus: {got.Dminus, want.Dminus},
	} {
		if c.wanted[quantity] != [norms]bool{} && len(pair[0]) > 0 {
			into[quantity] = sumGaps(&c.wanted[quantity], pair[0], pair[1], c.row(worker, 0, len(got.V)))
			total += into[quantity][l2]
		}
	}
	return total-total == 0
}

// referenceValue interpolates V multilinearly in space, and by the fraction towards the later level.
func (c *comparison) referenceValue(worker int, nearest *solver.Sample, fraction float64) []float64 {
	if c.nestedInSpace && fraction == 0 {
		return nearest.V
	}
	v := c.row(worker, 1, len(nearest.V))
	if copy(v, nearest.V); !c.nestedInSpace {
		var x [formula.MaxStates]float64
		last, rest := len(c.grid.Nodes)-1, nearest.Offset
		column := rest % c.grid.Nodes[last]
		for k := last; k >= 0; k-- {
			x[k], rest = c.grid.Coordinate(k, rest%c.grid.Nodes[k]), rest/c.grid.Nodes[k]
		}
		for i := range v {
			x[last] = c.grid.Coordinate(last, column+i)
			v[i] = c.reference.ValueAt(x[:last+1])
		}
	}
	if fraction > 0 {
		for i, later := range c.later[nearest.Offset:][:len(v)] {
			v[i] += fraction * (later - v[i])
		}
	}
	return v
}

package advice

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver/internal/equation"
	"github.com/convstudy/convstudy/solver/internal/grid"
)

// Watch looks at V while it is computed, on levels that depend only on the problem and the mesh.
type Watch struct {
	// Seen is saved with a checkpoint.
	Seen Seen

	e         *equation.Equation
	g         *grid.Grid
	edges     []*edge
	schedule  *schedule
	envelope  *envelope
	overshoot float64
	// startsSmooth tells that the scheme is not monotone, and that V has no zigzag on its first level.
	startsSmooth bool
}

// Seen is what a Watch has found so far.
type Seen struct {
	// Outflow has, for each end of each axis, where the motion first left through it and changed V.
	Outflow [formula.MaxStates][2]string
	// Feeds marks the ends that continue V as a line and through which it has left. V may grow without bound there.
	// Fed is how far V on those ends has gone below and above the range of the first level.
	Feeds [formula.MaxStates][2]bool
	Fed   [2]float64
	// Overgrown says how V first left its bound, and ByEdge that the ends that feed it account for that.
	Overgrown string
	ByEdge    bool
	// Zigzag says where V first swung from node to node. Widest is the largest range that V has had on a level.
	Zigzag string
	Widest float64
}

// LimitedOvershoot is the share of V's range by which a stable scheme that limits its slopes may leave it.
const LimitedOvershoot = 0.025

// NewWatch takes V on the first level, and the share of V's range by which the scheme may overshoot: 0 if it is monotone.
func NewWatch(e *equation.Equation, g *grid.Grid, v []float64, overshoot float64) *Watch {
	w := &Watch{e: e, g: g, edges: openEdges(e, g), overshoot: overshoot}
	if !e.Stationary() && (overshoot > 0 || w.extrapolates()) {
		w.envelope = newEnvelope(e, g, v)
	}
	if w.envelope != nil && overshoot > 0 {
		w.noteRange(w.envelope.first)
		rough, _ := w.zigzag(v)
		w.startsSmooth = rough == nil
	}
	w.schedule = newSchedule(e, g, w.edges)
	return w
}

func (w *Watch) extrapolates() bool {
	return w.e.Has(func(r *grid.Rule) bool { return r.Open && r.Ghost != nil })
}

func (w *Watch) open(d *edge) bool { return w.Seen.Outflow[d.k][d.side] == "" }

// Next is the highest level below this one on which the solver must stop to be watched.
func (w *Watch) Next(level int) int {
	if !slices.ContainsFunc(w.edges, w.open) {
		return 0
	}
	return w.schedule.after(level)
}

// Edges looks for motion that leaves the domain, if the level is due.
func (w *Watch) Edges(ctx context.Context, v []float64, level int) error {
	for _, d := range w.edges {
		if !w.open(d) || !w.schedule.due(level) {
			continue
		}
		leaves, x := d.look(w.schedule.window(level), v, w.g.Time(level), ctx.Done())
		if err := ctx.Err(); err != nil {
			return err
		}
		if leaves && d.rule.Ghost != nil {
			w.Seen.Feeds[d.k][d.side] = true
		}
		if x != nil {
			w.Seen.Outflow[d.k][d.side] = fmt.Sprintf("the %s edge of %s, at %s", d.rule.Name, w.e.States[d.k].Name, w.e.Place(x, nil, w.g.Time(level)))
		}
	}
	return nil
}

// Outflow looks at every node of every edge on one level, and returns for each state what it finds, if anything.
func Outflow(ctx context.Context, e *equation.Equation, g *grid.Grid, v []float64, level int) ([][]Finding, error) {
	w := &Watch{e: e, g: g, edges: openEdges(e, g), schedule: &schedule{g: g, width: 1}}
	err := w.Edges(ctx, v, level)
	var found [][]Finding
	for k := range g.Axes {
		found = append(found, outflowAt(w.Seen.Outflow[k:k+1]))
	}
	return found, err
}

func outflowAt(axes [][2]string) []Finding {
	var places []string
	for _, ends := range axes {
		if place := max(ends[0], ends[1]); place != "" {
			places = append(places, place)
		}
	}
	if places == nil {
		return nil
	}
	return []Finding{{"outflow", "the optimal motion points out of the domain at " + strings.Join(places, ", and at ") + ", so the boundary changes the solution",
		"widen the range, or with a known solution take that past the edge"}}
}

// Findings are all that is known of the mesh once V has come to a level.
func (w *Watch) Findings(v []float64, level int) []Finding {
	found := append(outflowAt(w.Seen.Outflow[:]), w.instability(v, level)...)
	if !w.e.Stationary() {
		return append(found, checkTimeStep(w.e, w.g.Steps)...)
	}
	infinite := 0
	for _, value := range v {
		if math.IsInf(value, 0) {
			infinite++
		}
	}
	if infinite > 0 {
		found = append(found, Finding{"infinite", fmt.Sprintf("V has no finite value at %d of the %d nodes of h = %.6g, as where no exit can be reached, and those are left out of the errors",
			infinite, len(v), w.g.H()), "if that is not meant, widen the controls or the exit, or add a discount"})
	}
	return found
}

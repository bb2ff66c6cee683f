package studies

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/solver"
)

const (
	maxTimes     = 1000
	maxDrawn     = 9
	sliderFrames = 10
)

func (s *Study) checkPlot(plot Plot) (key string, err error) {
	for _, t := range plot.Times {
		if !(0 <= t && t <= s.Problem.Horizon*(1+1e-12)) || len(plot.Times) > maxTimes {
			return "times", fmt.Errorf("the times include %g; give at most %d, from 0 to the horizon, %g", t, maxTimes, s.Problem.Horizon)
		}
	}
	if err := s.Problem.CheckStart(plot.From); plot.From != nil && err != nil {
		return "from", err
	}
	return "", nil
}

// A camera records one mesh on a few levels as its solver passes them.
type camera struct {
	solver  *solver.Solver
	problem *solver.Problem
	keep    bool
	// levels run down from the horizon. chosen are those that were asked for, and drawn those for still figures.
	levels, chosen, drawn []int
	thinned               [][]int
	computed, exact       *solver.Probe
	film                  film
}

func descending(levels []int) []int {
	slices.Sort(levels)
	slices.Reverse(levels)
	return slices.Compact(levels)
}

func drawnLevels(g solver.Grid, times []float64) (levels []int) {
	for _, t := range times {
		levels = append(levels, int(math.Round(t/g.Dt)))
	}
	if levels == nil {
		for _, tenths := range [][]int{{0, 2, 5, 8, 10}, {0, 5, 8, 10}}[min(len(g.Nodes), 2)-1] {
			levels = append(levels, (g.Steps*tenths+5)/10)
		}
	}
	return descending(levels)
}

func (c *camera) schedule(times []float64) {
	g := c.solver.Grid()
	c.chosen = drawnLevels(g, times)
	for i := range maxDrawn {
		c.drawn = append(c.drawn, c.chosen[i*(len(c.chosen)-1)/(maxDrawn-1)])
	}
	if c.levels = slices.Clone(c.drawn); c.keep {
		c.levels = slices.Clone(c.chosen)
	}
	for i := range sliderFrames + 1 {
		c.levels = append(c.levels, (g.Steps*i+sliderFrames/2)/sliderFrames)
	}
	c.levels = descending(c.levels)

	states, controls := c.problem.Names()
	snapshots := &record.Snapshots{Format: record.Format, H: record.Number(g.H), Controls: controls}
	for k, name := range states {
		if k >= 2 {
			middle := g.Cells[k] / 2
			c.thinned = append(c.thinned, []int{middle})
			snapshots.Held = append(snapshots.Held, record.Entry[record.Number]{Name: name, Value: record.Number(g.Coordinate(k, middle))})
			continue
		}
		axis, nodes := record.Axis{Name: name}, g.Spread(k, []int{801, 101}[min(len(states), 2)-1])
		for _, i := range nodes {
			axis.Nodes = append(axis.Nodes, g.Coordinate(k, i))
		}
		c.thinned, snapshots.Axes = append(c.thinned, nodes), append(snapshots.Axes, axis)
	}
	c.film = film{Snapshots: snapshots, Outflow: make([]string, len(states))}
}

// nextLevel is the level of the next shot, or -1.
func (c *camera) nextLevel() int {
	if c.film.Taken == len(c.levels) {
		return -1
	}
	return c.levels[c.film.Taken]
}

// shoot records the solver's level if it is due. If it fails, it has recorded nothing.
func (c *camera) shoot(ctx context.Context) error {
	level := c.solver.Level()
	if level != c.nextLevel() {
		return nil
	}
	frame, err := c.frame(ctx)
	if err != nil {
		return err
	}
	outflow, err := c.solver.Outflow(ctx)
	if err != nil {
		return err
	}
	if c.keep && slices.Contains(c.chosen, level) {
		whole := Level{Time: frame.Time}
		if whole.V, whole.A, err = c.read(ctx, new(*solver.Probe), solver.Selection{Control: true}); err != nil {
			return err
		}
		c.film.Whole = slices.Insert(c.film.Whole, 0, whole)
	}
	for k, warning := range outflow {
		c.film.Outflow[k] = cmp.Or(c.film.Outflow[k], warning)
	}
	c.film.Snapshots.Frames = slices.Insert(c.film.Snapshots.Frames, 0, frame)
	c.film.Taken++
	return nil
}

// read makes the probe on first use.
func (c *camera) read(ctx context.Context, probe **solver.Probe, selection solver.Selection) (value []float64, control [][]float64, err error) {
	if *probe == nil {
		if *probe, err = c.solver.Probe(selection); err != nil {
			return nil, nil, err
		}
	}
	return (*probe).Fields(ctx)
}

func (c *camera) frame(ctx context.Context) (record.Frame, error) {
	level := c.solver.Level()
	frame := record.Frame{Time: c.solver.Grid().Time(level), Drawn: slices.Contains(c.drawn, level)}
	value, control, err := c.read(ctx, &c.computed, solver.Selection{Nodes: c.thinned, Control: true})
	if err != nil {
		return frame, err
	}
	frame.Value, frame.Control = narrow(value), narrowAll(control)
	if len(c.thinned) > 1 && frame.Drawn {
		frame.Velocity = c.velocity(control, frame.Time)
	}
	if len(c.thinned) == 1 && c.problem.Exact.Value != nil {
		// The exact solution is only a backdrop here. Where it is not finite, an error that needs it says so.
		if value, control, err = c.read(ctx, &c.exact, solver.Selection{Nodes: c.thinned, Control: true, Exact: true}); err == nil {
			frame.ExactValue, frame.ExactControl = narrow(value), narrowAll(control)
		}
	}
	return frame, ctx.Err()
}

func (c *camera) velocity(control [][]float64, t float64) []record.Field {
	snapshots := c.film.Snapshots
	velocity, x, a := make([]record.Field, 2), make([]float64, 2), make([]float64, len(control))
	for _, held := range snapshots.Held {
		x = append(x, float64(held.Value))
	}
	for _, x[0] = range snapshots.Axes[0].Nodes {
		for _, x[1] = range snapshots.Axes[1].Nodes {
			for j := range a {
				a[j] = control[j][len(velocity[0])]
			}
			for k := range velocity {
				velocity[k] = append(velocity[k], float32(c.problem.States[k].Dynamics.At(x, a, t)))
			}
		}
	}
	return velocity
}

func narrow(numbers []float64) record.Field {
	field := make(record.Field, len(numbers))
	for i, number := range numbers {
		field[i] = float32(number)
	}
	return field
}

func narrowAll(rows [][]float64) (fields []record.Field) {
	for _, row := range rows {
		fields = append(fields, narrow(row))
	}
	return fields
}

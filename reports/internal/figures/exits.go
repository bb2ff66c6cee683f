package figures

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// A view is snapshots made fit to draw. A wall's large value would squeeze all else into one colour,
// so walls have no V here. No exit has a control, and nor has a node with no finite value.
type view struct {
	record.Snapshots
	// walls marks the exits whose value lies far outside that of the other nodes, and the nodes that they shut in.
	walls []bool
	// notes say what was left out of V.
	notes []string
}

func finite(value float32) bool { return record.Number(value).Exists() }

// How many times the middle half of the values the scale reaches beyond it: beside a wall, whose value a flow or noise
// may spread, and beside nodes with no finite value, towards which V grows without bound.
const besideWalls, besideInfinity = 6, 2

func newView(s *record.Snapshots) view {
	v := view{Snapshots: *s, walls: make([]bool, len(s.Frames[0].Value))}
	low, high := float32(math.Inf(-1)), float32(math.Inf(1))
	if v.findWalls() {
		low, high = v.ordinaryRange(besideWalls)
	} else if len(v.Axes) == 2 && v.hasGaps(v.lastComputed(v.Frames)) {
		low, high = v.ordinaryRange(besideInfinity)
	}
	none := float32(math.NaN())
	var cuts []string
	shown := func(i int, value float32) float32 {
		if v.walls[i] {
			return none
		}
		if v.isExit(i) || !finite(value) || low <= value && value <= high {
			return value
		}
		value = max(low, min(high, value))
		if cut := words.Rough(record.Number(value)); !slices.Contains(cuts, cut) {
			cuts = append(cuts, cut)
		}
		return value
	}
	v.Frames = slices.Clone(s.Frames)
	for k := range v.Frames {
		f := &v.Frames[k]
		f.Value, f.ExactValue = mapped(f.Value, shown), mapped(f.ExactValue, shown)
		whereSteered := func(i int, value float32) float32 {
			if v.isExit(i) || !finite(f.Value[i]) {
				return none
			}
			return value
		}
		for _, group := range []*[]record.Field{&f.Control, &f.ExactControl, &f.Velocity} {
			*group = slices.Clone(*group)
			for j, field := range *group {
				(*group)[j] = mapped(field, whereSteered)
			}
		}
	}
	if cuts != nil {
		v.notes = []string{"V is cut off at " + words.List(cuts) + "."}
	}
	return v
}

// findWalls marks the walls, and reports whether there are any.
func (v view) findWalls() bool {
	if len(v.Exit) == 0 {
		return false
	}
	low, high := v.ordinaryRange(besideWalls)
	values, margin := v.lastComputed(v.Frames).Value, (high-low)/2
	lowestWall := float32(math.Inf(1))
	for i, value := range values {
		if v.walls[i] = v.isExit(i) && high > low && !(low-margin <= value && value <= high+margin); v.walls[i] && value > high {
			lowestWall = min(lowestWall, value)
		}
	}
	for i, value := range values {
		v.walls[i] = v.walls[i] || v.Stationary && finite(value) && value >= lowestWall
	}
	return slices.Contains(v.walls, true)
}

func mapped(field record.Field, change func(i int, value float32) float32) record.Field {
	field = slices.Clone(field)
	for i, value := range field {
		field[i] = change(i, value)
	}
	return field
}

func (v view) isExit(node int) bool { return len(v.Exit) > 0 && v.Exit[node] != 0 }

// ordinaryRange spans the finite values off the exits, less those that lie far outside the most of them.
func (v view) ordinaryRange(reach float32) (low, high float32) {
	var values []float32
	for _, frame := range v.Frames {
		for i, value := range frame.Value {
			if !v.isExit(i) && finite(value) {
				values = append(values, value)
			}
		}
	}
	if len(values) == 0 {
		return 0, 0
	}
	slices.Sort(values)
	lower, upper := values[len(values)/4], values[len(values)*3/4]
	if reach *= upper - lower; reach > 0 {
		values = slices.DeleteFunc(values, func(value float32) bool { return value < lower-reach || value > upper+reach })
	}
	return values[0], values[len(values)-1]
}

package figures

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// A view is snapshots made fit to draw. A wall's large value would squeeze all else into one colour,
// so walls have no V here, and no exit has a control.
type view struct {
	record.Snapshots
	// walls marks the exits whose value lies far outside that of the other nodes.
	walls []bool
	// notes say what was left out of V.
	notes []string
}

func finite(value float32) bool { return record.Number(value).Exists() }

func newView(s *record.Snapshots) view {
	v := view{Snapshots: *s, walls: make([]bool, len(s.Frames[0].Value))}
	if len(s.Exit) == 0 {
		return v
	}
	low, high := ordinaryRange(s)
	margin, wallValue, cut := (high-low)/2, float32(0), false
	for i, value := range v.lastComputed(s.Frames).Value {
		if v.walls[i] = v.isExit(i) && high > low && !(low-margin <= value && value <= high+margin); v.walls[i] {
			wallValue = value
		}
	}
	none := float32(math.NaN())
	v.Frames = slices.Clone(s.Frames)
	for k := range v.Frames {
		f := &v.Frames[k]
		// Only a wall's value, spread by a flow or by noise, is cut off the scale.
		shown := func(i int, value float32) float32 {
			switch {
			case v.walls[i]:
				return none
			case wallValue != 0 && !v.isExit(i) && finite(value) && (value < low || value > high):
				cut = true
				return max(low, min(high, value))
			}
			return value
		}
		outsideExits := func(i int, value float32) float32 {
			if v.isExit(i) {
				return none
			}
			return value
		}
		f.Value, f.ExactValue = mapped(f.Value, shown), mapped(f.ExactValue, shown)
		for _, group := range []*[]record.Field{&f.Control, &f.ExactControl, &f.Velocity} {
			*group = slices.Clone(*group)
			for j, field := range *group {
				(*group)[j] = mapped(field, outsideExits)
			}
		}
	}
	if wallValue != 0 {
		v.notes = append(v.notes, "A wall is an exit whose value, such as "+words.Rough(record.Number(wallValue))+", is off the scale.")
	}
	if cut {
		v.notes = append(v.notes, "V is cut off to the range from "+words.Rough(record.Number(low))+" to "+words.Rough(record.Number(high))+".")
	}
	return v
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
func ordinaryRange(s *record.Snapshots) (low, high float32) {
	var values []float32
	for _, frame := range s.Frames {
		for i, value := range frame.Value {
			if s.Exit[i] == 0 && finite(value) {
				values = append(values, value)
			}
		}
	}
	if len(values) == 0 {
		return 0, 0
	}
	slices.Sort(values)
	lower, upper := values[len(values)/4], values[len(values)*3/4]
	if reach := 6 * (upper - lower); reach > 0 {
		values = slices.DeleteFunc(values, func(value float32) bool { return value < lower-reach || value > upper+reach })
	}
	return values[0], values[len(values)-1]
}

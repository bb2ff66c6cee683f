package figures

import (
	"fmt"
	"math"
	"testing"

	"github.com/convstudy/convstudy/record"
)

// strip is a stationary solution on one row of nodes, with the control 1 everywhere.
func strip(exit, value record.Field) *record.Snapshots {
	s := &record.Snapshots{Stationary: true, Exit: exit, Axes: []record.Axis{{Nodes: []float64{0}}, {}}, Frames: []record.Frame{{Value: value, Control: make([]record.Field, 1)}}}
	for i := range value {
		s.Axes[1].Nodes, s.Frames[0].Control[0] = append(s.Axes[1].Nodes, float64(i)), append(s.Frames[0].Control[0], 1)
	}
	return s
}

func TestWallsAndInfinitiesDoNotSqueezeTheScale(t *testing.T) {
	inf := float32(math.Inf(1))
	for want, s := range map[string]*record.Snapshots{
		"[0 1 2 3 4 5 NaN NaN] [NaN 1 1 1 1 1 NaN NaN] []":                strip(record.Field{1, 0, 0, 0, 0, 0, 1, 0}, record.Field{0, 1, 2, 3, 4, 5, 1000, 1001}),
		"[0 1 2 3 4 5 5 NaN] [NaN 1 1 1 1 1 1 NaN] [V is cut off at 5.]":  strip(record.Field{1, 0, 0, 0, 0, 0, 0, 1}, record.Field{0, 1, 2, 3, 4, 5, 400, 1000}),
		"[0 1 2 3 4 5 5 +Inf] [NaN 1 1 1 1 1 1 NaN] [V is cut off at 5.]": strip(record.Field{1, 0, 0, 0, 0, 0, 0, 0}, record.Field{0, 1, 2, 3, 4, 5, 20, inf}),
		"[0 1 2 3 4 5 20 400] [NaN 1 1 1 1 1 1 1] []":                     strip(record.Field{1, 0, 0, 0, 0, 0, 0, 0}, record.Field{0, 1, 2, 3, 4, 5, 20, 400}),
	} {
		if v := newView(s); fmt.Sprint(v.Frames[0].Value, v.Frames[0].Control[0], v.notes) != want {
			t.Errorf("got  %v %v %v\nwant %s", v.Frames[0].Value, v.Frames[0].Control[0], v.notes, want)
		}
	}
}

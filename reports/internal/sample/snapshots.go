package sample

import (
	"math"

	"github.com/convstudy/convstudy/record"
)

func snapshots(nodes int, states, controls []string, fill func(frame *record.Frame, at []float64)) *record.Snapshots {
	s := &record.Snapshots{Format: record.Format, H: 2 / record.Number(nodes-1), Controls: controls}
	var at []float64
	for i := range nodes {
		at = append(at, 2*float64(i)/float64(nodes-1)-1)
	}
	for _, name := range states {
		s.Axes = append(s.Axes, record.Axis{Name: name, Nodes: at})
	}
	for i := range 11 {
		frame := record.Frame{Time: float64(i) / 10, Drawn: i%5 == 0, Control: make([]record.Field, len(controls))}
		fill(&frame, at)
		s.Frames = append(s.Frames, frame)
	}
	return s
}

// Regulator is V = tanh(1−t)·x²/2 and its control, computed 2% too large.
func Regulator(nodes int) *record.Snapshots {
	return snapshots(nodes, []string{"x"}, []string{"a"}, func(f *record.Frame, at []float64) {
		f.ExactControl = make([]record.Field, 1)
		for _, x := range at {
			v, a := float32(math.Tanh(1-f.Time)*x*x/2), float32(-math.Tanh(1-f.Time)*x)
			f.ExactValue, f.ExactControl[0] = append(f.ExactValue, v), append(f.ExactControl[0], a)
			f.Value, f.Control[0] = append(f.Value, 1.02*v), append(f.Control[0], 1.02*a)
		}
	})
}

// Bowl is a bowl centred on (0.5, 0) with a bump, a control that heads for the centre, and a path.
func Bowl(nodes int) *record.Snapshots {
	s := snapshots(nodes, []string{"x", "y"}, []string{"a", "b"}, func(f *record.Frame, at []float64) {
		depth := 1 - f.Time/2
		for _, x := range at {
			for _, y := range at {
				bump := math.Exp(-((x+0.1)*(x+0.1) + (y+0.4)*(y+0.4)) / 0.02)
				f.Value = append(f.Value, float32(depth*((x-0.5)*(x-0.5)+y*y)+bump))
				f.Control[0] = append(f.Control[0], float32(min(1, depth*(0.5-x))))
				f.Control[1] = append(f.Control[1], float32(-depth*y))
			}
		}
		f.Velocity = f.Control
	})
	s.Path = &record.Path{Cost: 1.2345, Value: 1.25}
	for i := range 21 {
		t := float64(i) / 20
		s.Path.Times, s.Path.States = append(s.Path.Times, t), append(s.Path.States, []float64{t*t - 0.5, -0.4 * (1 - t) * (1 - t)})
	}
	return s
}

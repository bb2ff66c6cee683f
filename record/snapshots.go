package record

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
)

// Snapshots are V and A of one mesh at a few times, thinned for drawing.
// With more than two states they are a slice through the first two.
type Snapshots struct {
	Format int    `json:"format"`
	H      Number `json:"h"`
	// Axes are the one or two states drawn.
	Axes []Axis `json:"axes"`
	// Held are the other states, and where the slice holds them.
	Held     Named[Number] `json:"held,omitempty"`
	Controls []string      `json:"controls"`
	// Maximisers names the Controls that maximise.
	Maximisers []string `json:"maximisers,omitempty"`
	// Stationary tells that there is one frame, and no time.
	Stationary bool `json:"stationary,omitempty"`
	// Forward tells that V was given at the first frame. Otherwise it was given at the last.
	Forward bool `json:"forward,omitempty"`
	// Exit, where the problem has exits, is 1 on their nodes and 0 on the others.
	Exit Field `json:"exit,omitempty"`
	// Frames run from the earliest time to the latest.
	Frames []Frame `json:"frames"`
	Path   *Path   `json:"path,omitempty"`
	// Slices, with more than two states, are V in the last frame computed at several values of the third.
	Slices []Snapshots `json:"slices,omitempty"`
}

// Axis is a state and the coordinates of its nodes, ascending. The last gap may be narrower than the rest.
type Axis struct {
	Name  string    `json:"name"`
	Nodes []float64 `json:"nodes"`
}

// Frame is the solution at one time.
type Frame struct {
	Time float64 `json:"time"`
	// Drawn marks the frames for still figures. The slider shows all.
	Drawn bool  `json:"drawn"`
	Value Field `json:"value"`
	// Control has a field for each control.
	Control []Field `json:"control"`
	// Velocity is f(x, A, t) along each of two axes. It is absent on one axis.
	Velocity []Field `json:"velocity,omitempty"`
	// ExactValue and ExactControl are present on one axis, where the study has them.
	ExactValue   Field   `json:"exact_value,omitempty"`
	ExactControl []Field `json:"exact_control,omitempty"`
	// Binding, where V has bounds, is −1 on the nodes where V equals its lower bound, 1 where its upper, and 0 elsewhere.
	Binding Field `json:"binding,omitempty"`
	// AtLeast and AtMost are those bounds. They are present on one axis.
	AtLeast Field `json:"at_least,omitempty"`
	AtMost  Field `json:"at_most,omitempty"`
}

// Path is a trajectory under the computed feedback.
type Path struct {
	Times []float64 `json:"times"`
	// States[i] is the whole state at Times[i]. It jumps where the path crosses a periodic seam.
	States [][]float64 `json:"states"`
	// Cost is what the path cost, and Value is V at its start.
	Cost  Number `json:"cost"`
	Value Number `json:"value"`
	// Exited tells that the path stops at an exit, at a Dirichlet end, or where V rests on a bound.
	Exited bool `json:"exited,omitempty"`
}

// Field has a number for each node of the axes, the last axis running fastest.
// By itself in JSON, and in format 1, it is the base64 of its little-endian bytes.
type Field []float32

// MarshalText encodes the field.
func (f Field) MarshalText() ([]byte, error) {
	raw := make([]byte, 0, 4*len(f))
	for _, value := range f {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(value))
	}
	return base64.StdEncoding.AppendEncode(nil, raw), nil
}

// UnmarshalText decodes the field.
func (f *Field) UnmarshalText(text []byte) error {
	raw, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil {
		return err
	}
	*f = make(Field, len(raw)/4)
	for i := range *f {
		(*f)[i] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:]))
	}
	return nil
}

// validate checks the shapes on which drawing relies.
func (s *Snapshots) validate() error {
	if len(s.Axes) < 1 || len(s.Axes) > 2 || len(s.Frames) == 0 {
		return errors.New("it needs one or two axes and a frame")
	}
	nodes := 1
	for _, axis := range s.Axes {
		for i := 1; i < len(axis.Nodes); i++ {
			if axis.Nodes[i] <= axis.Nodes[i-1] {
				return fmt.Errorf("the nodes of %s do not ascend", axis.Name)
			}
		}
		nodes *= len(axis.Nodes)
	}
	for _, frame := range s.Frames {
		if !frame.fits(nodes, len(s.Axes), len(s.Controls)) {
			return fmt.Errorf("the frame at t = %g does not fit the axes", frame.Time)
		}
	}
	for _, field := range s.fields() {
		if len(*field) != 0 && len(*field) != nodes {
			return errors.New("a field does not fit the axes")
		}
	}
	for _, slice := range s.Slices {
		if len(slice.Axes) != 2 || len(slice.Held) == 0 || !reflect.DeepEqual(slice.Axes, s.Slices[0].Axes) || slice.validate() != nil {
			return errors.New("a slice does not fit the others")
		}
	}
	if s.Path == nil {
		return nil
	}
	for _, state := range s.Path.States {
		if len(state) < len(s.Axes) || len(state) != len(s.Path.States[0]) || len(s.Path.States) != len(s.Path.Times) {
			return errors.New("the path does not fit the axes")
		}
	}
	return nil
}

func (f Frame) fits(nodes, axes, controls int) bool {
	whole := func(fields []Field, count int) bool {
		for _, field := range fields {
			if len(field) != nodes {
				return false
			}
		}
		return len(fields) == count
	}
	return nodes > 0 && len(f.Value) == nodes && whole(f.Control, controls) &&
		(len(f.Velocity) == 0 || whole(f.Velocity, axes)) &&
		(len(f.ExactControl) == 0 || whole(f.ExactControl, controls))
}

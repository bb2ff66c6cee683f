package record

import (
	"encoding/json"
	"slices"

	"github.com/convstudy/convstudy/internal/packed"
)

// packedFormat is the version of a file of snapshots whose fields are packed. Format 1 has each field in its place.
const packedFormat = 2

type plainSnapshots Snapshots

// packedSnapshots has every field empty, and their numbers in Packed.
type packedSnapshots struct {
	plainSnapshots
	Packed []byte `json:"packed"`
}

// fields lists every field in the order in which they are packed. A new one needs a new format.
func (s *Snapshots) fields() []*Field {
	all := []*Field{&s.Exit}
	for i := range s.Frames {
		f := &s.Frames[i]
		all = append(all, &f.Value, &f.ExactValue, &f.AtLeast, &f.AtMost, &f.Binding)
		for _, group := range [][]Field{f.Control, f.Velocity, f.ExactControl} {
			for j := range group {
				all = append(all, &group[j])
			}
		}
	}
	return all
}

func (s *Snapshots) rowLength() int {
	if len(s.Axes) < 2 {
		return 1
	}
	return max(1, len(s.Axes[1].Nodes))
}

// MarshalJSON writes format 2.
func (s Snapshots) MarshalJSON() ([]byte, error) {
	s.Format, s.Frames = packedFormat, slices.Clone(s.Frames)
	for i := range s.Frames {
		f := &s.Frames[i]
		f.Control, f.Velocity, f.ExactControl = slices.Clone(f.Control), slices.Clone(f.Velocity), slices.Clone(f.ExactControl)
	}
	var numbers [][]float32
	for _, field := range s.fields() {
		numbers, *field = append(numbers, *field), nil
	}
	return json.Marshal(packedSnapshots{plainSnapshots(s), packed.Pack(numbers, s.rowLength())})
}

// UnmarshalJSON reads format 1 or 2.
func (s *Snapshots) UnmarshalJSON(data []byte) error {
	var file packedSnapshots
	err := json.Unmarshal(data, &file)
	if *s = Snapshots(file.plainSnapshots); err != nil || s.Format != packedFormat {
		return err
	}
	s.Format = Format
	fields := s.fields()
	numbers, err := packed.Unpack(file.Packed, len(fields), s.rowLength())
	for i := range numbers {
		*fields[i] = numbers[i]
	}
	return err
}

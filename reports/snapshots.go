package reports

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
)

// encodeSnapshots gives the bytes of json.Marshal in a third of its time, most of which goes on
// searching megabytes of base64 for characters to escape. It marshals stand-ins and splices the fields in.
func encodeSnapshots(s *record.Snapshots) ([]byte, error) {
	standIn := record.Field{math.MaxFloat32, math.Pi, math.E}
	var fields []record.Field
	size := 0
	hollow := func(group ...record.Field) []record.Field {
		group = slices.Clone(group)
		for i, field := range group {
			if len(field) > 0 {
				fields, group[i] = append(fields, field), standIn
				size += base64.StdEncoding.EncodedLen(4 * len(field))
			}
		}
		return group
	}
	skeleton := *s
	skeleton.Frames = slices.Clone(s.Frames)
	for i := range skeleton.Frames {
		f := &skeleton.Frames[i] // in the order of the JSON
		f.Value, f.Control, f.Velocity = hollow(f.Value)[0], hollow(f.Control...), hollow(f.Velocity...)
		f.ExactValue, f.ExactControl = hollow(f.ExactValue)[0], hollow(f.ExactControl...)
	}
	text, err := json.Marshal(skeleton)
	if err != nil {
		return nil, err
	}
	mark, _ := standIn.MarshalText()
	between := bytes.Split(text, mark)
	if len(between) != len(fields)+1 {
		return json.Marshal(s) // a name looks like the stand-in
	}
	out := append(make([]byte, 0, len(text)+size), between[0]...)
	for i, field := range fields {
		encoded, _ := field.MarshalText()
		out = append(append(out, encoded...), between[i+1]...)
	}
	return out, nil
}

package snapshot

import (
	"encoding/gob"
	"encoding/json"
	"io"

	"github.com/convstudy/convstudy/record"
)

// Recording is what a Recorder has recorded.
type Recording struct {
	Taken     int
	Snapshots *record.Snapshots
	// Outflow is set only in format 1, where it has a warning, or "", for each state.
	Outflow []string
	Whole   []Level
}

// Level is the solution on every node at one time.
type Level struct {
	Time float64
	V    []float64
	A    [][]float64
}

// saved is a Recording without the numbers of its whole levels, which follow it.
// It is written in gob, so a field is never renamed or given another type.
type saved struct {
	Taken   int
	Outflow []string
	Whole   []Level
	// Packed is the snapshots in JSON, which packs their fields.
	Packed []byte
	// Snapshots is set in format 1 only. Its frames are empty, and follow it one by one.
	Snapshots *record.Snapshots
}

// Write encodes each whole level by itself, since gob holds a message in memory several times over.
func Write(out io.Writer, recordings []*Recording) (err error) {
	encoder := gob.NewEncoder(out)
	for _, r := range recordings {
		head := saved{Taken: r.Taken, Outflow: r.Outflow, Whole: make([]Level, len(r.Whole))}
		if r.Snapshots != nil {
			if head.Packed, err = json.Marshal(r.Snapshots); err != nil {
				return err
			}
		}
		if err := encoder.Encode(head); err != nil {
			return err
		}
		for _, level := range r.Whole {
			if err := encoder.Encode(level); err != nil {
				return err
			}
		}
	}
	return nil
}

// Read restores what Write wrote, also in format 1.
func Read(in io.Reader, recordings []*Recording) error {
	decoder := gob.NewDecoder(in)
	for _, r := range recordings {
		var head saved
		err := decoder.Decode(&head)
		*r = Recording{Taken: head.Taken, Snapshots: head.Snapshots, Outflow: head.Outflow, Whole: head.Whole}
		for i := 0; err == nil && r.Snapshots != nil && i < len(r.Snapshots.Frames); i++ {
			err = decoder.Decode(&r.Snapshots.Frames[i])
		}
		if err == nil && head.Packed != nil {
			err = json.Unmarshal(head.Packed, &r.Snapshots)
		}
		for i := 0; err == nil && i < len(r.Whole); i++ {
			err = decoder.Decode(&r.Whole[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

package snapshot

import (
	"encoding/gob"
	"io"

	"github.com/convstudy/convstudy/record"
)

// Recording is what a Recorder has recorded. It is saved in gob, so a field is never renamed or given another type.
type Recording struct {
	Taken     int
	Snapshots *record.Snapshots
	// Outflow has a warning, or "", for each state.
	Outflow []string
	Whole   []Level
}

// Level is the solution on every node at one time.
type Level struct {
	Time float64
	V    []float64
	A    [][]float64
}

// Write encodes each frame and level by itself, since gob holds a whole message in memory, several times over.
func Write(out io.Writer, recordings []*Recording) error {
	encoder := gob.NewEncoder(out)
	for _, r := range recordings {
		shell := *r
		if shell.Whole = make([]Level, len(r.Whole)); r.Snapshots != nil {
			shell.Snapshots = new(*r.Snapshots)
			shell.Snapshots.Frames = make([]record.Frame, len(r.Snapshots.Frames))
		}
		if err := encoder.Encode(shell); err != nil {
			return err
		}
		if err := r.eachPart(encoder.Encode); err != nil {
			return err
		}
	}
	return nil
}

// Read restores what Write wrote.
func Read(in io.Reader, recordings []*Recording) error {
	decoder := gob.NewDecoder(in)
	for _, r := range recordings {
		*r = Recording{}
		if err := decoder.Decode(r); err != nil {
			return err
		}
		if err := r.eachPart(decoder.Decode); err != nil {
			return err
		}
	}
	return nil
}

func (r *Recording) eachPart(transfer func(any) error) (err error) {
	for i := 0; err == nil && r.Snapshots != nil && i < len(r.Snapshots.Frames); i++ {
		err = transfer(&r.Snapshots.Frames[i])
	}
	for i := 0; err == nil && i < len(r.Whole); i++ {
		err = transfer(&r.Whole[i])
	}
	return err
}

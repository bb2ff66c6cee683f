package studies

import (
	"encoding/gob"
	"io"

	"github.com/convstudy/convstudy/record"
)

// A film is what a camera has recorded. It is saved in gob, like an outcome.
type film struct {
	Taken     int
	Snapshots *record.Snapshots
	// Outflow has a warning, or "", for each state.
	Outflow []string
	Whole   []Level
}

// writeFilms encodes each frame and level by itself, since gob holds a whole message in memory, several times over.
func writeFilms(out io.Writer, films []*film) error {
	encoder := gob.NewEncoder(out)
	for _, f := range films {
		shell := *f
		if shell.Whole = make([]Level, len(f.Whole)); f.Snapshots != nil {
			shell.Snapshots = new(*f.Snapshots)
			shell.Snapshots.Frames = make([]record.Frame, len(f.Snapshots.Frames))
		}
		if err := encoder.Encode(shell); err != nil {
			return err
		}
		if err := f.eachPart(encoder.Encode); err != nil {
			return err
		}
	}
	return nil
}

func readFilms(in io.Reader, films []*film) error {
	decoder := gob.NewDecoder(in)
	for _, f := range films {
		*f = film{}
		if err := decoder.Decode(f); err != nil {
			return err
		}
		if err := f.eachPart(decoder.Decode); err != nil {
			return err
		}
	}
	return nil
}

func (f *film) eachPart(transfer func(any) error) (err error) {
	for i := 0; err == nil && f.Snapshots != nil && i < len(f.Snapshots.Frames); i++ {
		err = transfer(&f.Snapshots.Frames[i])
	}
	for i := 0; err == nil && i < len(f.Whole); i++ {
		err = transfer(&f.Whole[i])
	}
	return err
}

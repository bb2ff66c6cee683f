package work

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/snapshot"
)

// Outcome is what a job saves, in gob. Fields may be added, and never renamed or given another type.
type Outcome struct {
	Meshes []Measured
	Path   *solver.Path
}

// Measured is the outcome on one mesh.
type Measured struct {
	// Numbers are the errors.
	Numbers            []float64
	Seconds, ValueMean float64
	// Largest is the SizeOfValue of snapshots that have been dropped.
	Largest  float64
	Warnings []solver.Warning
	// Failure is set if this mesh's scheme failed while others of the job did not.
	Failure string

	err       error
	recording snapshot.Recording
}

// Err is the Failure, with its cause if that is still known.
func (m *Measured) Err() error {
	if m.err == nil && m.Failure != "" {
		return errors.New(m.Failure)
	}
	return m.err
}

// Recording has the mesh's snapshots, unless they have been dropped.
func (m *Measured) Recording() snapshot.Recording { return m.recording }

// SizeOfValue is the largest |V| that was recorded, apart from values far above the rest, such as those of a wall.
func (m *Measured) SizeOfValue() float64 {
	var sizes []float64
	for i := 0; m.recording.Snapshots != nil && i < len(m.recording.Snapshots.Frames); i++ {
		values := m.recording.Snapshots.Frames[i].Value
		for j := 0; j < len(values); j += 1 + 2*(len(values)/2000) {
			if size := math.Abs(float64(values[j])); size > 0 && !math.IsInf(size, 0) {
				sizes = append(sizes, size)
			}
		}
	}
	if len(sizes) == 0 {
		return m.Largest
	}
	slices.Sort(sizes)
	return min(sizes[len(sizes)-1], 1e3*sizes[len(sizes)/4])
}

func (m *Measured) dropSnapshots() { m.Largest, m.recording.Snapshots = m.SizeOfValue(), nil }

func (o *Outcome) recordings() (all []*snapshot.Recording) {
	for i := range o.Meshes {
		all = append(all, &o.Meshes[i].recording)
	}
	return all
}

// Save writes the outcome.
func (o *Outcome) Save(out io.Writer) error {
	if err := gob.NewEncoder(out).Encode(o); err != nil {
		return err
	}
	return snapshot.Write(out, o.recordings())
}

// Restore reads what Save wrote.
func (o *Outcome) Restore(in io.Reader) error {
	*o = Outcome{}
	shared := bufio.NewReader(in) // or the first decoder would read ahead into the recordings
	if err := gob.NewDecoder(shared).Decode(o); err != nil {
		return err
	}
	err := snapshot.Read(shared, o.recordings())
	for i, m := range o.Meshes {
		// Format 1 kept the one warning of its solver with the snapshots.
		if at := slices.IndexFunc(m.recording.Outflow, func(text string) bool { return text != "" }); at >= 0 && m.Warnings == nil {
			cause, cure, _ := strings.Cut(m.recording.Outflow[at], "; ")
			o.Meshes[i].Warnings = []solver.Warning{{Name: warning.Outflow, Cause: cause, Cure: cure}}
		}
	}
	return err
}

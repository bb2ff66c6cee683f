package record

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/convstudy/convstudy/internal/textfile"
)

const maxFileBytes = 256 << 20

// Read reads a results.json, without its snapshots.
func Read(path string) (*Run, error) {
	run := &Run{Seconds: None(), TargetError: None()}
	if err := readVersioned(path, Format, run); err != nil {
		return nil, err
	}
	for _, study := range run.Studies {
		if err := study.validate(); err != nil {
			return nil, fmt.Errorf("%s: study %q is damaged: %w; run it again", path, study.Name, err)
		}
	}
	return run, nil
}

// ReadSnapshots loads the study's snapshots, if it has any, from the folder of its results.json.
func (s *Study) ReadSnapshots(dir string) error {
	if s.SnapshotFile == "" {
		return nil
	}
	name := filepath.FromSlash(s.SnapshotFile)
	if !filepath.IsLocal(name) {
		return fmt.Errorf("the snapshots of %s, %q, lie outside %s", s.Name, s.SnapshotFile, dir)
	}
	path, snapshots := filepath.Join(dir, name), &Snapshots{}
	if err := readVersioned(path, packedFormat, snapshots); err != nil {
		return err
	}
	if err := snapshots.validate(); err != nil {
		return fmt.Errorf("%s is damaged: %w; run the study again", path, err)
	}
	s.Snapshots = snapshots
	return nil
}

// WriteJSON writes the run as results.json has it.
func (r *Run) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

func readVersioned[T Run | Snapshots](path string, latest int, into *T) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s is a folder; name the JSON file in it", path)
	}
	text, err := textfile.ReadFile(path, maxFileBytes)
	if err != nil {
		return err
	}
	var head struct{ Format int }
	if err = json.Unmarshal([]byte(text.Content), &head); err == nil {
		switch {
		case head.Format > latest:
			return fmt.Errorf("%s has format %d, and this convstudy reads up to %d; upgrade convstudy", path, head.Format, latest)
		case head.Format < 1:
			return fmt.Errorf(`%s has no "format" field; give a file that convstudy wrote`, path)
		}
		err = json.Unmarshal([]byte(text.Content), into)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		path += fmt.Sprint(":", 1+strings.Count(text.Content[:syntax.Offset], "\n"))
	}
	if err != nil {
		return fmt.Errorf("%s: %w; give an unedited file that convstudy wrote", path, err)
	}
	return nil
}

func (s *Study) validate() error {
	rows := len(s.H)
	if len(s.Meshes) != 0 && len(s.Meshes) != rows {
		return fmt.Errorf("it has %d meshes for %d values of h", len(s.Meshes), rows)
	}
	for _, m := range s.ErrorMaps {
		if err := m.validate(); err != nil {
			return err
		}
	}
	for _, columns := range []Named[[]Number]{s.Errors, s.Values} {
		for _, column := range columns {
			if len(column.Value) != rows {
				return fmt.Errorf("%s has %d rows for %d values of h", column.Name, len(column.Value), rows)
			}
		}
	}
	return nil
}

// UnmarshalJSON reads a study. A figure that the file leaves out does not exist.
func (s *Study) UnmarshalJSON(data []byte) error {
	type plain Study
	*s = Study{ReferenceH: None()}
	return json.Unmarshal(data, (*plain)(s))
}

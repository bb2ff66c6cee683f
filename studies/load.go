package studies

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/examples"
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/internal/textfile"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
	"github.com/convstudy/convstudy/studies/internal/work"
)

const (
	maxFileBytes   = 1 << 20
	maxSweepValues = 1000
	// fullyDrawnSweep is the most values of a sweep that all keep their snapshots.
	fullyDrawnSweep = 5
	extension       = ".toml"
)

//go:embed catalogue/*.toml
var catalogue embed.FS

//go:embed template.toml
var template string

// Catalogue names the built-in studies: the paper's three experiments, then the companions that explain their rates.
func Catalogue() []string {
	return []string{"lqr", "sparse", "obstacle", "sparse-exact", "sparse-open", "obstacle-open"}
}

// Load reads a study file by its path, or a built-in study or example by its name.
func Load(nameOrPath string) (*Study, error) {
	source, err := find(nameOrPath)
	if err != nil {
		return nil, &InputError{Err: err}
	}
	return read(source)
}

// find prefers the catalogue to a file, and a file to an example.
func find(path string) (studyfile.Source, error) {
	source := studyfile.Source{Name: path, File: path}
	if slices.Contains(Catalogue(), path) {
		text, err := catalogue.ReadFile("catalogue/" + path + extension)
		source.Text = string(text)
		return source, err
	}
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		_, withExtension := os.Stat(path + extension)
		switch example, found := examples.Find(path); {
		case withExtension == nil:
			path += extension
		case found:
			source.Text = example.Text
			source.Dir, err = example.Dir()
			return source, err
		case errors.Is(err, fs.ErrNotExist):
			known := slices.Concat(Catalogue(), examples.Names(), filesBeside(path))
			cure := "check the path, or take a name from 'convstudy list', such as lqr"
			if suggest.Nearest(path, known) != "" {
				cure = suggest.For(path, known)
			}
			return source, fmt.Errorf("%q is neither a file nor a built-in study; %s", path, cure)
		}
	}
	text, err := textfile.ReadFile(path, maxFileBytes)
	if err != nil {
		return source, err
	}
	name := filepath.Base(path)
	if ending := filepath.Ext(name); strings.EqualFold(ending, extension) && name != ending {
		name = strings.TrimSuffix(name, ending)
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	return studyfile.Source{Name: name, File: path, Dir: dir, Text: text.Content, Legacy: text.Legacy}, err
}

func read(source studyfile.Source) (*Study, error) {
	f, err := studyfile.Read(source)
	if err != nil {
		return nil, err
	}
	s := &Study{
		Name: source.Name, Title: f.Title, Description: f.Description, Problem: f.Problem, Scheme: f.Scheme, Errors: f.Errors,
		Meshes: Meshes(f.Meshes), Reference: Reference(f.Reference), Plot: Plot(f.Plot), Measure: f.Measure, Allow: f.Allow, file: *f,
	}
	for _, want := range f.Expect {
		s.Expect = append(s.Expect, Expectation(want))
	}
	s.problemKey, _ = work.KeyOf(s.Problem)
	return s, nil
}

func filesBeside(path string) (files []string) {
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == extension {
			files = append(files, filepath.Join(filepath.Dir(path), entry.Name()))
		}
	}
	return files
}

// Template returns a commented study file that runs as it stands: a copy of the given study's file, or with nil a small example.
func Template(from *Study) string {
	if from == nil {
		return template
	}
	return fmt.Sprintf(`# A copy of the study %q. It runs as it stands: change it a little at a time.
# Its checks and any exact solution hold only for the problem that they were written for.
%s`, from.Name, from.file.Source.Text)
}

// Parameters lists the names under the file's [let].
func (s *Study) Parameters() (names []string) {
	for _, parameter := range s.file.Parameters {
		names = append(names, parameter.Label)
	}
	return names
}

// With reads the study's text again, with one name of its [let] set to a number or formula.
// Of the changes made to the study since Load, only its Method is kept.
func (s *Study) With(name, value string) (*Study, error) {
	name = formula.Normalise(name)
	if !slices.Contains(s.Parameters(), name) {
		return nil, s.place(studyfile.LetKey.Errorf("there is no parameter %q to set; %s", name, suggest.For(name, s.Parameters())))
	}
	changed := s.file.Source
	changed.Set = slices.DeleteFunc(slices.Clone(changed.Set), func(set studyfile.Assignment) bool { return set.Name == name })
	changed.Set = append(changed.Set, studyfile.Assignment{Name: name, Value: strings.TrimSpace(value)})
	with, err := read(changed)
	if err == nil {
		with.Method = s.Method
	}
	return with, err
}

// Sweep returns the study With each of some values of a parameter. A report sets their orders side by side.
// Of more than five values, only the first, the middle and the last keep snapshots.
func (s *Study) Sweep(name string, values []string) ([]*Study, error) {
	if len(values) == 0 || len(values) > maxSweepValues {
		return nil, inputError("the sweep of %s has %d values; give 1 to %d", name, len(values), maxSweepValues)
	}
	if slices.ContainsFunc(s.file.Source.Set, func(set studyfile.Assignment) bool { return set.Name == name }) {
		return nil, inputError("%s is both set and swept; keep one of the two", name)
	}
	var swept []*Study
	for i, text := range values {
		value, err := formula.Parse(text, formula.Names{})
		if err != nil || !record.Number(value.Value).Exists() {
			return nil, inputError("the sweep of %s has the value %q; give numbers such as 0.5 or pi/4, separated by commas", name, text)
		}
		if slices.ContainsFunc(swept, func(other *Study) bool { return float64(other.sweep.Value) == value.Value }) {
			return nil, inputError("the sweep of %s has the value %g twice; remove one", name, value.Value)
		}
		one, err := s.With(name, text)
		if err != nil {
			return nil, err
		}
		one.Name = fmt.Sprintf("%s[%s=%g]", s.Name, name, value.Value)
		one.sweep = &record.Sweep{Study: s.Name, Parameter: name, Value: record.Number(value.Value)}
		one.undrawn = len(values) > fullyDrawnSweep && i != 0 && i != len(values)/2 && i != len(values)-1
		swept = append(swept, one)
	}
	return swept, nil
}

func inputError(format string, args ...any) error {
	return &InputError{Err: fmt.Errorf(format, args...)}
}

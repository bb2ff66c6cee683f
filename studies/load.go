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

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/internal/textfile"
	"github.com/convstudy/convstudy/record"
)

const (
	maxFileBytes   = 1 << 20
	maxSweepValues = 1000
	extension      = ".toml"
)

//go:embed catalogue/*.toml
var catalogue embed.FS

//go:embed template.toml
var template string

// Catalogue names the built-in studies: the paper's three experiments, then the companions that explain their rates.
func Catalogue() []string {
	return []string{"lqr", "sparse", "obstacle", "sparse-exact", "sparse-open", "obstacle-open"}
}

// A source is all that it takes to read a study again, in this process or another.
type source struct {
	Name, File, Dir, Text string
	Legacy                bool
	Set                   []assignment
}

type assignment struct{ Name, Value string }

// Load reads a built-in study by its name, or a study file by its path.
func Load(nameOrPath string) (*Study, error) {
	if slices.Contains(Catalogue(), nameOrPath) {
		text, err := catalogue.ReadFile("catalogue/" + nameOrPath + extension)
		if err != nil {
			return nil, err
		}
		return source{Name: nameOrPath, File: nameOrPath, Text: string(text)}.read()
	}
	path := nameOrPath
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		if _, withExtension := os.Stat(path + extension); withExtension == nil {
			path += extension
		} else if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%q is neither a file nor a built-in study; %s", path, suggest.For(path, append(Catalogue(), filesBeside(path)...)))
		}
	}
	text, err := textfile.ReadFile(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	name := filepath.Base(path)
	if ending := filepath.Ext(name); strings.EqualFold(ending, extension) && name != ending {
		name = strings.TrimSuffix(name, ending)
	}
	return source{Name: name, File: path, Dir: dir, Text: text.Content, Legacy: text.Legacy}.read()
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
# [[state]] and [[control]] give the ranges and the dynamics f, and [cost] the running cost g and v at the horizon.
# [mesh] lists the meshes, [reference] is what they are measured against, and each [[expect]] checks an order.
# Checks and an exact solution hold only for the problem that they were written for.
%s`, from.Name, from.source.Text)
}

// Parameters lists the names under the file's [let].
func (s *Study) Parameters() (names []string) {
	for _, parameter := range s.parameters {
		names = append(names, parameter.Label)
	}
	return names
}

// With reads the study's text again, with one name of its [let] set to a number or formula.
func (s *Study) With(name, value string) (*Study, error) {
	name = formula.Normalise(name)
	if !slices.Contains(s.Parameters(), name) {
		return nil, s.fault("let", fmt.Errorf("there is no parameter %q to set; %s", name, suggest.For(name, s.Parameters())))
	}
	changed := s.source
	changed.Set = slices.DeleteFunc(slices.Clone(changed.Set), func(set assignment) bool { return set.Name == name })
	changed.Set = append(changed.Set, assignment{name, strings.TrimSpace(value)})
	return changed.read()
}

// Sweep returns the study With each of some values of a parameter. A report sets their orders side by side.
func (s *Study) Sweep(name string, values []string) ([]*Study, error) {
	if len(values) == 0 || len(values) > maxSweepValues {
		return nil, fmt.Errorf("the sweep of %s has %d values; give 1 to %d", name, len(values), maxSweepValues)
	}
	if slices.ContainsFunc(s.source.Set, func(set assignment) bool { return set.Name == name }) {
		return nil, fmt.Errorf("%s is both set and swept; keep one of the two", name)
	}
	var swept []*Study
	for _, text := range values {
		value, err := formula.Parse(text, formula.Names{})
		if err != nil || !record.Number(value.Value).Exists() {
			return nil, fmt.Errorf("the sweep of %s has the value %q; give numbers such as 0.5 or pi/4, separated by commas", name, text)
		}
		if slices.ContainsFunc(swept, func(other *Study) bool { return float64(other.sweep.Value) == value.Value }) {
			return nil, fmt.Errorf("the sweep of %s has the value %g twice; remove one", name, value.Value)
		}
		one, err := s.With(name, text)
		if err != nil {
			return nil, err
		}
		one.Name = fmt.Sprintf("%s[%s=%g]", s.Name, name, value.Value)
		one.sweep = &record.Sweep{Study: s.Name, Parameter: name, Value: record.Number(value.Value)}
		swept = append(swept, one)
	}
	return swept, nil
}

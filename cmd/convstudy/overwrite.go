package main

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/reports"
)

// A namedFile is one that the command line names, and the flag that does.
type namedFile struct{ flag, path string }

// checkOverwrites refuses a command line on which an output would take the place of an input or of another output.
func (o *output) checkOverwrites(u use) error {
	unnamed := func(f namedFile) bool { return f.path == "" }
	inputs := []namedFile{{"--baseline", o.checks.Baseline}}
	for _, input := range u.inputs {
		inputs = append(inputs, namedFile{"the input", input}, namedFile{"the input", input + ".toml"})
	}
	inputs = slices.DeleteFunc(inputs, func(f namedFile) bool {
		info, err := os.Stat(f.path)
		return err != nil || info.IsDir() // a built-in study, or standard input
	})
	outputs := slices.DeleteFunc([]namedFile{{"--save", u.save}, {"--junit", o.JUnit}}, unnamed)
	folder := newReportFolder(o.Out, o.options.Formats, u.inputs)

	for _, input := range inputs {
		if folder.replaces(input.path) {
			return fmt.Errorf("%s: this run would replace %s; copy it out of %s, or give --out another folder", input.flag, input.path, o.Out)
		}
	}
	for i, output := range outputs {
		for _, other := range slices.Concat(inputs, outputs[:i]) {
			if overlap(output.path, other.path) {
				return fmt.Errorf("%s %s would replace %s %s; name another file", output.flag, output.path, other.flag, other.path)
			}
		}
		if folder.replaces(output.path) || folder.reported(output.path) || folder.needsFolderAt(output.path) {
			return fmt.Errorf("%s %s would take the place of what convstudy keeps in %s; name another file", output.flag, output.path, o.Out)
		}
		if err := checkWritable(output); err != nil {
			return err
		}
	}
	if o.JUnit == "" {
		return nil
	}
	return checkJUnit(o.JUnit)
}

// checkWritable refuses a path that cannot become a file of its own.
func checkWritable(f namedFile) error {
	info, err := os.Stat(f.path)
	switch {
	case err == nil && info.IsDir() || os.IsPathSeparator(f.path[len(f.path)-1]):
		return fmt.Errorf("%s: %s is a folder; name a file", f.flag, f.path)
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("%s: %s is a device or a pipe; name a file", f.flag, f.path)
	case err == nil && (isStream(info, os.Stdout) || isStream(info, os.Stderr)):
		return fmt.Errorf("%s: %s is also where this run prints; name another file", f.flag, f.path)
	}
	for parent := filepath.Dir(resolve(f.path)); parent != filepath.Dir(parent); parent = filepath.Dir(parent) {
		if info, err := os.Stat(parent); err == nil && !info.IsDir() {
			return fmt.Errorf("%s: %s is a file, so nothing can be written in it; name another", f.flag, parent)
		}
	}
	return nil
}

func isStream(file os.FileInfo, stream *os.File) bool {
	info, err := stream.Stat()
	return err == nil && os.SameFile(file, info)
}

// checkJUnit refuses to replace anything but an earlier JUnit file, or an empty one.
func checkJUnit(path string) error {
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("--junit: %w; name another file", err)
	}
	defer func() { _ = file.Close() }()
	if !isJUnit(file) {
		return fmt.Errorf("--junit: %s exists and is not a JUnit file, so it is left as it is; name another file, or remove it", path)
	}
	return nil
}

func isJUnit(content io.Reader) bool {
	decoder := xml.NewDecoder(io.LimitReader(content, 1<<16))
	decoder.CharsetReader = func(_ string, raw io.Reader) (io.Reader, error) { return raw, nil } // only a tag's name is wanted
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return false
		}
		switch token := token.(type) {
		case xml.StartElement:
			return token.Name.Local == "testsuites" || token.Name.Local == "testsuite"
		case xml.CharData:
			if strings.Trim(string(token), " \t\r\n\ufeff") != "" {
				return false
			}
		}
	}
}

// resolve returns the absolute path that a write would reach, through links whose targets need not exist yet.
func resolve(name string) string {
	const maxLinks = 40
	if !filepath.IsAbs(name) {
		here, _ := os.Getwd()
		name = here + string(filepath.Separator) + name // Join would cancel .. against a link
	}
	for range maxLinks {
		if real, err := filepath.EvalSymlinks(name); err == nil {
			return real
		}
		parent, base := filepath.Split(strings.TrimRight(name, "/"+string(filepath.Separator)))
		if base == "" {
			break
		}
		parent = resolve(parent)
		target, err := os.Readlink(filepath.Join(parent, base))
		if err != nil {
			return filepath.Join(parent, base)
		}
		if name = target; !filepath.IsAbs(target) {
			name = parent + string(filepath.Separator) + target
		}
	}
	return name
}

// below returns the path of name from dir, with forward slashes, if it is dir or lies in it.
// Case is ignored, as some file systems do.
func below(dir, name string) (relative string, inside bool) {
	relative, err := filepath.Rel(strings.ToLower(resolve(dir)), strings.ToLower(resolve(name)))
	return filepath.ToSlash(relative), err == nil && filepath.IsLocal(relative)
}

// overlap tells whether two paths are one file, or one would have to be the other's folder.
func overlap(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	if err == nil && otherErr == nil {
		return os.SameFile(first, second)
	}
	_, aInB := below(b, a)
	_, bInA := below(a, b)
	return aInB || bInA
}

// A reportFolder knows which paths of the output folder a run may write or clear. The names of its figures and
// tables are known only afterwards, so within a study's folder it goes by their endings.
type reportFolder struct {
	dir     string
	earlier map[string]bool
	endings []string
	studies []string
}

func newReportFolder(dir string, formats []reports.Format, inputs []string) reportFolder {
	f := reportFolder{dir: filepath.Clean(dir), earlier: map[string]bool{}, endings: []string{".png"}}
	for name := range store.Reported(dir) {
		f.earlier[strings.ToLower(name)] = true
	}
	for _, format := range formats {
		f.endings = append(f.endings, "."+strings.Replace(string(format), "latex", "tex", 1))
	}
	for _, input := range inputs {
		if input == "-" {
			input = "table"
		}
		f.studies = append(f.studies, lettersOf(strings.TrimSuffix(filepath.Base(input), filepath.Ext(input))))
	}
	return f
}

// lettersOf leaves what a study's name and its folder's have in common.
func lettersOf(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-")
}

// ofAStudy allows for the names of a sweep's values and a table's series, which start with the input's.
func (f reportFolder) ofAStudy(folder string) bool {
	return slices.ContainsFunc(f.studies, func(study string) bool { return strings.HasPrefix(lettersOf(folder)+"-", study+"-") })
}

func (f reportFolder) reported(name string) bool {
	relative, inside := below(f.dir, name)
	return inside && f.earlier[relative]
}

func (f reportFolder) replaces(name string) bool {
	relative, inside := below(f.dir, name)
	parts, ending := strings.Split(relative, "/"), path.Ext(relative)
	written := slices.Contains(f.endings, ending)
	switch {
	case !inside:
		return false
	case parts[0] == store.PrivateFolder:
		return true
	case len(parts) == 1:
		return f.earlier[relative] || slices.Contains([]string{"results.json", "report.md", "index.html"}, relative) ||
			written && (ending == ".png" || slices.Contains([]string{"orders", "paper"}, strings.TrimSuffix(relative, ending)))
	case len(parts) == 2:
		return f.ofAStudy(parts[0]) && (f.earlier[relative] || written || strings.HasSuffix(relative, "snapshots.json"))
	}
	return parts[0] == store.RunsFolder && f.ofAStudy(parts[1])
}

// needsFolderAt tells whether name is the output folder, lies above it, or would stand where a folder goes in it.
func (f reportFolder) needsFolderAt(name string) bool {
	_, above := below(name, f.dir)
	relative, inside := below(f.dir, name)
	return above || inside && (relative == store.RunsFolder || slices.Contains(f.studies, lettersOf(relative)))
}

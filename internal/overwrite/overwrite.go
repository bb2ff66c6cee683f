// Package overwrite finds, before any work, the outputs of a command that would replace a file that the user needs.
package overwrite

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/convstudy/convstudy/reports"
)

// Files are what one command reads and writes, as its command line names them. Only Out must be set.
type Files struct {
	// Inputs are the studies or the table.
	Inputs   []string
	Baseline string

	// Out is the output folder, and Formats are the further ones that are written there.
	Out         string
	Formats     []reports.Format
	Save, JUnit string
}

// A namedFile is one that the command line names, and the flag that does.
type namedFile struct{ flag, path string }

// Check refuses an output that would take the place of an input or of another output.
func (f Files) Check() error {
	unnamed := func(file namedFile) bool { return file.path == "" }
	inputs := []namedFile{{"--baseline", f.Baseline}}
	for _, input := range f.Inputs {
		inputs = append(inputs, namedFile{"the input", input}, namedFile{"the input", input + ".toml"})
	}
	inputs = slices.DeleteFunc(inputs, func(file namedFile) bool {
		info, err := os.Stat(file.path)
		return err != nil || info.IsDir() // a built-in study, or standard input
	})
	outputs := slices.DeleteFunc([]namedFile{{"--save", f.Save}, {"--junit", f.JUnit}}, unnamed)
	folder := newReportFolder(f.Out, f.Formats, f.Inputs)

	for _, input := range inputs {
		if folder.replaces(input.path) {
			return fmt.Errorf("%s: this run would replace %s; copy it out of %s, or give --out another folder", input.flag, input.path, f.Out)
		}
	}
	for i, output := range outputs {
		for _, other := range slices.Concat(inputs, outputs[:i]) {
			if overlap(output.path, other.path) {
				return fmt.Errorf("%s %s would replace %s %s; name another file", output.flag, output.path, other.flag, other.path)
			}
		}
		if folder.replaces(output.path) || folder.reported(output.path) || folder.needsFolderAt(output.path) {
			return fmt.Errorf("%s %s would take the place of what convstudy keeps in %s; name another file", output.flag, output.path, f.Out)
		}
		if err := checkWritable(output); err != nil {
			return err
		}
	}
	if f.JUnit == "" {
		return nil
	}
	return CheckJUnit(f.JUnit)
}

// checkWritable refuses a path that cannot become a file of its own.
func checkWritable(f namedFile) error {
	info, err := os.Stat(f.path)
	switch {
	case err == nil && info.IsDir() || os.IsPathSeparator(f.path[len(f.path)-1]):
		return fmt.Errorf("%s: %s is a folder; name a file", f.flag, f.path)
	case errors.Is(err, syscall.ELOOP):
		return fmt.Errorf("%s: %s is a link that leads back to itself; name another file", f.flag, f.path)
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("%s: %s is a device or a pipe; name a file", f.flag, f.path)
	case err == nil && (isStream(info, os.Stdout) || isStream(info, os.Stderr)):
		return fmt.Errorf("%s: %s is also where this run prints; name another file", f.flag, f.path)
	}
	for parent := filepath.Dir(Resolve(f.path)); parent != filepath.Dir(parent); parent = filepath.Dir(parent) {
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

// CheckJUnit refuses to replace anything but an earlier JUnit file, or an empty one.
func CheckJUnit(path string) error {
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

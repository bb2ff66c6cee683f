package command

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxTemplate bounds the size of one template.
const maxTemplate = 64 << 20

// Template is an input file that each run gets a copy of, with its placeholders filled.
type Template struct {
	// Name is its path from the study's folder, and that of its copy from the run's.
	Name string
	// Braced lists the names that stand in braces in it.
	Braced []string `key:"-"`
}

// ReadTemplate checks a template in dir, and finds the names in it.
func ReadTemplate(dir, name string) (Template, error) {
	content, _, err := readTemplate(dir, name)
	if err != nil || isBinary(content) {
		return Template{Name: name}, err
	}
	return Template{name, bracedNames(string(content))}, nil
}

func isBinary(content []byte) bool { return bytes.IndexByte(content, 0) >= 0 }

func readTemplate(dir, name string) (content []byte, mode fs.FileMode, err error) {
	if !filepath.IsLocal(name) || namesMesh(name) || strings.Contains(name, "{here}") {
		return nil, 0, fmt.Errorf(`%q is not a plain path in or below the study file's folder; write one such as "input.json"`, name)
	}
	path := filepath.Join(dir, name)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, fmt.Errorf("there is no template %s; give its path from the study file's folder", path)
	case err != nil:
		return nil, 0, err
	case !info.Mode().IsRegular():
		return nil, 0, fmt.Errorf("the template %s is not a plain file; list each file by itself", path)
	case info.Size() > maxTemplate:
		return nil, 0, fmt.Errorf("the template %s is over the limit of %d MiB; let the program read it as {here}/%s", path, maxTemplate>>20, name)
	}
	content, err = os.ReadFile(path)
	if isWide(content) {
		return nil, 0, fmt.Errorf("the template %s is saved as UTF-16 or UTF-32, in which no placeholder would be found; save it as UTF-8", path)
	}
	return content, info.Mode().Perm(), err
}

func isWide(content []byte) bool {
	for _, mark := range []string{"\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff"} {
		if bytes.HasPrefix(content, []byte(mark)) {
			return true
		}
	}
	for _, name := range meshPlaceholders {
		spaced := bytes.Join(bytes.Split([]byte("{"+name+"}"), nil), []byte{0})
		if bytes.Contains(content, spaced) {
			return true
		}
	}
	return false
}

// writeTemplates changes no byte but the placeholders', and none in a binary file.
func (s Spec) writeTemplates(folder string, mesh Mesh) error {
	for _, t := range s.Templates {
		content, mode, err := readTemplate(s.Dir, t.Name)
		if err != nil {
			return err
		}
		if !isBinary(content) {
			filled, err := s.Fill(string(content), mesh)
			if err != nil {
				return fmt.Errorf("%s: %w", t.Name, err)
			}
			content = []byte(filled)
		}
		path := filepath.Join(folder, t.Name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, content, mode|0o200); err != nil {
			return err
		}
	}
	return nil
}

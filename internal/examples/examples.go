// Package examples finds the built-in example studies by name.
package examples

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"github.com/convstudy/convstudy/examples"
	"github.com/convstudy/convstudy/internal/atomicfile"
)

// An Example is a study file, and the files that it needs beside it.
type Example struct {
	Name, Text string
	Files      []File
}

// A File is a program or an input of an example.
type File struct {
	Name    string
	Content []byte
}

// Names lists the examples, field by field.
func Names() (names []string) {
	for _, field := range Fields {
		names = append(names, field.Examples...)
	}
	return names
}

// Find returns the example of this name, and whether there is one.
func Find(name string) (Example, bool) {
	if !slices.Contains(Names(), name) {
		return Example{}, false
	}
	if text, err := examples.Files.ReadFile(path.Join("studies", name+".toml")); err == nil {
		return Example{Name: name, Text: string(text)}, true
	}
	// Embedded files can always be read.
	studies, _ := fs.Glob(examples.Files, "*/"+name+".toml")
	example, folder := Example{Name: name}, path.Dir(studies[0])
	entries, _ := examples.Files.ReadDir(folder)
	for _, entry := range entries {
		content, _ := examples.Files.ReadFile(path.Join(folder, entry.Name()))
		if entry.Name() == name+".toml" {
			example.Text = string(content)
		} else {
			example.Files = append(example.Files, File{entry.Name(), content})
		}
	}
	return example, true
}

// Title is that of the example's study.
func (e Example) Title() (string, error) {
	var study struct{ Title string }
	err := toml.Unmarshal([]byte(e.Text), &study)
	return study.Title, err
}

// Dir puts the example's Files in a folder of the user's cache and returns it, or "" where there are none.
// The folder is the same for the same content, so that saved work is found again.
func (e Example) Dir() (string, error) {
	if len(e.Files) == 0 {
		return "", nil
	}
	cache, err := os.UserCacheDir()
	dir := filepath.Join(cache, "convstudy", fmt.Sprintf("%s-%.6x", e.Name, sha256.Sum256(fmt.Append(nil, e.Files))))
	for _, file := range e.Files {
		target := filepath.Join(dir, file.Name)
		if there, _ := os.ReadFile(target); err == nil && !bytes.Equal(there, file.Content) {
			err = atomicfile.Write(target, atomicfile.Bytes(file.Content))
		}
	}
	if err != nil {
		return "", fmt.Errorf("cannot unpack the example %s: %w; run a copy: convstudy new mine --from %[1]s", e.Name, err)
	}
	return dir, nil
}

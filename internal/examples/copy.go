package examples

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrCutShort is in the error for a file that could be made but not filled, as on a full disk.
var ErrCutShort = errors.New("the copy was cut short")

// Copy writes the study to path and its files beside it, and lists what it wrote.
// It replaces no file, and after an error it leaves none.
func (e Example) Copy(path string) (written []string, err error) {
	if err := create(path, []byte(e.Text), "choose another name"); err != nil {
		return nil, err
	}
	written = []string{path}
	for _, file := range e.Files {
		name := filepath.Join(filepath.Dir(path), file.Name)
		if there, _ := os.ReadFile(name); bytes.Equal(there, file.Content) {
			continue // a second study from the same example shares its program
		}
		if err := create(name, file.Content, "move it, or start the study in another folder"); err != nil {
			for _, name := range written {
				err = errors.Join(err, os.Remove(name))
			}
			return nil, err
		}
		written = append(written, name)
	}
	return written, nil
}

func create(name string, content []byte, cureIfThere string) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and is left as it is; %s", name, cureIfThere)
	} else if err != nil {
		return fmt.Errorf("%w; choose a folder that exists and can be written", err)
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("%w: %w", ErrCutShort, errors.Join(err, os.Remove(name)))
	}
	return nil
}

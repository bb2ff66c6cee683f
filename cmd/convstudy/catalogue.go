package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/convstudy/convstudy/studies"
)

type listCommand struct{}

func (listCommand) Run(c *console) error {
	for _, name := range studies.Catalogue() {
		s, err := studies.Load(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(c.out, "%-15s%s\n%15s%s\n", name, s.Title, "", s.Description)
	}
	return nil
}

type newCommand struct {
	Name string `arg:"" help:"The study's name; its file is NAME.toml."`
	From string `placeholder:"STUDY" help:"Start from this built-in study or file."`
}

func (newCommand) Help() string {
	return "Examples:\n\n\tconvstudy new mine\n\tconvstudy new maze --from obstacle"
}

func (n *newCommand) Run(c *console) (err error) {
	var from *studies.Study
	if n.From != "" {
		if from, err = studies.Load(n.From); err != nil {
			return err
		}
	}
	path := strings.TrimSuffix(n.Name, ".toml") + ".toml"
	if filepath.Base(path) == ".toml" {
		return errors.New("the study has no name; write convstudy new NAME")
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	switch {
	case errors.Is(err, fs.ErrExist):
		return fmt.Errorf("%s exists, and is left as it is; choose another name", path)
	case err != nil:
		return fmt.Errorf("%w; choose a folder that exists and can be written", err)
	}
	_, err = file.WriteString(studies.Template(from))
	if err = errors.Join(err, file.Close()); err != nil {
		return failed(errors.Join(err, os.Remove(path)))
	}
	fmt.Fprintf(c.out, "Wrote %s. Run it with: convstudy run %[1]s\n", printable(path))
	return nil
}

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/convstudy/convstudy/internal/examples"
	"github.com/convstudy/convstudy/studies"
)

type listCommand struct{}

func (listCommand) Help() string {
	return "Examples:\n\n\tconvstudy run air3d\n\tconvstudy new mine --from air3d"
}

func (listCommand) Run(c *console) error {
	paper := examples.Field{Title: "The paper's studies (convstudy all)", Examples: studies.Catalogue()}
	for _, field := range append([]examples.Field{paper}, examples.Fields...) {
		fmt.Fprintf(c.out, "%s:\n", field.Title)
		for _, name := range field.Examples {
			title, err := builtInTitle(name)
			if err != nil {
				return err
			}
			fmt.Fprintf(c.out, "  %-19s%s\n", name, title)
		}
		fmt.Fprintln(c.out)
	}
	fmt.Fprintln(c.out, "Run one with: convstudy run NAME\nStart your own from it with: convstudy new mine --from NAME")
	return nil
}

// builtInTitle does not Load an example, since a file of the user's with its name would win.
func builtInTitle(name string) (string, error) {
	if example, found := examples.Find(name); found {
		return example.Title()
	}
	s, err := studies.Load(name)
	if err != nil {
		return "", err
	}
	return s.Title, nil
}

type newCommand struct {
	Name string `arg:"" help:"The study's name; its file is NAME.toml."`
	From string `placeholder:"STUDY" help:"Start from this file, or this name from 'convstudy list' (default: a plain template)."`
}

func (newCommand) Help() string {
	return "Examples:\n\n\tconvstudy new mine\n\tconvstudy new maze --from wall"
}

func (n *newCommand) Run(c *console) error {
	path := strings.TrimSuffix(n.Name, ".toml") + ".toml"
	if filepath.Base(path) == ".toml" {
		return errors.New("the study has no name; write convstudy new NAME")
	}
	start, err := n.start()
	if err != nil {
		return err
	}
	written, err := start.Copy(path)
	if errors.Is(err, examples.ErrCutShort) {
		return failed(err)
	} else if err != nil {
		return err
	}
	fmt.Fprintln(c.out, printable(fmt.Sprintf("Wrote %s. Run it with: convstudy run %s", strings.Join(written, ", "), path)))
	name := strings.TrimSuffix(filepath.Base(path), ".toml")
	if _, found := examples.Find(name); found && n.From == "" {
		fmt.Fprintf(c.out, "That is the plain template. For the example of that name, delete the file and run: convstudy new %s --from %[1]s\n", name)
	}
	return nil
}

// start is the text of the new study, and the files that go with it. As in Load, a user's file wins over an example.
func (n *newCommand) start() (examples.Example, error) {
	if n.From == "" {
		return examples.Example{Text: studies.Template(nil)}, nil
	}
	isFile := func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && !info.IsDir()
	}
	if example, found := examples.Find(n.From); found && !isFile(n.From) && !isFile(n.From+".toml") {
		return example, nil
	}
	from, err := studies.Load(n.From)
	if err != nil {
		return examples.Example{}, err
	}
	return examples.Example{Text: studies.Template(from)}, nil
}

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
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
	From string `placeholder:"STUDY" help:"Start from this file, or this name from 'convstudy list' (default: the example called NAME, or else a plain template)."`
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
	files := []examples.File{{Name: path, Content: []byte(start.Text)}}
	for _, file := range start.Files {
		// A second study from the same example shares its program.
		file.Name = filepath.Join(filepath.Dir(path), file.Name)
		if there, _ := os.ReadFile(file.Name); !bytes.Equal(there, file.Content) {
			files = append(files, file)
		}
	}
	var written []string
	for i, file := range files {
		if err = create(file); errors.Is(err, fs.ErrExist) {
			cure := map[bool]string{true: "choose another name", false: "move it, or start the study in another folder"}[i == 0]
			err = fmt.Errorf("%s exists, and is left as it is; %s", file.Name, cure)
		}
		if err != nil {
			for _, name := range written {
				err = errors.Join(err, os.Remove(name))
			}
			return err
		}
		written = append(written, file.Name)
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

// create replaces no file, and leaves none half written.
func create(f examples.File) error {
	file, err := os.OpenFile(f.Name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("%w; choose a folder that exists and can be written", err)
	}
	_, err = file.Write(f.Content)
	if err = errors.Join(err, file.Close()); err != nil {
		return failed(errors.Join(err, os.Remove(f.Name)))
	}
	return nil
}

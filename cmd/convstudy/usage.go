package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/convstudy/convstudy/studies"
)

// usageError leads to the help of the command that was given, or to the command that was meant.
func usageError(err error, args []string) error {
	fault, ok := errors.AsType[*kong.ParseError](err)
	if ok && fault.Context != nil && fault.Context.Selected() != nil {
		command := fault.Context.Selected()
		if flag, owners := strayFlag(command, args); flag != "" {
			err = fmt.Errorf("%s has no flag %s, which is for %s", command.Name, flag, strings.Join(owners, " and "))
		}
		return fmt.Errorf("%w; see convstudy %s --help", err, command.Name)
	}
	if _, notStudy := studies.Load(args[0]); notStudy == nil {
		return fmt.Errorf("%s is a study, not a command; write convstudy run %[1]s", args[0])
	}
	if isTable(args[0]) {
		return fmt.Errorf("%s is a table, not a command; write convstudy fit %[1]s", args[0])
	}
	return fmt.Errorf("%w; see convstudy --help", err)
}

// strayFlag finds a flag that the command lacks, and the other commands that have it.
func strayFlag(command *kong.Node, args []string) (flag string, owners []string) {
	for _, arg := range args {
		flag, _, _ = strings.Cut(arg, "=")
		for _, other := range command.Parent.Children {
			if !other.Hidden && slices.ContainsFunc(other.Flags, func(f *kong.Flag) bool { return "--"+f.Name == flag }) {
				owners = append(owners, other.Name)
			}
		}
		if len(owners) > 0 && !slices.Contains(owners, command.Name) {
			return flag, owners
		}
		owners = nil
	}
	return "", nil
}

// isTable reports whether path is a file whose ending is that of a table.
func isTable(path string) bool {
	_, err := os.Stat(path)
	return err == nil && hasEnding(path, ".csv", ".tsv", ".dat", ".xlsx", ".html")
}

func hasEnding(path string, endings ...string) bool {
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

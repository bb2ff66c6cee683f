package command

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/internal/sources"
)

var (
	outputOption = regexp.MustCompile(`^(?:-o|--?(?:out|output|log|save)(?:[-_]?(?:file|dir|path|to))?|\d?>>?|tee)$`)
	scriptWord   = regexp.MustCompile(`>>?|[^\s=;|&<>()'",]+`)
	buildTool    = regexp.MustCompile(`^(?:g?make|cmake|ninja|meson|scons|cargo|rustc|javac|nvcc|cc|c\+\+|gcc|g\+\+|clang\+*|gfortran|if(?:ort|x)|mpi(?:cc|cxx|c\+\+|f90|fort))$`)
)

// Describe says what the run line tells of the files that a run reads and writes. Any argument, or word of one,
// may name a file. What follows -o, --out, --output, --log, --save or > may be written.
func (i Invocation) Describe(key string) sources.Run {
	s := i.Spec
	run := sources.Run{Key: key, Series: i.Study}
	args, _ := s.fillAll(s.Args, i.Mesh)     // a run that cannot be filled in never starts
	writes, _ := s.fillAll(s.Writes, i.Mesh) // likewise
	if len(args) > 0 {
		run.Program, _ = locate(args[0], s.Dir)
	}
	add := func(list *[]string, name string) {
		// An isolated run's relative paths lead into its own folder.
		if path := inFolder(s.Dir, name); name != "" && path != s.Dir && (filepath.IsAbs(name) || !s.Isolated) && !slices.Contains(*list, path) {
			*list = append(*list, filepath.Clean(path))
		}
	}
	previous := ""
	for _, arg := range args {
		option, value, _ := strings.Cut(arg, "=")
		switch {
		case outputOption.MatchString(previous):
			add(&run.Outputs, arg)
		case outputOption.MatchString(option):
			add(&run.Outputs, value)
		default:
			add(&run.Inputs, arg)
			add(&run.Inputs, value)
		}
		for _, word := range scriptWord.FindAllString(arg, -1) {
			run.Builds = run.Builds || buildTool.MatchString(filepath.Base(word))
			switch {
			case !strings.ContainsFunc(word, unicode.IsLetter): // in a script, / and .. are more often operators than folders
			case outputOption.MatchString(previous):
				add(&run.Outputs, word)
			default:
				add(&run.Inputs, word)
			}
			previous = word
		}
	}
	for _, name := range writes {
		add(&run.Outputs, name)
	}
	for _, t := range s.Templates {
		run.Inputs = append(run.Inputs, filepath.Join(s.Dir, t.Name))
	}
	for name, number := range map[string]float64{
		"dx": i.Mesh.Dx, "dt": i.Mesh.Dt, "cells": float64(i.Mesh.Cells), "steps": float64(i.Mesh.Steps), "level": float64(i.Mesh.Level),
	} {
		if s.Uses(name) || name == "cells" && number > 0 {
			run.Marks = append(run.Marks, number)
		}
	}
	return run
}

// Package command runs somebody else's solver on one mesh and reads the numbers that it prints.
package command

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Spec says how to run a solver and what to read from it.
type Spec struct {
	// Args is the program and its arguments, in which {dx}, {cells} and {dt} are filled in.
	// No shell reads them, and a shell's own ${dx} is left alone.
	Args []string
	// Dir is where the program runs, and what a relative path to it starts from.
	// A bare name is looked for on PATH first.
	Dir string
	// Timeout limits one run. Zero means no limit.
	Timeout time.Duration
	// Capture, if set, is a regular expression whose named groups hold the numbers.
	// In it ^ and $ match at each line.
	Capture string
	// Names lists the numbers wanted.
	Names []string
}

// Mesh holds what the placeholders stand for. A field that Args does not use may be zero.
type Mesh struct {
	Dx, Dt float64
	Cells  int
}

var (
	placeholders = []string{"dx", "cells", "dt"}
	// braced matches whatever may have been meant as a placeholder, {dx:.3f} and { dx } included.
	braced   = regexp.MustCompile(`\$?\{ *([\pL_][\pL\d_]*) *(?::[^{}\s"']*)?\}`)
	nearMiss = regexp.MustCompile(`^(?i:d_?[xt]|h|n|nx|n?_?cells?|delta_?[xt]|Δ[xt])$`)
	// word keeps the dashes of an option, which is no variable.
	word = regexp.MustCompile(`-*[\pL\d_]+`)
)

// Validate reports the first fault that shows without running the program.
func (s Spec) Validate() error {
	switch {
	case len(s.Args) == 0 || strings.TrimSpace(s.Args[0]) == "":
		return errors.New(`run names no program; write a list such as ["./solver", "--cells", "{cells}"]`)
	case s.Timeout < 0:
		return fmt.Errorf(`the timeout %v is negative; write one such as "60s", or leave it out`, s.Timeout)
	case slices.Contains(s.Names, ""):
		return errors.New("a name to read is empty; write it as the program prints it")
	}
	for _, arg := range s.Args {
		if strings.ContainsRune(arg, 0) {
			return fmt.Errorf("the argument %q holds a NUL character, which no program can receive; remove it", arg)
		}
		if wrong := misspelt(arg); wrong != "" {
			return fmt.Errorf("%s in run is not a placeholder; write {dx}, {cells} or {dt}", wrong)
		}
	}
	if s.Capture == "" {
		return nil
	}
	_, err := compileCapture(s.Capture, s.Names)
	return err
}

// Uses tells whether the arguments hold a placeholder, named with or without its braces.
func (s Spec) Uses(placeholder string) bool {
	want := "{" + strings.Trim(placeholder, "{}") + "}"
	return isPlaceholder(want) && slices.ContainsFunc(s.Args, func(arg string) bool {
		return slices.Contains(braced.FindAllString(arg, -1), want)
	})
}

func isPlaceholder(text string) bool {
	return text[0] == '{' && slices.Contains(placeholders, text[1:len(text)-1])
}

// misspelt returns the first braces in arg that can only be a mistake. Scripts have braces of their
// own, so there a mistake must look like a placeholder and be no variable of the script.
func misspelt(arg string) string {
	rest := braced.ReplaceAllString(arg, "")
	script := strings.ContainsAny(rest, " \t\n;()'\"")
	variables := word.FindAllString(rest, -1)
	for _, match := range braced.FindAllStringSubmatch(arg, -1) {
		text, name := match[0], match[1]
		near := nearMiss.MatchString(name)
		switch {
		case isPlaceholder(text):
		case text[0] == '$':
			if near && !script {
				return text
			}
		case script:
			if near && !slices.Contains(variables, name) {
				return text
			}
		case near || name != "print" && !strings.Contains(text, ":"): // awk '{print}' and {key:value} are fine
			return text
		}
	}
	return ""
}

// replacePlaceholders replaces each placeholder of arg by the value of its name.
func replacePlaceholders(arg string, value func(name string) string) string {
	return braced.ReplaceAllStringFunc(arg, func(text string) string {
		if !isPlaceholder(text) {
			return text
		}
		return value(text[1 : len(text)-1])
	})
}

// argsFor fills in the placeholders, with as many digits as give the very same float64.
func (s Spec) argsFor(mesh Mesh) ([]string, error) {
	values := map[string]float64{"dx": mesh.Dx, "dt": mesh.Dt, "cells": float64(mesh.Cells)}
	for _, name := range placeholders {
		if s.Uses(name) && !isSize(values[name]) {
			return nil, fmt.Errorf("run uses {%s}, which this mesh does not have; give it under [mesh], or use another placeholder", name)
		}
	}
	args := make([]string, len(s.Args))
	for i, arg := range s.Args {
		args[i] = replacePlaceholders(arg, func(name string) string {
			if name == "cells" {
				return strconv.Itoa(mesh.Cells)
			}
			return strconv.FormatFloat(values[name], 'g', -1, 64)
		})
	}
	return args, nil
}

func isSize(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

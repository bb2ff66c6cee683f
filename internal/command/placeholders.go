package command

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Mesh holds what the placeholders stand for. A field that the Spec does not use may be zero.
type Mesh struct {
	Dx, Dt float64
	// Level is 0 on the coarsest mesh.
	Cells, Level, Steps int
}

var (
	meshPlaceholders = []string{"dx", "cells", "dt", "steps", "level"}
	// braced matches whatever may have been meant as a placeholder, {dx:.3f} and { dx } included.
	braced   = regexp.MustCompile(`\$?\{ *([\pL_][\pL\d_]*) *(?::[^{}\s"']*)?\}`)
	nearMiss = regexp.MustCompile(`^(?i:d_?[xt]|h|n|nx|n?_?cells?|n_?steps|delta_?[xt]|Δ[xt])$`)
	// word keeps the dashes of an option, which is no variable.
	word = regexp.MustCompile(`-*[\pL\d_]+`)
)

// bracedName returns the name in a match of braced, if the braces hold nothing else and are not a shell's.
func bracedName(text string) string {
	if text[0] == '$' || strings.ContainsAny(text, " :") {
		return ""
	}
	return text[1 : len(text)-1]
}

func isPlaceholder(text string) bool {
	name := bracedName(text)
	return name == "here" || slices.Contains(meshPlaceholders, name)
}

// bracedNames lists the names that stand alone in braces in text, each once.
func bracedNames(text string) (names []string) {
	seen := map[string]bool{"": true}
	for _, match := range braced.FindAllString(text, -1) {
		if name := bracedName(match); !seen[name] {
			seen[name], names = true, append(names, name)
		}
	}
	return names
}

// namesMesh tells whether text has a placeholder that differs from mesh to mesh.
func namesMesh(text string) bool {
	return slices.ContainsFunc(bracedNames(text), func(name string) bool { return slices.Contains(meshPlaceholders, name) })
}

// Uses tells whether the arguments, the templates or the files to be written hold a placeholder,
// named with or without its braces.
func (s Spec) Uses(placeholder string) bool {
	name := strings.Trim(placeholder, "{}")
	if _, isLet := s.bound(name); isLet {
		return false
	}
	return slices.ContainsFunc(s.Templates, func(t Template) bool { return slices.Contains(t.Braced, name) }) ||
		slices.ContainsFunc(slices.Concat(s.Args, s.Writes), func(text string) bool { return slices.Contains(bracedNames(text), name) })
}

func (s Spec) bound(name string) (text string, found bool) {
	i := slices.IndexFunc(s.Let, func(b Binding) bool { return b.Name == name })
	if i < 0 {
		return "", false
	}
	return s.Let[i].Text, true
}

// Fill replaces the placeholders and the names of Let in text, and leaves all other braces.
// Sizes get as many digits as give the very same float64.
func (s Spec) Fill(text string, mesh Mesh) (filled string, err error) {
	sizes := map[string]float64{"dx": mesh.Dx, "dt": mesh.Dt, "cells": float64(mesh.Cells), "steps": float64(mesh.Steps)}
	filled = braced.ReplaceAllStringFunc(text, func(match string) string {
		name := bracedName(match)
		if value, isLet := s.bound(name); isLet {
			return value
		}
		size, isSized := sizes[name]
		switch {
		case name == "here":
			return filepath.ToSlash(s.Dir)
		case name == "level":
			return strconv.Itoa(mesh.Level)
		case !isSized:
			return match
		case !isSize(size):
			err = fmt.Errorf("this mesh has no %s; give it under [mesh], or use another placeholder", match)
		case name == "cells" || name == "steps":
			return strconv.FormatFloat(size, 'f', 0, 64)
		}
		return strconv.FormatFloat(size, 'g', -1, 64)
	})
	return filled, err
}

func (s Spec) fillAll(texts []string, mesh Mesh) (filled []string, err error) {
	filled = make([]string, len(texts))
	for i, text := range texts {
		if filled[i], err = s.Fill(text, mesh); err != nil {
			return nil, err
		}
	}
	return filled, nil
}

func isSize(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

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

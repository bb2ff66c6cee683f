package overwrite

import (
	"os"
	"path/filepath"
	"strings"
)

// Resolve returns the absolute path that a write would reach, through links whose targets need not exist yet.
func Resolve(name string) string {
	if !filepath.IsAbs(name) {
		here, _ := os.Getwd()
		name = here + string(filepath.Separator) + name // Join would cancel .. against a link
	}
	const maxLinks = 40
	return resolve(name, new(maxLinks))
}

// resolve counts the links of the name and of its folders together, since a link may lead back into itself.
func resolve(name string, linksLeft *int) string {
	if reached, err := filepath.EvalSymlinks(name); err == nil {
		return reached
	}
	parent, base := filepath.Split(strings.TrimRight(filepath.FromSlash(name), string(filepath.Separator)))
	if base == "" {
		return name
	}
	parent = resolve(parent, linksLeft)
	target, err := os.Readlink(filepath.Join(parent, base))
	if err != nil || *linksLeft == 0 {
		return filepath.Join(parent, base)
	}
	if !filepath.IsAbs(target) {
		target = parent + string(filepath.Separator) + target
	}
	*linksLeft--
	return resolve(target, linksLeft)
}

// below returns the path of name from dir, with forward slashes, if it is dir or lies in it.
// Case is ignored, as some file systems do.
func below(dir, name string) (relative string, inside bool) {
	relative, err := filepath.Rel(strings.ToLower(Resolve(dir)), strings.ToLower(Resolve(name)))
	return filepath.ToSlash(relative), err == nil && filepath.IsLocal(relative)
}

// overlap tells whether two paths are one file, or one would have to be the other's folder.
func overlap(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	if err == nil && otherErr == nil {
		return os.SameFile(first, second)
	}
	_, aInB := below(b, a)
	_, bInA := below(a, b)
	return aInB || bInA
}

package command

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	// maxHashed bounds the bytes read for one fingerprint. Further files count by size and date.
	maxHashed = 256 << 20
	// maxEntries bounds the search of one folder for source files.
	maxEntries = 10_000
	// anyMesh stands for a placeholder in a file's name.
	anyMesh = "[0-9]*"
)

var (
	sourceName = regexp.MustCompile(`(?i)\.(go|s|c|h|cc|cpp|cxx|hh|hpp|cu|cuh|f|for|f77|f90|f95|f03|f08|inc|py|pyx|jl|m|r|rs|` +
		`java|kt|scala|cs|js|mjs|ts|lua|pl|rb|hs|ml|zig|nim|awk|sh|bash|ps1|bat|edp|geo|ufl|mk|cmake)$|` +
		`^(go\.mod|makefile|cmakelists\.txt|cargo\.(toml|lock)|(py)?project\.toml|manifest\.toml)$`)
	builtFolders = []string{"build", "target", "node_modules", "venv", "__pycache__"}
	outputOption = regexp.MustCompile(`^(?:-o|--?(?:out|output|log|save)(?:[-_]?(?:file|dir|path|to))?|\d?>>?|tee)$`)
	scriptWord   = regexp.MustCompile(`>>?|[^\s=;|&<>()'",]+`)
)

// Fingerprint hashes the spec, bar its Dir and Timeout, with the files that decide its numbers:
//
//   - the program, and each file that an argument or a word of one names, for any mesh;
//   - the files of the same kind beside and below a named source file, which it may import;
//   - the source files in a folder that an argument names, or in Dir if no file is named.
//
// What follows -o, --out, --output, --log, --save or > is taken to be written, and left out. Any
// other file that the program both names and writes changes the hash, so take it once, before running.
func (s Spec) Fingerprint() string {
	f := fingerprint{hash: sha256.New(), dir: s.Dir, seen: map[string]bool{}}
	fmt.Fprintf(f.hash, "%q %q %q\n", s.Args, s.Capture, s.Names)
	if len(s.Args) > 0 {
		if program, err := locate(s.Args[0], s.Dir); err == nil {
			f.addFile("\x00program", program) // no file has this label
		}
		previous := ""
		for _, arg := range s.Args {
			previous = f.addArgument(arg, previous)
		}
		if !f.named {
			f.addFolder(".", "")
		}
	}
	return hex.EncodeToString(f.hash.Sum(nil)[:16])
}

// fingerprint labels files as the arguments do, so that moving the whole folder changes nothing.
type fingerprint struct {
	hash   hash.Hash
	dir    string
	seen   map[string]bool
	hashed int64
	named  bool
}

// addArgument adds what arg names, given the word before it, and returns its own last word.
func (f *fingerprint) addArgument(arg, previous string) string {
	script := strings.ContainsFunc(arg, unicode.IsSpace)
	if option, value, _ := strings.Cut(arg, "="); !outputOption.MatchString(previous) && !outputOption.MatchString(option) {
		f.addNamed(arg, true)
		f.addNamed(value, true)
	} else if !script || !strings.HasPrefix(previous, "-") {
		return arg
	}
	for _, word := range scriptWord.FindAllString(arg, -1) {
		// In a script, "/" and "." are more often operators than folders.
		if !outputOption.MatchString(previous) {
			f.addNamed(word, false)
		}
		previous = word
	}
	return previous
}

func (f *fingerprint) addNamed(name string, foldersCount bool) {
	pattern := replacePlaceholders(name, func(string) string { return anyMesh })
	names := []string{name}
	switch {
	case name == "" || pattern == anyMesh:
		return
	case pattern != name:
		names = f.matching(pattern)
	}
	for _, name := range names {
		switch info, err := os.Stat(inFolder(f.dir, name)); {
		case err != nil:
		case info.IsDir() && foldersCount:
			f.named = true
			f.addFolder(name, "")
		case info.Mode().IsRegular():
			f.named = f.named || !filepath.IsAbs(name)
			f.addFile(name, inFolder(f.dir, name))
			f.addSiblings(name)
		}
	}
}

// matching expands a pattern, where Dir's own name may hold characters that patterns treat specially.
func (f *fingerprint) matching(pattern string) []string {
	start, _, _ := strings.Cut(pattern, anyMesh)
	fixed := filepath.Dir(start + "x")
	rest, err := filepath.Rel(fixed, pattern)
	if err != nil {
		return nil
	}
	names, _ := fs.Glob(os.DirFS(inFolder(f.dir, fixed)), filepath.ToSlash(rest))
	for i, name := range names {
		names[i] = filepath.Join(fixed, name)
	}
	return names
}

func (f *fingerprint) addSiblings(name string) {
	if !sourceName.MatchString(filepath.Base(name)) {
		return
	}
	f.addFolder(filepath.Dir(name), filepath.Ext(name))
}

// addFolder goes level by level, so that in a huge folder the files near the top still count.
// It takes source files only: the study file and the results often lie among them.
func (f *fingerprint) addFolder(top, ending string) {
	for folders, searched := []string{top}, 0; len(folders) > 0 && searched < maxEntries; folders = folders[1:] {
		entries, _ := os.ReadDir(inFolder(f.dir, folders[0]))
		searched += len(entries)
		for _, entry := range entries {
			switch name := filepath.Join(folders[0], entry.Name()); {
			case strings.HasPrefix(entry.Name(), ".") || slices.Contains(builtFolders, entry.Name()):
			case entry.IsDir():
				folders = append(folders, name)
			case sourceName.MatchString(entry.Name()) && strings.HasSuffix(name, ending):
				f.addFile(name, inFolder(f.dir, name))
			}
		}
	}
}

func (f *fingerprint) addFile(label, path string) {
	info, err := os.Stat(path)
	if label = filepath.ToSlash(filepath.Clean(label)); err != nil || !info.Mode().IsRegular() || f.seen[label] {
		return
	}
	f.seen[label] = true
	fmt.Fprintf(f.hash, "%q %d\n", label, info.Size())
	if f.hashed+info.Size() > maxHashed || !f.addContent(path, info.Size()) {
		fmt.Fprintln(f.hash, info.ModTime().UnixNano())
	}
}

func (f *fingerprint) addContent(path string, size int64) (whole bool) {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	f.hashed += size
	_, err = io.CopyN(f.hash, file, size)
	return err == nil
}

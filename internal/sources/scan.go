package sources

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/convstudy/convstudy/internal/store"
)

const (
	// MaxEntries bounds the files and folders of one scan.
	MaxEntries = 50_000
	// maxHashed bounds the bytes read for one scan. Further files count by size and time.
	maxHashed = 256 << 20
)

var (
	codeName = regexp.MustCompile(`(?i)\.(go|s|c|h|cc|cpp|cxx|hh|hpp|cu|cuh|f|for|f77|f90|f95|f03|f08|inc|py|pyx|jl|m|r|rs|` +
		`java|kt|scala|cs|js|mjs|ts|lua|pl|rb|hs|ml|zig|nim|awk|sh|bash|ps1|bat|edp|geo|ufl|mk|cmake)$|` +
		`^(go\.mod|makefile|cmakelists\.txt|cargo\.(toml|lock)|(py)?project\.toml|manifest\.toml)$`)
	// toolFile matches logs, and what editors, shells, file systems and convstudy leave about.
	toolFile = regexp.MustCompile(`\.log$|^(?:nohup|slurm-[\d_]+)\.out$|~$|^\..*\.sw[a-p]$|^\.?#|^convstudy-.*\.lock$|^\.(?:DS_Store|nfs\w+|\w+_history|viminfo|convstudy-.*\.tmp)$`)
	// toolFolders hold history, caches and installed libraries.
	toolFolders = []string{
		store.PrivateFolder, ".git", ".hg", ".svn", ".idea", ".vscode", ".cache", ".ipynb_checkpoints", ".mypy_cache", ".pytest_cache", ".ruff_cache",
		"__pycache__", "node_modules",
	}
)

func isCode(name string) bool { return codeName.MatchString(filepath.Base(name)) }

// A snapshot has the state of each file, by its absolute path.
type snapshot map[string]State

type scanner struct {
	found   snapshot
	visited map[string]bool
	entries int
	hashed  int64
}

// scan records the named files, the code in the named folders and of a named file's kind beside and below it, and
// every file in and below dir. It tells whether it stopped at MaxEntries.
func scan(dir string, named []string) (found snapshot, partial bool) {
	s := scanner{found: snapshot{}}
	reported := store.Reported(dir)
	s.walk(dir, func(path string) bool {
		relative, _ := filepath.Rel(dir, path) // it lies below dir
		return !toolFile.MatchString(filepath.Base(path)) && !reported[filepath.ToSlash(relative)]
	})
	partial = s.entries > MaxEntries
	for _, path := range named {
		s.entries = 0
		switch info, err := os.Stat(path); {
		case err != nil:
		case info.Mode().IsRegular():
			if s.found[path] = s.state(path, info); isCode(path) && !within(dir, path) {
				s.walk(filepath.Dir(path), func(other string) bool { return isCode(other) && filepath.Ext(other) == filepath.Ext(path) })
			}
		case info.IsDir() && !within(dir, path):
			s.walk(path, isCode)
		}
	}
	return s.found, partial
}

func within(dir, path string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}

// walk follows links, and goes level by level, so that in a huge folder the files near the top still count.
func (s *scanner) walk(top string, counts func(path string) bool) {
	s.visited = map[string]bool{}
	for folders := []string{top}; len(folders) > 0 && s.entries <= MaxEntries; folders = folders[1:] {
		target, err := filepath.EvalSymlinks(folders[0])
		if err != nil || s.visited[target] {
			continue
		}
		s.visited[target] = true
		entries, _ := os.ReadDir(folders[0]) // what we cannot read, the program cannot either
		s.entries += len(entries)
		for _, entry := range entries {
			path := filepath.Join(folders[0], entry.Name())
			switch info, err := os.Stat(path); {
			case err != nil:
			case info.IsDir() && holdsSources(path):
				folders = append(folders, path)
			case info.Mode().IsRegular() && counts(path):
				if state := s.state(path, info); !state.ours {
					s.found[path] = state
				}
			}
		}
	}
}

func holdsSources(folder string) bool {
	_, notPythonEnvironment := os.Stat(filepath.Join(folder, "pyvenv.cfg"))
	return notPythonEnvironment != nil && !slices.Contains(toolFolders, filepath.Base(folder)) && !store.IsOutputFolder(folder) && !store.IsRunFolder(folder)
}

func (s *scanner) state(path string, info fs.FileInfo) State {
	if s.hashed+info.Size() > maxHashed {
		return unread(info)
	}
	s.hashed += info.Size()
	return hashed(path, info)
}

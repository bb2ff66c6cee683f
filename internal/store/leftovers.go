package store

import (
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

const (
	// abandonedAfter is far longer than a worker pauses while it writes a file.
	abandonedAfter = 15 * time.Minute
	// maxSearched keeps the search short when the output folder is, say, a home folder.
	maxSearched = 20_000
)

// clearLeftovers removes temporary files. The lock does not cover Slurm workers, so theirs must be old.
func clearLeftovers(out string) {
	removeTemporary(Open(out).dir, func(entry fs.DirEntry) bool {
		info, err := entry.Info()
		return err == nil && time.Since(info.ModTime()) > abandonedAfter
	})
	removeTemporary(out, func(fs.DirEntry) bool { return true })
}

func removeTemporary(root string, abandoned func(fs.DirEntry) bool) {
	searched := 0
	_ = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if searched++; searched > maxSearched {
			return fs.SkipAll
		}
		if err != nil || name == "." {
			return nil
		}
		path := filepath.Join(root, name)
		if entry.IsDir() {
			// A folder within ours may be the output folder of another run.
			if _, err := os.Stat(filepath.Join(path, PrivateFolder)); err == nil || name == PrivateFolder+"/work" {
				return fs.SkipDir
			}
		} else if temporary, _ := filepath.Match(atomicfile.TempPattern, entry.Name()); temporary && abandoned(entry) {
			_ = os.Remove(path)
		}
		return nil
	})
}

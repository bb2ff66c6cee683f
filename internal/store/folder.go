package store

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// The folders of an output folder that hold no reports.
const (
	// PrivateFolder holds the lock, the saved work and Slurm's scripts.
	PrivateFolder = ".convstudy"
	// RunsFolder holds a folder for each run of another program.
	RunsFolder = "runs"
)

// IsOutputFolder tells whether some run has written into dir.
func IsOutputFolder(dir string) bool {
	info, err := os.Stat(filepath.Join(dir, PrivateFolder))
	return err == nil && info.IsDir()
}

// Reported lists the files that reports have put in an output folder, as relative paths with forward slashes.
func Reported(out string) map[string]bool {
	manifest, _ := os.ReadFile(filepath.Join(out, PrivateFolder, "manifest")) // a new folder has none
	names := map[string]bool{}
	for line := range strings.Lines(string(manifest)) {
		var hash, name string
		if _, err := fmt.Sscanf(line, "%s %q", &hash, &name); err == nil {
			names[name] = true
		}
	}
	return names
}

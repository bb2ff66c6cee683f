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

// LogName is the file in a run's folder that holds what the program printed. Until the program ends,
// that log lies beside the folder, as RunningLog.
const LogName = "convstudy.log"

// RunningLog is where the log of a run's folder is while the program runs, or if it was killed.
func RunningLog(folder string) string { return folder + "." + LogName }

// IsRunFolder tells whether dir was made for one run of another program.
func IsRunFolder(dir string) bool {
	_, ended := os.Stat(filepath.Join(dir, LogName))
	_, running := os.Stat(RunningLog(dir))
	return ended == nil || running == nil
}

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

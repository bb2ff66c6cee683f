package content

import (
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/outdir"
)

// Layout says where in the output folder each of a run's files goes.
type Layout struct {
	run   *record.Run
	names *outdir.Names
	// folders maps the key of each group to its folder.
	folders map[string]string
	// prefixes start the file names of the entries that share a folder.
	prefixes map[*record.Study]string
}

// NewLayout gives each study and each sweep a folder. It takes paths from names, and avoids obstructed ones.
func NewLayout(run *record.Run, names *outdir.Names, obstructed func(string) bool) *Layout {
	l := &Layout{run: run, names: names, folders: map[string]string{}, prefixes: map[*record.Study]string{}}
	folder := func(wish string) string {
		for {
			if name := names.Take("", wish); !obstructed(name) {
				return name
			}
		}
	}
	for _, entries := range groupBy(run, byName) {
		l.folders[byName(entries[0])] = folder(entries[0].Name)
		for _, study := range entries {
			if len(entries) > 1 {
				l.prefixes[study] = study.Scheme + "-"
			}
		}
	}
	for _, entries := range groupBy(run, bySweep) {
		l.folders[bySweep(entries[0])] = folder(bySweep(entries[0]))
	}
	for _, entries := range groupBy(run, bySeries) {
		l.folders[bySeries(entries[0])] = folder(bySeries(entries[0]))
	}
	return l
}

// Folders lists the folders that the run writes to.
func (l *Layout) Folders() []string {
	var folders []string
	for _, folder := range l.folders {
		folders = append(folders, folder)
	}
	return folders
}

// File returns a new path, without extension, for a file of one of the run's entries.
func (l *Layout) File(study *record.Study, name string) string {
	return l.names.Take(l.folders[byName(study)], l.prefixes[study]+name)
}

package sources

import (
	"encoding/gob"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// Review sets the records of some runs beside the files as they are at its start, before any of those runs.
type Review struct {
	journal Journal
	runs    map[string]bool
	named   []string
	// ignored are the study files, and the files that convstudy's own output has been sent to.
	ignored map[string]bool
	start   snapshot
	// Partial tells that the folder holds more than MaxEntries, and only those nearest the top were looked at.
	Partial bool

	now       snapshot
	histories map[string]*history
}

// Review starts a review. The study files are no sources, since all that they say of a run is in its key.
func (j Journal) Review(runs []Run, studyFiles []string) *Review {
	v := &Review{journal: j, runs: map[string]bool{}}
	for _, run := range runs {
		v.runs[run.Key], v.named = true, append(v.named, run.named()...)
	}
	slices.Sort(v.named)
	v.named = slices.Compact(v.named)
	v.Refresh()
	v.start, v.ignored = v.now, j.printedTo(v.now)
	for _, file := range studyFiles {
		v.ignored[file] = true
	}
	maps.DeleteFunc(v.ignored, func(path string, _ bool) bool { return slices.Contains(v.named, path) })
	v.markOverruled()
	return v
}

// Refresh looks at the files and the records again, as is needed after runs.
func (v *Review) Refresh() {
	v.now, v.Partial = scan(v.journal.dir, v.named)
	all := histories{files: map[string]*history{}, successes: map[string]int{}, writes: map[[2]string]*writes{}}
	for r := range v.journal.records {
		if r.Ended || v.runs[r.Run.Key] {
			all.add(r.upTo(v.now))
		}
	}
	all.conclude()
	v.histories = all.files
}

func (j Journal) records(yield func(record) bool) {
	for _, name := range j.store.List(j.prefix) {
		if r, found := j.load(path.Base(name)); found && !yield(r) {
			return
		}
	}
}

// markOverruled marks the records of runs whose own files somebody has since edited. The next run would make
// those files its own again, and hide the edit.
func (v *Review) markOverruled() {
	var edited []string
	for path, h := range v.histories {
		if h.byRuns() && !h.excuses(v.now[path]) && !v.ignored[path] {
			edited = append(edited, path)
		}
	}
	if edited == nil {
		return
	}
	for r := range v.journal.records {
		if slices.ContainsFunc(edited, func(path string) bool { return r.Changed[path].Exists }) {
			r.Overruled = edited
			v.journal.save(r)
		}
	}
}

// printedTo lists the files that have been this process's standard output or error, or an earlier one's.
func (j Journal) printedTo(files snapshot) map[string]bool {
	const name = journals + "/printed"
	printed := map[string]bool{}
	_ = j.store.Load(name, func(in io.Reader) error { return gob.NewDecoder(in).Decode(&printed) }) // at worst they count as sources
	before := len(printed)
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		ours, err := stream.Stat()
		if err != nil || !ours.Mode().IsRegular() {
			continue
		}
		for path := range files {
			if info, err := os.Stat(path); err == nil && os.SameFile(info, ours) {
				printed[path] = true
			}
		}
	}
	if len(printed) > before {
		_ = j.store.Save(name, false, func(out io.Writer) error { return gob.NewEncoder(out).Encode(printed) }) // likewise
	}
	return printed
}

// Outdated lists the sources that are not, at the review's start, what a run saw from its beginning to its end.
// Without a whole record of the run, known is false.
func (v *Review) Outdated(key string) (names []string, known bool) {
	r, found := v.journal.load(key)
	if !found || !r.Ended {
		return nil, false
	}
	paths := append(v.differences(r), r.Overruled...)
	for path := range v.start {
		if !r.Before[path].Exists && within(v.journal.dir, path) && !v.Partial && v.isSource(path) && (v.scanned(path) || slices.Contains(r.Run.named(), path)) {
			paths = append(paths, path)
		}
	}
	return v.relative(paths), true
}

// Disturbed lists the sources that changed between the review's start and the end of a run. Call Refresh first.
// New files are left out, since the runs before them did without.
func (v *Review) Disturbed(key string) []string {
	r, _ := v.journal.load(key)
	return v.relative(slices.DeleteFunc(v.differences(r), func(path string) bool { return !v.start[path].Exists }))
}

func (v *Review) differences(r record) (paths []string) {
	host, _ := os.Hostname()
	for path, before := range r.Before {
		_, changed := r.Changed[path]
		// A node may have its own copy of an installed program. The key holds ours.
		installed := path == r.Run.Program && r.Host != host && !within(v.journal.dir, path)
		unseen := v.Partial && !v.start[path].Exists
		if (changed || !before.Same(v.start[path]) && !installed && !unseen) && v.isSource(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

func (v *Review) isSource(path string) bool {
	return !v.ignored[path] && !v.histories[path].excuses(v.now[path])
}

// scanned tells that a file counts for every run, and not only for those that name it.
func (v *Review) scanned(path string) bool {
	return !v.start[path].ours && !toolFile.MatchString(filepath.Base(path))
}

func (v *Review) relative(paths []string) []string {
	for i, path := range paths {
		if relative, err := filepath.Rel(v.journal.dir, path); err == nil && filepath.IsLocal(relative) {
			paths[i] = relative
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

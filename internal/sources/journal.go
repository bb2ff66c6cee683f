// Package sources tells whether the files that decide another program's numbers have changed.
//
// A source is any file in or below the study's folder, or named on the run line, that the runs do not write
// themselves. Each run records those files before and after it, and a [Review] sets the records beside the files.
package sources

import (
	"encoding/gob"
	"io"
	"maps"
	"os"

	"github.com/convstudy/convstudy/internal/store"
)

// Run is what is known of a run beforehand. Its paths are absolute.
type Run struct {
	// Key tells it from all others, and Series is the same for the runs of one study.
	Key, Series string
	// Program is what is started, and Inputs are the other files and folders that are named.
	Program string
	Inputs  []string
	// Outputs are named as files to write.
	Outputs []string
	// Marks are the numbers of its mesh, which it may put in the names of files.
	Marks []float64
	// Builds tells that it starts a compiler or a build tool.
	Builds bool
}

func (r Run) named() []string { return append([]string{r.Program}, r.Inputs...) }

// Journal has a record for each run from one folder of studies into one output folder.
type Journal struct {
	dir    string
	store  store.Store
	prefix string
}

// Open returns the journal of the runs from dir into out.
func Open(out, dir string) Journal {
	return Journal{dir, store.Open(out), journals + "/" + store.Key(dir) + "/"}
}

// IsEmpty tells that no run has been recorded.
func (j Journal) IsEmpty() bool { return j.store.List(j.prefix) == nil }

// journals is a folder of the store.
const journals = "sources"

// A record is saved in gob, under the run's key.
type record struct {
	Run       Run
	Dir, Host string
	// Before has every source as the run began, and Changed those that were written or removed by its end.
	Before, Changed  snapshot
	Ended, Succeeded bool
	// Created has the files that earlier runs with this key brought into being.
	Created snapshot
	// Generated lists the changed code that it seems to have written for its mesh.
	Generated []string
	// Overruled lists files of its own that somebody edited afterwards.
	Overruled []string
}

func (j Journal) load(key string) (r record, found bool) {
	err := j.store.Load(j.prefix+key, func(in io.Reader) error { return gob.NewDecoder(in).Decode(&r) })
	return r, err == nil
}

// save leaves no record rather than an old one, so that a failure only costs doing the run again.
func (j Journal) save(r record) {
	if j.store.Save(j.prefix+r.Run.Key, false, func(out io.Writer) error { return gob.NewEncoder(out).Encode(r) }) != nil {
		j.store.Remove(j.prefix + r.Run.Key)
	}
}

// Begin records the sources as a run starts. Call end when the run has ended.
func (j Journal) Begin(run Run) (end func(succeeded bool)) {
	r := record{Run: run, Dir: j.dir, Created: snapshot{}}
	r.Host, _ = os.Hostname()
	r.Before, _ = scan(j.dir, run.named())
	if earlier, found := j.load(run.Key); found {
		r.Created = earlier.upTo(r.Before).created()
	}
	j.save(r)
	return func(succeeded bool) {
		after, _ := scan(j.dir, run.named())
		r.Changed, r.Ended, r.Succeeded = changes(r.Before, after), true, succeeded
		r.Generated = r.markedCode()
		j.save(r)
	}
}

// changes goes by times as well as contents, since an edit may have been read and then undone.
func changes(before, after snapshot) snapshot {
	changed := snapshot{}
	for _, files := range []snapshot{before, after} {
		for path := range files {
			if !before[path].untouched(after[path]) {
				changed[path] = after[path]
			}
		}
	}
	return changed
}

// upTo completes the record of a run that was killed, or is still going, with what has changed since. Code is left
// out, since people are more likely to have written it.
func (r record) upTo(now snapshot) record {
	if !r.Ended {
		r.Changed = changes(r.Before, now)
		maps.DeleteFunc(r.Changed, func(path string, _ State) bool { return isCode(path) && !r.expects(path) })
	}
	return r
}

// created also counts a file that was empty, as the target of a shell's redirection is.
func (r record) created() snapshot {
	created := snapshot{}
	maps.Copy(created, r.Created)
	for path, state := range r.Changed {
		if _, before := created[path]; before || !r.Before[path].Exists || r.Before[path].Size == 0 && !isCode(path) {
			created[path] = state
		}
	}
	return created
}

package studies

import (
	"encoding/gob"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/sources"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/internal/warning"
)

// watchSources looks at the sources of every [command] before any job runs, so that only the saved runs that saw
// the same are taken up. Call finish after the jobs: it warns of sources that changed meanwhile.
func (p *Plan) watchSources() (finish func()) {
	folders := map[string][]*commandRun{}
	for _, j := range p.jobs {
		if run, ok := j.Work.(*commandRun); ok && !j.Done {
			folders[run.Spec.Dir] = append(folders[run.Spec.Dir], run)
		}
	}
	var watches []*sourceWatch
	for dir, runs := range folders {
		watches = append(watches, newSourceWatch(dir, runs, p.options.Resume))
	}
	return func() {
		for _, w := range watches {
			w.finish()
		}
	}
}

// A sourceWatch follows the runs from one folder.
type sourceWatch struct {
	runs   []*commandRun
	review *sources.Review
	// outdated has, by entry, the sources for which a saved run was turned down.
	outdated map[*entry][]string
}

func newSourceWatch(dir string, runs []*commandRun, resume bool) *sourceWatch {
	var described []sources.Run
	var studyFiles []string
	for _, run := range runs {
		described = append(described, run.Describe(run.job.Key))
		studyFiles = append(studyFiles, filepath.Join(dir, filepath.Base(run.entry.study.file.Source.File)))
	}
	journal := sources.Open(runs[0].Out, dir)
	earlierRelease := resume && journal.IsEmpty() && hasCommandInFormat1(runs[0].Out)
	w := &sourceWatch{runs, journal.Review(described, studyFiles), map[*entry][]string{}}
	for _, run := range runs {
		run.job.Usable = func() bool {
			changed, known := w.review.Outdated(run.job.Key)
			w.outdated[run.entry] = append(w.outdated[run.entry], changed...)
			return known && len(changed) == 0 && run.StillHas(run.outcome)
		}
		if earlierRelease {
			run.entry.warn(warning.SavedWork, "runs of a [command] that an earlier release saved are computed again, since they may be those of another folder, or of other sources")
		}
	}
	return w
}

// hasCommandInFormat1 knows such an outcome by its H, which only a command's had.
func hasCommandInFormat1(out string) bool {
	saved := store.Open(out)
	return slices.ContainsFunc(saved.List(""), func(name string) bool {
		var outcome struct{ Meshes []struct{ H float64 } }
		return strings.HasSuffix(name, ".done") && saved.Load(name, func(in io.Reader) error { return gob.NewDecoder(in).Decode(&outcome) }) == nil &&
			len(outcome.Meshes) == 1 && outcome.Meshes[0].H != 0
	})
}

func (w *sourceWatch) finish() {
	w.review.Refresh()
	changed, affected := map[*entry][]string{}, map[*entry][]string{}
	for _, run := range w.runs {
		e := run.entry
		if run.job.Reused && w.review.Partial {
			e.warn(warning.SavedWork, "%s holds more than %d files, and an edit of one far down would go unseen; move the study to a folder of its own, or leave out --resume",
				run.Spec.Dir, sources.MaxEntries)
		}
		if !run.job.Done || run.job.Reused {
			continue
		}
		if names := w.review.Disturbed(run.job.Key); len(names) > 0 {
			changed[e], affected[e] = append(changed[e], names...), append(affected[e], fmt.Sprintf("%.6g", run.h))
		}
	}
	for e, names := range changed {
		e.warn(warning.SourceChanged, "%s changed while the study ran, so h = %s may not match the other meshes; repeat the command with --resume, "+
			"which runs only what is out of date (if the program itself writes there, remove that first)", someOf(names), strings.Join(affected[e], ", "))
	}
	for e, names := range w.outdated {
		if len(names) > 0 {
			e.note("Saved runs were done again, since %s had changed.", someOf(names))
		}
	}
}

// someOf lists the first few of some names.
func someOf(names []string) string {
	slices.Sort(names)
	return warning.List(slices.Compact(names), 3)
}

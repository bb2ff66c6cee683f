// Package reports turns the results of a run into tables, figures and pages. It computes no fit.
package reports

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/content"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/outdir"
)

// Options say what Write writes. The zero value gives the results, both reports and PNG figures.
type Options struct {
	// NoPlots leaves out every figure, and the page's slider. Snapshots are still saved.
	NoPlots bool
	// Formats adds files for papers.
	Formats []Format
	// Threads is how many files are made at once. Zero means one for each core.
	Threads int
	// KeepResults draws again from the folder's own results.json and snapshots, and leaves them as they are.
	KeepResults bool
}

// Write saves the run's snapshots and results.json in dir, setting each study's SnapshotFile,
// and then writes report.md, a folder of figures for each study, and index.html.
//
// It removes the files that earlier runs wrote for the same studies, unless they have been edited.
// It destroys no file of the user's: one that is in the way, V.svg say, is renamed V.kept.svg.
func Write(ctx context.Context, dir string, run *record.Run, options Options) error {
	formats, err := encodingsOf(options.Formats)
	if err != nil {
		return err
	}
	w := writer{dir: outdir.Open(dir), formats: formats, threads: options.Threads}
	if w.threads < 1 {
		w.threads = runtime.GOMAXPROCS(0)
	}
	layout := newLayout(run, w.dir)
	if options.KeepResults {
		err = CheckFolder(dir)
	} else {
		err = w.saveResults(ctx, run, layout)
	}
	if err != nil {
		return err
	}
	// Old figures go before new ones come, so that an interruption leaves none beside newer results.
	if !options.KeepResults || !w.dir.Ours(resultsFile) {
		if err := w.dir.Clear(layout.Folders(), savedFiles(run)); err != nil {
			return err
		}
	}
	if err := w.publish(ctx, content.Report(layout, !options.NoPlots)); err != nil {
		return err
	}
	return w.dir.Tidy()
}

func savedFiles(run *record.Run) []string {
	files := []string{resultsFile}
	for _, study := range run.Studies {
		files = append(files, study.SnapshotFile)
	}
	return files
}

type writer struct {
	dir     *outdir.Dir
	formats []encoding
	threads int
}

// each runs the jobs in order, several at once, and starts none after one has failed or ctx has ended.
func (w writer) each(ctx context.Context, jobs []func() error) error {
	pool, running := errgroup.WithContext(ctx)
	pool.SetLimit(w.threads)
	for _, job := range jobs {
		pool.Go(func() error {
			if err := running.Err(); err != nil {
				return err
			}
			return job()
		})
	}
	if err := pool.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// file returns the job of making a file and putting it in the folder.
func (w writer) file(name string, encode func() ([]byte, error)) func() error {
	return func() error {
		data, err := encode()
		if err != nil {
			return fmt.Errorf("cannot make %s: %w", name, err)
		}
		return w.dir.Put(name, data)
	}
}

func (w writer) saveResults(ctx context.Context, run *record.Run, layout *content.Layout) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var jobs []func() error
	for i := range run.Studies {
		study := &run.Studies[i]
		study.SnapshotFile = ""
		if study.Snapshots != nil {
			study.SnapshotFile = layout.File(study, "snapshots") + ".json"
			jobs = append(jobs, w.file(study.SnapshotFile, func() ([]byte, error) { return json.Marshal(study.Snapshots) }))
		}
	}
	// Stopping halfway would pair new snapshots with old results.
	if err := w.each(context.WithoutCancel(ctx), jobs); err != nil {
		return err
	}
	var results bytes.Buffer
	if err := run.WriteJSON(&results); err != nil {
		return err
	}
	return w.dir.PutDurably(resultsFile, results.Bytes())
}

func (w writer) publish(ctx context.Context, report document.Document) error {
	jobs := []func() error{w.file(markdownFile, report.Shown().Markdown)}
	figures := slices.Concat(document.All[document.Gallery](report)...)
	for _, figure := range figures {
		jobs = append(jobs, w.file(figure.File+".png", func() (data []byte, err error) {
			figure.PNG, err = chart.PNG(figure.Chart)
			return figure.PNG, err
		}))
	}
	for _, format := range w.formats {
		if format.figure != nil {
			for _, figure := range figures {
				jobs = append(jobs, w.file(figure.File+format.extension, func() ([]byte, error) { return format.figure(figure.Chart) }))
			}
			continue
		}
		for _, t := range document.All[document.Table](report) {
			jobs = append(jobs, w.file(t.File+format.extension, func() ([]byte, error) {
				var out bytes.Buffer
				err := format.table(t.Alone(), &out)
				return out.Bytes(), err
			}))
		}
	}
	if err := w.each(ctx, jobs); err != nil {
		return err
	}
	return w.file(pageFile, report.Shown().HTML)()
}

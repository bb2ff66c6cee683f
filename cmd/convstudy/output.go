package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/convstudy/convstudy/internal/atomicfile"
	"github.com/convstudy/convstudy/internal/overwrite"
	"github.com/convstudy/convstudy/internal/slurm"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports"
)

type drawingFlags struct {
	JSON    bool     `name:"json" group:"Output" help:"Print results.json, and nothing else, on standard output."`
	NoPlots bool     `group:"Output" help:"Draw no figures."`
	Format  []string `group:"Output" placeholder:"F" help:"Also write figures as svg or pdf, or tables as latex or csv."`
	JUnit   string   `name:"junit" group:"Output" placeholder:"FILE" help:"Write the checks as JUnit XML, which CI services display."`
	Jobs    count    `short:"j" placeholder:"N" help:"The number of threads to use (default: one for each core)."`
}

type outputFlags struct {
	Out string `short:"o" group:"Output" default:"results" placeholder:"DIR" help:"The output folder (default: results)."`
	drawingFlags
}

type checkFlags struct {
	Baseline          string    `group:"Checks" placeholder:"FILE" help:"Fail if an order differs from that in an earlier results.json."`
	BaselineTolerance tolerance `group:"Checks" default:"0.005" placeholder:"T" help:"How far it may differ (default: 0.005)."`
	TargetError       positive  `group:"Checks" placeholder:"E" help:"Estimate the mesh size at which the error falls to E. Where schemes are compared, name the cheapest."`
}

// An output is an output folder that is held for one run.
type output struct {
	outputFlags
	checks   checkFlags
	options  reports.Options
	baseline *record.Run
	release  func()
}

// A use is what a command brings to an output folder.
type use struct {
	// inputs are the studies or the table, as the command line names them.
	inputs []string
	// save is the file of --save.
	save string
	// resumesSlurm tells that the run takes up the folder's Slurm jobs, and judges for itself whether they are its own.
	resumesSlurm bool
}

// openFor finds every fault that would otherwise show only after the work.
func (f outputFlags) openFor(ctx context.Context, checks checkFlags, u use) (o *output, err error) {
	o = &output{outputFlags: f, checks: checks, options: reports.Options{NoPlots: f.NoPlots, Threads: int(f.Jobs)}}
	if o.options.Formats, err = reports.ParseFormats(f.Format); err != nil {
		return nil, err
	}
	if checks.Baseline != "" {
		if o.baseline, err = record.Read(checks.Baseline); err != nil {
			return nil, fmt.Errorf("--baseline: %w", err)
		}
	}
	if f.Out == "" {
		return nil, fmt.Errorf("--out is empty; name a folder, or write %q for this one", ".")
	}
	files := overwrite.Files{Inputs: u.inputs, Baseline: checks.Baseline, Out: f.Out, Formats: o.options.Formats, Save: u.save, JUnit: f.JUnit}
	if err := files.Check(); err != nil {
		return nil, err
	}
	if err := reports.CheckFolder(f.Out); err != nil {
		return nil, err
	}
	if o.release, err = store.Lock(f.Out); errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return nil, failed(err)
	} else if err != nil || u.resumesSlurm {
		return o, err
	}
	if err := (slurm.Queue{Dir: slurm.Folder(f.Out)}).CheckIdle(ctx); err != nil {
		o.release()
		return nil, err
	}
	return o, nil
}

// publish writes and prints a run. The results are printed even if they cannot be written.
func (o *output) publish(ctx context.Context, c *console, run *record.Run) error {
	if o.baseline != nil {
		run.Compare(o.baseline, o.checks.Baseline, float64(o.checks.BaselineTolerance))
	}
	unwritten := reports.Write(ctx, o.Out, run, o.options)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if unwritten == nil && o.JUnit != "" {
		unwritten = o.writeJUnit(run)
	}
	show, closing := func() error { return reports.Summary(c.out, run, c.colour()) }, c.err
	if o.JSON {
		show = func() error { return run.WriteJSON(c.out) }
	} else if run.Catalogue {
		closing = c.out
	}
	unshown := show()
	if unwritten != nil {
		return failed(unwritten)
	}
	fmt.Fprintln(closing, "The report is", printable(filepath.Join(o.Out, "index.html")))
	if errors.Is(unshown, syscall.EPIPE) { // the reader has seen all it wants
		return nil
	}
	return failed(unshown)
}

// writeJUnit checks again, since a file may have come there during the run.
func (o *output) writeJUnit(run *record.Run) error {
	if err := overwrite.CheckJUnit(o.JUnit); err != nil {
		return err
	}
	return atomicfile.Write(overwrite.Resolve(o.JUnit), func(w io.Writer) error { return reports.JUnit(w, run) })
}

// verdict gives the exit status of a run that has been published. It names the failures, unless the summary just did so in the same place.
func (o *output) verdict(c *console, run *record.Run) error {
	for _, study := range run.Studies {
		if study.Failure != "" && (o.JSON || !c.oneStream()) {
			fmt.Fprintln(c.err, printable("convstudy: "+study.Name+" failed: "+study.Failure))
		}
	}
	switch {
	case !run.Finished():
		return exit{status: statusRunFailed}
	case !run.Passed():
		return exit{status: statusCheckFailed}
	}
	return nil
}

type reportCommand struct {
	Dir string `arg:"" optional:"" default:"results" help:"The output folder of an earlier run (default: results)."`
	drawingFlags
}

func (reportCommand) Help() string {
	return "Example:\n\n\tconvstudy report results --format pdf,latex"
}

func (r *reportCommand) Run(ctx context.Context, c *console) error {
	if filepath.Base(r.Dir) == "results.json" {
		r.Dir = filepath.Dir(r.Dir)
	}
	path := filepath.Join(r.Dir, "results.json")
	if _, err := os.Stat(path); err != nil {
		return fmt.Errorf("%s has no results.json; name the output folder of an earlier run", r.Dir)
	}
	saved, err := record.Read(path)
	if err != nil {
		return err
	}
	o, err := outputFlags{r.Dir, r.drawingFlags}.openFor(ctx, checkFlags{}, use{})
	if err != nil {
		return err
	}
	defer o.release()
	for i := range saved.Studies {
		if err := saved.Studies[i].ReadSnapshots(r.Dir); err != nil {
			c.warning(saved.Studies[i].Name, warning.New(warning.Snapshots, "V and A are not drawn: %v", err))
		}
	}
	o.options.KeepResults = true
	return o.publish(ctx, c, saved)
}

package main

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/internal/textfile"
	"github.com/convstudy/convstudy/record"
)

type fitCommand struct {
	Table     string     `arg:"" help:"A table with a row for each mesh, or - for standard input."`
	Size      string     `group:"Columns, by name or by number from 1" placeholder:"COL" help:"The column of h."`
	Count     string     `group:"Columns, by name or by number from 1" placeholder:"COL" help:"A column of N, with h = N^(-1/D)."`
	Dim       count      `group:"Columns, by name or by number from 1" placeholder:"D" help:"The dimension, for --count."`
	Errors    []string   `group:"Columns, by name or by number from 1" placeholder:"COL" help:"Columns that tend to zero."`
	Values    []string   `group:"Columns, by name or by number from 1" placeholder:"COL" help:"Columns that tend to an unknown limit."`
	Order     *number    `group:"Checks" placeholder:"P" help:"Fail unless every error has this order."`
	Tolerance *tolerance `group:"Checks" placeholder:"T" help:"How far an order may be from --order (default: 0.1)."`
	checkFlags
	outputFlags
}

func (fitCommand) Help() string {
	return "Examples:\n\n\tconvstudy fit errors.csv --order 2\n\t./solver | convstudy fit - --count cells --dim 2 --values drag"
}

func (f *fitCommand) Run(ctx context.Context, c *console) error {
	if f.Tolerance != nil && f.Order == nil {
		return errors.New("--tolerance has no order to check; add --order")
	}
	study := record.Study{Name: "table", ReferenceH: record.None()}
	source, text, err := f.read(ctx, c, &study)
	if err != nil {
		return err
	}
	t, err := table.Read(source, text, table.Options{Size: f.Size, Count: f.Count, Dim: int(f.Dim), Errors: f.Errors, Values: f.Values})
	if err != nil {
		return err
	}
	run := results.NewRun(par.Threads(int(f.Jobs)), float64(f.TargetError))
	study.Title, study.Text, study.Notes, study.Warnings = t.Title, text.Content, t.Notes, t.Warnings
	if err := results.Fill(&study, t, f.expectations(t), run.TargetError); err != nil {
		return err
	}
	o, err := f.open(f.checkFlags)
	if err != nil {
		return err
	}
	defer o.release()
	for _, warning := range study.Warnings {
		c.warn(study.Name, warning)
	}
	run.Studies = []record.Study{study}
	if err := o.publish(ctx, c, run); err != nil {
		return err
	}
	return verdict(c, run)
}

// read names the study after its file. Ctrl-C ends a wait for standard input.
func (f *fitCommand) read(ctx context.Context, c *console, study *record.Study) (source string, text textfile.Text, err error) {
	if f.Table != "-" {
		base := filepath.Base(f.Table)
		if name := strings.TrimSuffix(base, filepath.Ext(base)); name != "" {
			study.Name = name
		}
		text, err = textfile.ReadFile(f.Table, table.MaxBytes)
		return f.Table, text, err
	}
	source = "standard input"
	done, read := make(chan error, 1), new(textfile.Text)
	go func() {
		var err error
		*read, err = textfile.Read("standard input", c.in, table.MaxBytes)
		done <- err
	}()
	select {
	case err := <-done:
		return source, *read, err
	case <-ctx.Done():
		return source, text, exit{status: statusInterrupted}
	}
}

// expectations checks every error alike or, if there are none, every value.
func (f *fitCommand) expectations(t table.Table) (expected []results.Expectation) {
	if f.Order == nil {
		return nil
	}
	within, columns := 0.1, t.Errors
	if f.Tolerance != nil {
		within = float64(*f.Tolerance)
	}
	if len(columns) == 0 {
		columns = t.Values
	}
	// Where every column is exact, passing over them would leave a check that cannot fail.
	some := slices.ContainsFunc(columns, func(column table.Column) bool { return slices.Max(column.Numbers) != slices.Min(column.Numbers) })
	for _, column := range columns {
		expected = append(expected, results.Expectation{Column: column.Name, Expectation: fit.Near(float64(*f.Order), within), Blanket: some})
	}
	return expected
}

package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/par"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/internal/table/entries"
	"github.com/convstudy/convstudy/internal/table/source"
	"github.com/convstudy/convstudy/internal/textfile"
	"github.com/convstudy/convstudy/record"
)

type fitCommand struct {
	Table string `arg:"" help:"A file with a table (text, HTML or .xlsx), or - for standard input."`

	Size  string   `group:"Mesh size" placeholder:"COL" help:"The column of the mesh size h."`
	Count string   `group:"Mesh size" placeholder:"COL" help:"A column of counts N, with h = N^(-1/D)."`
	Dim   count    `group:"Mesh size" placeholder:"D" help:"The number of axes that a count covers."`
	Level string   `group:"Mesh size" placeholder:"COL" help:"A column of refinement levels, each 2 (or --ratio) times finer."`
	Ratio positive `group:"Mesh size" placeholder:"R" help:"Each row, or each level, is R times finer than the one before."`

	Errors      []string `group:"What to fit" placeholder:"COL" help:"Columns that tend to zero."`
	Values      []string `group:"What to fit" placeholder:"COL" help:"Columns that tend to an unknown limit, to be extrapolated."`
	AssumeOrder positive `group:"What to fit" placeholder:"P" help:"Extrapolate the values from the two finest meshes, with this order."`
	Group       []string `group:"What to fit" placeholder:"COL" help:"Fit a series for each value of these columns; none fits one series."`
	Finest      count    `group:"What to fit" placeholder:"N" help:"Use only the N finest meshes of each series."`
	Sheet       string   `group:"What to fit" placeholder:"NAME" help:"The sheet of a workbook (default: the only one with a table)."`

	Order     orders     `group:"Checks" placeholder:"P" help:"Fail unless every error has order P. Name columns as in L2=2,H1=1."`
	MinOrder  orders     `group:"Checks" placeholder:"P" help:"Fail if an order is below P. Name columns as for --order."`
	Tolerance *tolerance `group:"Checks" placeholder:"T" help:"How far an order may be from --order (default: 0.1)."`
	Fit       string     `group:"Checks" placeholder:"WHICH" help:"The figure to check: order (all meshes; the default), tail or asymptotic."`
	checkFlags
	outputFlags
}

func (fitCommand) Help() string {
	return "Columns are found by their names, and the output says which were taken. In a flag, COL is a name or a number from 1.\n\n" +
		"Examples:\n\n\tconvstudy fit errors.csv --order 2\n\tconvstudy fit norms.txt --ratio 2 --order L2=2,H1=1\n" +
		"\tconvstudy fit methods.xlsx --group method --min-order 1.9\n\t./solver | convstudy fit - --count cells --dim 2 --values drag"
}

// orders collects P, or NAME=P, from a list or a repeated flag.
type orders struct{ list []entries.Order }

func (o *orders) UnmarshalText(text []byte) error {
	items := strings.Split(string(text), ",")
	if !strings.Contains(string(text), "=") {
		items = []string{string(text)} // a formula may have commas
	}
	for _, item := range items {
		at := strings.LastIndex(item, "=")
		name := strings.TrimSpace(item[:max(at, 0)])
		var order number
		if err := order.UnmarshalText([]byte(item[at+1:])); err != nil || at == 0 {
			return fmt.Errorf("%q is not an order; write one for all columns, such as 2, or one for each, such as L2=2,H1=1", item)
		}
		// As with other flags, the last one given counts.
		o.list = slices.DeleteFunc(o.list, func(other entries.Order) bool { return other.Name == name })
		o.list = append(o.list, entries.Order{Name: name, Order: float64(order)})
	}
	return nil
}

func (f *fitCommand) Run(ctx context.Context, c *console) error {
	run := results.NewRun(par.Threads(int(f.Jobs)), float64(f.TargetError))
	request, err := f.request()
	if err != nil {
		return err
	}
	options := table.Options{
		Size: f.Size, Count: f.Count, Dim: int(f.Dim), Level: f.Level, Ratio: float64(f.Ratio),
		Errors: f.Errors, Values: f.Values, Group: f.Group, Finest: int(f.Finest),
	}
	text, err := f.read(ctx, c, options)
	if err != nil {
		return err
	}
	series, err := table.Read(text, options)
	if err != nil && hasEnding(f.Table, ".toml") {
		return fmt.Errorf("%s is a study, not a table; write convstudy run %[1]s", f.Table)
	} else if err != nil {
		return err
	}
	request.Target = run.TargetError
	if run.Studies, err = request.Make(f.name(), text.Text, series); err != nil {
		return err
	}
	o, err := f.openFor(ctx, f.checkFlags, use{inputs: []string{f.Table}})
	if err != nil {
		return err
	}
	defer o.release()
	// What is said of the whole table is in each of its series, and is printed for the first.
	for i, study := range run.Studies {
		study.NamedWarnings = slices.DeleteFunc(slices.Clone(study.NamedWarnings), func(w record.Warning) bool {
			return i > 0 && slices.Contains(series[0].Warnings, w)
		})
		c.warnings(&study)
	}
	if err := o.publish(ctx, c, run); err != nil {
		return err
	}
	return o.verdict(c, run)
}

func (f *fitCommand) request() (entries.Request, error) {
	r := entries.Request{Near: f.Order.list, AtLeast: f.MinOrder.list, Tolerance: 0.1, Figure: fit.Figure(f.Fit), AssumedOrder: float64(f.AssumeOrder)}
	switch {
	case f.Tolerance != nil && r.Near == nil:
		return r, errors.New("--tolerance has no order to check; add --order")
	case !slices.Contains([]fit.Figure{"", fit.FigureOrder, fit.FigureTail, fit.FigureAsymptotic}, r.Figure):
		return r, fmt.Errorf("--fit: there is no figure %q; give order, tail or asymptotic", f.Fit)
	case f.Fit != "" && r.Near == nil && r.AtLeast == nil:
		return r, errors.New("--fit chooses the figure to check, but there is no check; add --order or --min-order")
	case f.AssumeOrder != 0 && len(f.Values) == 0:
		return r, errors.New("--assume-order extrapolates values; name their columns with --values")
	case f.Tolerance != nil:
		r.Tolerance = float64(*f.Tolerance)
	}
	return r, nil
}

// name is that of the file, without its extension.
func (f *fitCommand) name() string {
	base := filepath.Base(f.Table)
	if name := strings.TrimSuffix(base, filepath.Ext(base)); name != "" && f.Table != "-" {
		return name
	}
	return "table"
}

// read lets Ctrl-C end a wait for standard input.
func (f *fitCommand) read(ctx context.Context, c *console, options table.Options) (table.Source, error) {
	name, in := "standard input", c.in
	if f.Table != "-" {
		file, err := textfile.Open(f.Table)
		if err != nil {
			return table.Source{}, err
		}
		defer func() { _ = file.Close() }()
		name, in = f.Table, file
	}
	done, read := make(chan error, 1), new(table.Source)
	go func() {
		var err error
		*read, err = source.Read(name, in, f.Sheet, options)
		done <- err
	}()
	select {
	case err := <-done:
		return *read, err
	case <-ctx.Done():
		return table.Source{}, exit{status: statusInterrupted}
	}
}

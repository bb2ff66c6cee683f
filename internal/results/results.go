// Package results turns columns of numbers into the fitted and checked entries of results.json.
package results

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/record"
)

// NewRun returns a run with no studies, stamped with this build and machine. A target of 0 is none.
func NewRun(threads int, target float64) *record.Run {
	kernels, _ := kernel.Active()
	command := slices.Clone(os.Args)
	command[0] = filepath.Base(command[0])
	return &record.Run{
		Format: record.Format, Version: machine.Version(), Command: command, Seconds: record.None(),
		TargetError: cmp.Or(record.Number(target), record.None()),
		Machine: record.Machine{
			OS: runtime.GOOS, Arch: runtime.GOARCH, Processor: machine.Processor(), Cores: runtime.NumCPU(),
			Threads: threads, Kernels: kernels.String(), Go: runtime.Version(),
		},
	}
}

// Numbers converts figures for a record.
func Numbers(figures []float64) []record.Number {
	numbers := make([]record.Number, len(figures))
	for i, figure := range figures {
		numbers[i] = record.Number(figure)
	}
	return numbers
}

// Expectation is a check of one column.
type Expectation struct {
	Column string
	fit.Expectation
	Source string
	// Blanket marks a check that is made of all columns alike, and so passes over one of zeros.
	Blanket bool
}

// Request is what is asked of a table besides its orders.
type Request struct {
	Expected []Expectation
	// Target is the error to aim at. Zero and NaN are none.
	Target record.Number
	// AssumedOrder, if it is not zero, extrapolates values from the two finest meshes.
	AssumedOrder float64
}

// Fill is Request.Fill with no assumed order.
func Fill(study *record.Study, t table.Table, expected []Expectation, target record.Number) error {
	return Request{Expected: expected, Target: target}.Fill(study, t)
}

// Fill puts a table's rows, orders and checks into a study, whose reference and Failure must be set.
func (r Request) Fill(study *record.Study, t table.Table) error {
	study.H, study.Checks = Numbers(t.H), []record.Check{}
	study.Warnings = append([]string{}, study.Warnings...)
	for _, column := range t.Errors {
		result, err := addErrors(study, t.H, column, float64(r.Target))
		if err != nil {
			return err
		}
		for _, want := range r.Expected {
			if want.Column == column.Name && (!want.Blanket || result.Verdict != fit.Exact) {
				got, passed, reason := result.Check(want.Expectation)
				addCheck(study, want, got, passed, reason)
			}
		}
	}
	for _, column := range t.Values {
		limit, err := r.addValues(study, t.H, column)
		if err != nil {
			return err
		}
		for _, want := range r.Expected {
			if want.Column == column.Name && (!want.Blanket || limit.Verdict != fit.Exact) {
				checkValue(study, want, limit)
			}
		}
	}
	return nil
}

func (r Request) addValues(study *record.Study, allH []float64, column table.Column) (limit fit.Extrapolation, err error) {
	if h, values := present(allH, column); r.AssumedOrder != 0 {
		limit, err = fit.RichardsonAssuming(h, values, r.AssumedOrder)
	} else {
		limit, err = fit.Richardson(h, values)
	}
	if err != nil {
		return limit, err
	}
	targetH := limit.SizeFor(float64(r.Target))
	if r.Target > 0 && math.IsNaN(targetH) && limit.Verdict != fit.Exact {
		study.Notes = append(study.Notes, column.Name+": no mesh is estimated for the target error, which needs a value that approaches its limit from one side.")
	}
	study.Values = append(study.Values, record.Entry[[]record.Number]{Name: column.Name, Value: Numbers(column.Numbers)})
	study.Richardson = append(study.Richardson, record.Entry[record.Richardson]{Name: column.Name, Value: record.Richardson{
		Order: record.Number(limit.Order), AssumedOrder: limit.AssumedOrder, Extrapolated: record.Number(limit.Value), GCI: record.Number(limit.GCI),
		Verdict: string(limit.Verdict), Advice: limit.Advice, TargetH: record.Number(targetH),
	}})
	return limit, nil
}

func absent(column table.Column, row int) bool { return column.Absent != nil && column.Absent[row] }

func present(allH []float64, column table.Column) (h, numbers []float64) {
	for row := range allH {
		if !absent(column, row) {
			h, numbers = append(h, allH[row]), append(numbers, column.Numbers[row])
		}
	}
	return h, numbers
}

func addErrors(study *record.Study, allH []float64, column table.Column, target float64) (result fit.Result, err error) {
	if h, errors := present(allH, column); study.ReferenceH.Exists() {
		result, err = fit.OrderAgainst(h, errors, float64(study.ReferenceH))
	} else {
		result, err = fit.Order(h, errors)
	}
	if err != nil {
		return result, err
	}
	// An order that spans absent rows stands on the step that ends at its finer row.
	pairwise, seen := []record.Number{}, 0
	for row := range allH {
		order := record.None()
		if !absent(column, row) {
			if seen++; seen > 1 && seen-2 < len(result.Pairwise) {
				order = record.Number(result.Pairwise[seen-2])
			}
		}
		if row > 0 {
			pairwise = append(pairwise, order)
		}
	}
	if study.Failure != "" && result.Verdict == fit.Invalid {
		result.Advice = "The study did not finish: mend that before trusting any order."
	}
	targetH := math.NaN()
	if target > 0 {
		// The difference from the next mesh is only the share 1 − r⁻ᵖ of the error.
		if study.SuccessiveRatio > 0 {
			target *= 1 - math.Pow(study.SuccessiveRatio, -result.Tail)
		}
		if targetH = result.SizeFor(target); math.IsNaN(targetH) && result.Verdict != fit.Exact {
			study.Notes = append(study.Notes, column.Name+": no mesh is estimated for the target error, which needs a settled, falling order and no floor above it.")
		}
	}
	study.Errors = append(study.Errors, record.Entry[[]record.Number]{Name: column.Name, Value: Numbers(column.Numbers)})
	study.Orders = append(study.Orders, record.Entry[record.Order]{Name: column.Name, Value: record.Order{
		Order: record.Number(result.Order), Interval: [2]record.Number(Numbers(result.Interval[:])), Constant: record.Number(result.Constant),
		Pairwise: pairwise, Tail: record.Number(result.Tail), Corrected: record.Number(result.Corrected),
		Verdict: string(result.Verdict), Advice: result.Advice, TargetH: record.Number(targetH),
	}})
	for _, warning := range result.Warnings {
		if study.Failure == "" {
			study.Warnings = append(study.Warnings, column.Name+": "+warning)
		}
	}
	return result, nil
}

func checkValue(study *record.Study, want Expectation, limit fit.Extrapolation) {
	reason := ""
	if !slices.Contains([]fit.Verdict{fit.Monotone, fit.Oscillatory}, limit.Verdict) {
		reason = "the verdict is " + string(limit.Verdict)
	}
	addCheck(study, want, limit.Order, reason == "" && !(limit.Order < want.Min || limit.Order > want.Max), reason)
}

func addCheck(study *record.Study, want Expectation, got float64, passed bool, reason string) {
	if study.Failure != "" {
		passed, reason = false, "the study did not finish"
	}
	check := record.Check{Error: want.Column, Expected: record.None(), Fit: string(cmp.Or(want.Figure, fit.FigureOrder)),
		Got: record.Number(got), Passed: passed, Source: want.Source, Reason: reason}
	// Twelve decimals undo the round-off of order ± tolerance.
	tidy := func(x float64) float64 { return math.Round(x*1e12) / 1e12 }
	switch lower, upper := record.Number(want.Min).Exists(), record.Number(want.Max).Exists(); {
	case lower && upper:
		check.Expected = record.Number(tidy((want.Min + want.Max) / 2))
		check.Want = fmt.Sprintf("%g ± %g", check.Expected, tidy((want.Max-want.Min)/2))
	case lower:
		check.Want = fmt.Sprintf("≥ %g", want.Min)
	default:
		check.Want = fmt.Sprintf("≤ %g", want.Max)
	}
	study.Checks = append(study.Checks, check)
}

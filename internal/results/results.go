// Package results turns columns of numbers into the fitted and checked entries of results.json.
package results

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/record"
)

const unfinished = "The study did not finish: mend that before trusting any order."

// Numbers converts figures for a record.
func Numbers(figures []float64) []record.Number {
	numbers := make([]record.Number, len(figures))
	for i, figure := range figures {
		numbers[i] = record.Number(figure)
	}
	return numbers
}

// Request is what is asked of a table besides its orders.
type Request struct {
	Expected []Expectation
	// Target is the error to aim at. Zero and NaN are none.
	Target record.Number
	// AssumedOrder, if it is not zero, extrapolates values from the two finest meshes.
	AssumedOrder float64
	// Exact names the errors that were measured against the truth, in a study that measures others against a mesh.
	Exact []string
}

// Fill puts a table's rows, orders and checks into a study, whose reference and Failure must be set.
func (r Request) Fill(study *record.Study, t table.Table) error {
	study.H, study.Checks = Numbers(t.H), []record.Check{}
	study.Warnings = append([]string{}, study.Warnings...)
	var found doubts
	var columns []fitted
	for _, column := range t.Errors {
		h, errors := present(t.H, column)
		result, err := r.fitErrors(study, column.Name, h, errors)
		if err != nil {
			return err
		}
		r.addErrors(study, column, result)
		columns = append(columns, fitted{column.Name, result.Verdict, result.Check})
		found.ofErrors(column.Name, h, errors, result)
	}
	for _, column := range t.Values {
		limit, err := r.fitValues(present(t.H, column))
		if err != nil {
			return err
		}
		r.addValues(study, column, limit)
		columns = append(columns, fitted{column.Name, limit.Verdict, limit.Check})
		found.ofValues(column.Name, limit)
	}
	r.check(study, columns)
	if study.Failure == "" {
		study.Warn(found.warnings(study.ReferenceH, r.AssumedOrder)...)
	}
	return nil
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

// nearsReference reports whether the study's errors lack the part that its reference has too.
// A scheme of higher order has no such part to speak of.
func nearsReference(study *record.Study) bool {
	return study.ReferenceH.Exists() && !study.ReferenceHigherOrder
}

func (r Request) fitErrors(study *record.Study, column string, h, errors []float64) (fit.Result, error) {
	switch {
	case slices.Contains(r.Exact, column):
	case nearsReference(study):
		return fit.OrderAgainst(h, errors, float64(study.ReferenceH))
	case study.SuccessiveRatio > 1 && len(h) > 0:
		return fit.OrderOfDifferences(h, errors, h[len(h)-1]/study.SuccessiveRatio)
	}
	return fit.Order(h, errors)
}

func (r Request) fitValues(h, values []float64) (fit.Extrapolation, error) {
	if r.AssumedOrder != 0 {
		return fit.RichardsonAssuming(h, values, r.AssumedOrder)
	}
	return fit.Richardson(h, values)
}

func (r Request) addErrors(study *record.Study, column table.Column, result fit.Result) {
	order := record.Order{
		Order: record.Number(result.Order), Interval: ends(result.Interval), Constant: record.Number(result.Constant),
		Pairwise: pairwiseByRow(column, result), Tail: record.Number(result.Tail), Corrected: record.Number(result.Corrected),
		NoRange: result.Asymptotic.NoRange, Law: record.Law(result.Law),
		Verdict: string(result.Verdict), Advice: result.Advice, TargetH: r.targetH(study, column.Name, result),
	}
	if order.NoRange == "" {
		order.Asymptotic = &record.Asymptotic{Estimate: record.Number(result.Asymptotic.Estimate), Range: ends(result.Asymptotic.Range)}
	}
	if result.Law == fit.LawExponential {
		order.Exponential = &record.Exponential{Rate: record.Number(result.Exponential.Rate), Constant: record.Number(result.Exponential.Constant)}
	}
	if study.Failure != "" && result.Verdict == fit.Invalid {
		order.Advice, order.NoRange = unfinished, unfinished
	}
	study.Errors = append(study.Errors, record.Entry[[]record.Number]{Name: column.Name, Value: Numbers(column.Numbers)})
	study.Orders = append(study.Orders, record.Entry[record.Order]{Name: column.Name, Value: order})
}

func ends(pair [2]float64) [2]record.Number { return [2]record.Number(Numbers(pair[:])) }

// pairwiseByRow puts an order that spans absent rows on the step that ends at its finer row.
func pairwiseByRow(column table.Column, result fit.Result) []record.Number {
	pairwise, seen := []record.Number{}, 0
	for row := range column.Numbers {
		order := record.None()
		if !absent(column, row) {
			if seen++; seen > 1 {
				order = record.Number(result.Pairwise[seen-2])
			}
		}
		if row > 0 {
			pairwise = append(pairwise, order)
		}
	}
	return pairwise
}

func (r Request) targetH(study *record.Study, column string, result fit.Result) record.Number {
	target := float64(r.Target)
	if !(target > 0) {
		return record.None()
	}
	// The difference from the next mesh is only the share 1 − r⁻ᵖ of the error.
	if study.SuccessiveRatio > 0 && !slices.Contains(r.Exact, column) && result.Law != fit.LawExponential {
		target *= 1 - math.Pow(study.SuccessiveRatio, -result.Tail)
	}
	h := record.Number(result.SizeFor(target))
	if !h.Exists() && result.Verdict != fit.Exact {
		study.Notes = append(study.Notes, column+": no mesh is estimated for the target error, which needs a settled, falling order and no floor above it.")
	}
	return h
}

func (r Request) addValues(study *record.Study, column table.Column, limit fit.Extrapolation) {
	entry := record.Richardson{
		Order: record.Number(limit.Order), AssumedOrder: limit.AssumedOrder, Extrapolated: record.Number(limit.Value), GCI: record.Number(limit.GCI),
		NoRange: limit.NoRange, Verdict: string(limit.Verdict), Advice: limit.Advice, TargetH: record.Number(limit.SizeFor(float64(r.Target))),
	}
	if entry.NoRange == "" {
		entry.Range = new(ends(limit.Range))
	}
	if study.Failure != "" && limit.Verdict == fit.Invalid {
		entry.Advice, entry.NoRange = unfinished, unfinished
	}
	if r.Target > 0 && !entry.TargetH.Exists() && limit.Verdict != fit.Exact {
		study.Notes = append(study.Notes, column.Name+": no mesh is estimated for the target error, which needs a value that approaches its limit from one side.")
	}
	study.Values = append(study.Values, record.Entry[[]record.Number]{Name: column.Name, Value: Numbers(column.Numbers)})
	study.Richardson = append(study.Richardson, record.Entry[record.Richardson]{Name: column.Name, Value: entry})
}

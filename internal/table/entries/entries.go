// Package entries makes the entries of results.json for the series of a table, with the checks that its flags ask for.
package entries

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/fit"
	"github.com/convstudy/convstudy/internal/results"
	"github.com/convstudy/convstudy/internal/table"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// Order is an order to check: of the column or series that is named or, with no name, of all the others.
type Order struct {
	Name  string
	Order float64
}

// Request is what the flags ask of every series.
type Request struct {
	// Near are orders to meet within Tolerance, and AtLeast are lower bounds.
	Near, AtLeast []Order
	Tolerance     float64
	Figure        fit.Figure
	Target        record.Number
	AssumedOrder  float64
}

// Make fits and checks each series. name is that of the file, and text what it holds.
func (r Request) Make(name, text string, all []table.Series) ([]record.Study, error) {
	near, err := resolve("--order", r.Near, all, func(order float64) fit.Expectation { return fit.Near(order, r.Tolerance) })
	if err != nil {
		return nil, err
	}
	atLeast, err := resolve("--min-order", r.AtLeast, all, fit.AtLeast)
	if err != nil {
		return nil, err
	}
	studies := make([]record.Study, len(all))
	for i, series := range all {
		study := &studies[i]
		*study = record.Study{Name: name, Title: series.Title, Notes: series.Notes, RefinesDt: series.TimeStep, ReferenceH: record.None()}
		if own := label(series); own != "" {
			study.Name = strings.Join(slices.Concat([]string{cmp.Or(series.Heading, name)}, series.Keys), " ")
			study.Series = &record.Series{Table: name, Label: own}
		}
		study.Warn(series.Warnings...)
		if len(series.H) == 2 && series.Values != nil && r.AssumedOrder == 0 {
			study.Notes = append(study.Notes, "to extrapolate from two meshes, give the scheme's order with --assume-order")
		}
		expected := slices.Concat(near[i], atLeast[i])
		for k := range expected {
			expected[k].Figure = r.Figure
		}
		if err := (results.Request{Expected: expected, Target: r.Target, AssumedOrder: r.AssumedOrder}).Fill(study, series.Table); err != nil {
			return nil, err
		}
	}
	studies[0].Text = text
	return studies, nil
}

func label(series table.Series) string {
	return strings.Join(slices.DeleteFunc(slices.Concat([]string{series.Heading}, series.Keys), func(part string) bool { return part == "" }), ", ")
}

// resolve lists the checks of each series. A name is that of a column, or else of a series, or else a column's number.
func resolve(flag string, orders []Order, all []table.Series, want func(float64) fit.Expectation) ([][]results.Expectation, error) {
	expected := make([][]results.Expectation, len(all))
	for _, order := range orders {
		if order.Name == "" {
			continue
		}
		namesSeries := slices.ContainsFunc(all, func(series table.Series) bool { return isCalled(series, order.Name) })
		found := false
		for i, series := range all {
			if column, ok := series.Fitted(order.Name); ok && (!namesSeries || column == order.Name) {
				expected[i], found = append(expected[i], results.Expectation{Column: column, Expectation: want(order.Order)}), true
			} else if isCalled(series, order.Name) {
				expected[i], found = append(expected[i], blanket(series, want(order.Order), nil)...), true
			}
		}
		if !found {
			return nil, fmt.Errorf("%s %q names no one column that is fitted, and no series; give one of %s", flag, order.Name, choices(all))
		}
	}
	if at := slices.IndexFunc(orders, func(order Order) bool { return order.Name == "" }); at >= 0 {
		for i, series := range all {
			expected[i] = append(expected[i], blanket(series, want(orders[at].Order), expected[i])...)
		}
	}
	return expected, nil
}

func isCalled(series table.Series, name string) bool {
	return strings.EqualFold(series.Heading, name) || slices.ContainsFunc(series.Keys, func(key string) bool { return strings.EqualFold(key, name) })
}

// blanket checks every error alike or, if there are none, every value, but for those that have a check.
func blanket(series table.Series, want fit.Expectation, checked []results.Expectation) (expected []results.Expectation) {
	columns := series.Errors
	if len(columns) == 0 {
		columns = series.Values
	}
	for _, column := range columns {
		if !slices.ContainsFunc(checked, func(e results.Expectation) bool { return e.Column == column.Name }) {
			expected = append(expected, results.Expectation{Column: column.Name, Expectation: want, Blanket: true})
		}
	}
	return expected
}

func choices(all []table.Series) string {
	var columns, others []string
	for _, series := range all {
		for _, column := range slices.Concat(series.Errors, series.Values) {
			columns = append(columns, column.Name)
		}
		others = append(append(others, series.Heading), series.Keys...)
	}
	var names []string
	for _, name := range slices.Concat(columns, others) {
		if quoted := fmt.Sprintf("%q", name); name != "" && !slices.Contains(names, quoted) {
			names = append(names, quoted)
		}
	}
	return warning.List(names, 20)
}

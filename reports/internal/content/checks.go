package content

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

func checkedFigure(check record.Check) string { return cmp.Or(check.Fit, "order") }

// DescribeCheck says what a check got and wanted.
func DescribeCheck(check record.Check) string {
	return withReason(fmt.Sprintf("%s is %s, expected %s", checkedFigure(check), words.Order(check.Got), check.Want), check.Reason)
}

// DescribeComparison says how an order compares with the baseline's.
func DescribeComparison(baseline *record.Baseline, c record.Comparison) string {
	if c.Error == "" {
		return c.Reason
	}
	return withReason(fmt.Sprintf("order is %s, was %s ± %s",
		words.Order(c.Got), words.Order(c.Was), words.Size(baseline.Tolerance)), c.Reason)
}

func withReason(text, reason string) string {
	if reason == "" {
		return text
	}
	return text + ": " + reason
}

// failures lists everything that failed, with the reason.
func failures(run *record.Run) document.Document {
	unfinished := document.List{Title: "Did not finish", Tone: table.Bad}
	failed := document.List{Title: "Failed checks", Tone: table.Bad}
	for _, study := range run.Studies {
		label := Label(run, study.Name, study.Scheme)
		if study.Failure != "" {
			unfinished.Items = append(unfinished.Items, label+": "+study.Failure)
			continue // which is why its checks failed
		}
		for _, check := range study.Checks {
			if !check.Passed {
				failed.Items = append(failed.Items, label+" "+check.Error+": "+DescribeCheck(check))
			}
		}
	}
	var d document.Document
	d.Add(unfinished, failed)
	if run.Baseline == nil {
		return d
	}
	moved := document.List{Title: "Failed against the baseline " + run.Baseline.File, Tone: table.Bad}
	for _, c := range run.Baseline.Comparisons {
		if !c.Passed {
			subject := strings.TrimSpace(Label(run, c.Study, c.Scheme) + " " + c.Error)
			moved.Items = append(moved.Items, subject+": "+DescribeComparison(run.Baseline, c))
		}
	}
	d.Add(moved, document.List{Title: "Not in the baseline, so not compared", Items: run.Baseline.Uncovered})
	return d
}

func checkTable(study *record.Study) table.Table {
	t := table.Table{Caption: "Checks", Columns: []table.Column{
		{Heading: "error", Key: true}, {Heading: "figure", Key: true}, {Heading: "expected"}, {Heading: "ours", Numeric: true},
		{Heading: "result"}, {Heading: "source", Optional: true},
	}}
	for _, check := range study.Checks {
		t.Add(table.Text(check.Error), table.Text(checkedFigure(check)), table.Text(check.Want),
			table.Number(check.Got, words.Order), resultCell(check.Passed), table.Text(check.Source))
	}
	return t.Trim()
}

package content

import (
	"slices"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
)

// fewStudies is the most entries whose rows are worth a terminal's space.
const fewStudies = 5

// Summary is what a terminal shows. It ends with the table of verdicts, and for the catalogue with what they rest on.
func Summary(run *record.Run) document.Document {
	var d document.Document
	for _, entries := range groupBy(run, byName) {
		for _, study := range entries {
			var details document.Document
			if len(run.Studies) <= fewStudies && !run.Catalogue {
				details.Add(findingsInBrief(run, study)...)
			} else {
				details.Add(document.Table{Table: richardsonTable(run, study)})
				if study.Settle != nil {
					details.Add(document.Paragraph{Text: study.Settle.Outcome})
				}
			}
			details.Add(document.List{Title: "Notes", Items: study.Notes})
			if len(details) > 0 {
				d.Add(document.Heading{Level: 2, Text: titled(Label(run, study.Name, study.Scheme), study)})
				d.Add(details...)
			}
		}
		d.Add(cheapest(run, entries))
	}
	d.Add(failures(run)...)
	d.Add(verdictTable(run))
	if run.Catalogue {
		d.Add(paperClosing(run)...)
	}
	return d
}

// findingsInBrief is empty for a study that failed before it measured anything.
func findingsInBrief(run *record.Run, study *record.Study) document.Document {
	if study.Failure != "" && !measuredAny(study) {
		return nil
	}
	var d document.Document
	d.Add(method(study), document.Table{Table: meshTable(study)})
	if saysMoreThanVerdicts(study) {
		d.Add(document.Table{Table: orderTable(run, study)})
	}
	d.Add(document.Table{Table: richardsonTable(run, study)})
	d.Add(advice(study, func(fit record.Order) bool { return needsNoAdvice(study, fit) })...)
	d.Add(pathCost(study))
	return d
}

func measuredAny(study *record.Study) bool {
	return slices.ContainsFunc(slices.Concat(study.Errors, study.Values), func(column record.Entry[[]record.Number]) bool {
		return slices.ContainsFunc(column.Value, record.Number.Exists)
	})
}

// needsNoAdvice reports whether all is well with a fit, or a failed check gives its advice as the reason.
func needsNoAdvice(study *record.Study, fit record.Order) bool {
	return fit.Verdict == "converging" && fit.Asymptotic != nil && !fit.Corrected.Exists() ||
		slices.ContainsFunc(study.Checks, func(check record.Check) bool { return !check.Passed && strings.HasSuffix(check.Reason, fit.Advice) })
}

// saysMoreThanVerdicts reports whether the study's table of orders adds to the closing table.
func saysMoreThanVerdicts(study *record.Study) bool {
	for _, entry := range study.Orders {
		fit := entry.Value
		if fit.Corrected.Exists() || fit.TargetH > 0 {
			return true
		}
	}
	return false
}

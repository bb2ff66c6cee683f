package content

import (
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/words"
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
				details.Add(method(study), document.Table{Table: meshTable(study)})
				if saysMoreThanVerdicts(study) {
					details.Add(document.Table{Table: orderTable(run, study)})
				}
				details.Add(document.Table{Table: richardsonTable(run, study)})
				details.Add(advice(study)...)
				details.Add(pathCost(study))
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

// saysMoreThanVerdicts reports whether the study's table of orders adds to the closing table.
func saysMoreThanVerdicts(study *record.Study) bool {
	for _, entry := range study.Orders {
		fit := entry.Value
		if fit.Corrected.Exists() || fit.TargetH > 0 || words.TailDiffers(fit) {
			return true
		}
	}
	return false
}

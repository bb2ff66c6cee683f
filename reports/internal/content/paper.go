package content

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

const paperCaveat = "The paper gives neither its horizon nor its meshes. Ours, and the tolerance of the checks, " +
	"were chosen knowing the paper's figures. Agreement therefore shows that those figures can be reproduced; " +
	"it does not confirm them independently."

// besidePaper sets the catalogue's rates beside the paper's, and lets the companions explain them.
func besidePaper(run *record.Run, file string) document.Document {
	rates := table.Table{Caption: "The paper's orders and ours", Columns: []table.Column{
		{Heading: "study", Key: true}, {Heading: "error", Key: true}, numeric("paper"), numeric("ours"), trueOrderColumn,
		optional("corrected"), {Heading: "result"}, {Heading: "source"},
	}}
	var explanations document.Document
	for i := range run.Studies {
		study := &run.Studies[i]
		for _, check := range study.Checks {
			if fromPaper(run, study, check) {
				fit := fitOf(study, check.Error)
				rates.Add(table.Text(Label(run, study.Name, study.Scheme)), table.Text(check.Error),
					table.Number(check.Expected, words.Size), table.Number(fit.Order, words.Order), trueOrderCell(fit),
					table.Number(fit.Corrected, words.Order), resultCell(check.Passed), table.Text(check.Source))
			}
		}
		explanations.Add(explanation(run, study)...)
	}
	var d document.Document
	d.Add(document.Heading{Level: 2, Text: "Beside the paper"}, document.Paragraph{Text: paperCaveat},
		document.Table{Table: rates.Trim(), File: file, Records: true})
	d.Add(explanations...)
	return d
}

// paperOutcome says whether the paper's orders were reproduced, without a full stop.
func paperOutcome(run *record.Run) string {
	checks, held := 0, 0
	for i := range run.Studies {
		for _, check := range run.Studies[i].Checks {
			if fromPaper(run, &run.Studies[i], check) {
				if checks++; check.Passed {
					held++
				}
			}
		}
	}
	if held == checks && checks > 0 {
		return fmt.Sprintf("All %d of the paper's orders are reproduced", checks)
	}
	return fmt.Sprintf("Only %d of the paper's %d orders are reproduced", held, checks)
}

// causes put in plain words the warnings that account for a published order.
var causes = []struct{ warning, noun, finding, meaning string }{
	{
		warning.Seam, "a periodic seam", "The data jump across a periodic seam",
		"A seam is where the two ends of a periodic axis meet. A jump in the data there lowers the order.",
	},
	{
		warning.NearReference, "a near reference", "The reference mesh is near enough to steepen the slopes",
		"The reference is the solution that errors are measured against. A near one is not much finer than the meshes, and makes the slope too steep.",
	},
}

// warned lists the studies that have a warning of this name.
func warned(run *record.Run, name string) (studies []string) {
	for _, study := range run.Studies {
		if slices.ContainsFunc(study.NamedWarnings, func(w record.Warning) bool { return w.Name == name }) {
			studies = appendNew(studies, study.Name)
		}
	}
	return studies
}

// paperClosing is what a terminal shows last of the catalogue: the outcome, and every caveat that a warning does not print.
func paperClosing(run *record.Run) document.Document {
	basis := document.List{Title: "What they rest on", Items: []string{
		"We chose the horizon, the meshes and the tolerance knowing the paper's figures.",
	}}
	var told []string
	for _, cause := range causes {
		if studies := warned(run, cause.warning); len(studies) > 0 {
			basis.Items, told = append(basis.Items, cause.finding+" in "+words.List(studies)+"."), append(told, cause.warning)
		}
	}
	var corrected grouped
	unnamed := 0
	for _, study := range run.Studies {
		label := Label(run, study.Name, study.Scheme)
		unnamed += len(study.Warnings) - len(study.NamedWarnings)
		for _, w := range study.NamedWarnings {
			if w.Allowed && !slices.Contains(told, w.Name) {
				basis.Items = append(basis.Items, label+": "+w.String())
			}
		}
		if len(study.Orders) > 0 && study.Orders[0].Value.Corrected.Exists() {
			first := study.Orders[0]
			corrected.add(words.Order(first.Value.Corrected)+" in "+label, first.Name)
		}
	}
	for i, name := range corrected.texts {
		basis.Items = append(basis.Items, "Corrected for the reference, the slope of "+name+" is "+words.List(corrected.names[i])+".")
	}
	if unnamed > 0 {
		basis.Items = append(basis.Items, "The report has "+words.Count(unnamed, "warning.", "warnings."))
	}
	return document.Document{document.Paragraph{Text: paperOutcome(run) + "."}, basis}
}

// explanation is empty for a study that has no companion.
func explanation(run *record.Run, study *record.Study) document.Document {
	var companions document.Document
	for i := range run.Studies {
		if companion := &run.Studies[i]; companion.Explains == study.Name && companion.Scheme == study.Scheme {
			companions.Add(document.List{Title: titled(companion.Name, companion), Items: findings(companion, study)})
		}
	}
	if len(companions) == 0 {
		return nil
	}
	var d document.Document
	d.Add(document.Heading{Level: 3, Text: "What the rates of " + Label(run, study.Name, study.Scheme) + " rest on"},
		nearReference(study))
	d.Add(warnings(study)...)
	d.Add(companions...)
	return d
}

func nearReference(study *record.Study) document.Paragraph {
	var changes []string
	for _, entry := range study.Orders {
		if fit := entry.Value; fit.Corrected.Exists() {
			changes = append(changes, fmt.Sprintf("%s from %s to %s", entry.Name, words.Order(fit.Order), words.Order(fit.Corrected)))
		}
	}
	if len(changes) == 0 {
		return document.Paragraph{}
	}
	return document.Paragraph{Text: fmt.Sprintf("Its errors are measured against a mesh with h = %s, which has an error of its own. "+
		"Correcting for that takes the slope of %s.", words.Size(study.ReferenceH), strings.Join(changes, ", and of "))}
}

func findings(companion, explained *record.Study) []string {
	var items []string
	if companion.Description != "" {
		items = append(items, words.Line(companion.Description))
	}
	if companion.Failure != "" {
		return append(items, "It did not finish in this run, so it shows nothing here.")
	}
	for _, entry := range companion.Orders {
		item := fmt.Sprintf("%s has slope %s here (%s)", entry.Name, words.Order(entry.Value.Order), entry.Value.Verdict)
		if other, found := explained.Orders.Get(entry.Name); found {
			item += fmt.Sprintf(", against %s in %s", words.Order(other.Order), explained.Name)
		}
		items = append(items, item+".")
	}
	return items
}

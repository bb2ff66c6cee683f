package content

import (
	"maps"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/figures"
	"github.com/convstudy/convstudy/reports/internal/table"
)

// The files, without extension, of the tables and figures that span the run.
const (
	OverviewFile = "overview"
	// SecondOverviewFile stands beside it.
	SecondOverviewFile = "overview-2"
	VerdictsFile       = "orders"
	PaperFile          = "paper"
)

type report struct {
	*Layout
	document.Document
	plots bool
}

// Report is the whole report on the layout's run: the answer, each study, and how to reproduce it.
func Report(layout *Layout, plots bool) document.Document {
	r, run := report{Layout: layout, plots: plots}, layout.run
	studies := groupBy(run, byName)
	title := "Convergence report"
	if len(studies) == 1 {
		title += " on " + studies[0][0].Name
	}
	verdicts := verdictTable(run)
	verdicts.File = VerdictsFile
	r.Add(document.Heading{Level: 1, Text: title}, headline(run))
	if plots {
		r.Add(gallery(overview(run), func(name string) string { return name }))
	}
	r.Add(failures(run)...)
	r.Add(counts(run), verdicts, glossary(run))
	if run.Catalogue {
		r.Add(besidePaper(run, PaperFile)...)
	}
	brief := map[string]bool{}
	for _, entries := range groupBy(run, bySweep) {
		maps.Copy(brief, r.addSweep(entries))
	}
	for _, entries := range groupBy(run, bySeries) {
		if plots {
			r.Add(document.Heading{Level: 2, Text: "The series of " + entries[0].Series.Table},
				gallery(figures.Series(entries, entries.fitted()), r.sharedFiles(bySeries(entries[0]))))
		}
	}
	for _, entries := range studies {
		if brief[entries[0].Name] {
			r.addFilesOnly(entries)
		} else {
			r.addStudy(entries)
		}
	}
	r.Add(provenance(run)...)
	return r.Document
}

func (r *report) addStudy(entries group) {
	first := entries[0]
	shared := func(fact record.Fact) bool {
		return !slices.ContainsFunc(entries, func(s *record.Study) bool { return !slices.Contains(s.Problem, fact) })
	}
	r.Add(document.Heading{Level: 2, Text: titled(first.Name, first)}, document.Paragraph{Text: first.Description},
		document.Facts(slices.DeleteFunc(slices.Clone(first.Problem), func(fact record.Fact) bool { return !shared(fact) })))
	if len(entries) == 1 {
		r.addEntry(first)
		r.addComparison(entries)
		return
	}
	r.Add(document.Heading{Level: 3, Text: "Schemes compared"})
	r.addComparison(entries)
	for _, study := range entries {
		r.Add(document.Heading{Level: 3, Text: study.Name + " with " + study.Scheme},
			document.Facts(slices.DeleteFunc(slices.Clone(study.Problem), shared)))
		r.addEntry(study)
	}
}

func (r *report) addComparison(entries group) {
	file := r.sharedFiles(byName(entries[0]))
	r.Add(cheapest(r.run, entries), exported(workTable(entries), entries[0].Name, entries[0], file("work")))
	if r.plots {
		r.Add(gallery(figures.Schemes(entries, entries.fitted(), r.run.TargetError), file))
	}
}

func (r *report) addEntry(study *record.Study) {
	label := Label(r.run, study.Name, study.Scheme)
	file := func(name string) string { return r.File(study, name) }
	r.Add(method(study))
	if study.Failure != "" {
		r.Add(document.List{Title: "This study did not finish", Items: []string{study.Failure}, Tone: table.Bad})
	}
	records := func(t table.Table, name string) document.Table {
		block := exported(t, label, study, file(name))
		block.Records = true
		return block
	}
	r.Add(warnings(study)...)
	r.Add(document.List{Title: "Notes", Items: study.Notes}, exported(meshTable(study), label, study, file("errors")),
		records(orderTable(r.run, study), "orders"), records(richardsonTable(r.run, study), "richardson"))
	r.Add(advice(study, nil)...)
	r.Add(records(checkTable(study), "checks"), pathCost(study))
	if r.plots {
		r.Add(gallery(append(figures.Convergence(study, label), figures.ErrorMaps(study, label)...), file),
			gallery(figures.Solution(study.Snapshots, label), file), document.Slider{Data: figures.Slider(study.Snapshots)})
	}
}

// sharedFiles names the files that belong to a whole group.
func (r *report) sharedFiles(key string) func(string) string {
	return func(name string) string { return r.names.Take(r.folders[key], name) }
}

func exported(t table.Table, label string, study *record.Study, file string) document.Table {
	return document.Table{Table: t, File: file, Subject: titled(label, study)}
}

func gallery(drawn []figures.Figure, file func(string) string) document.Gallery {
	var g document.Gallery
	for _, figure := range drawn {
		g = append(g, &document.Figure{Chart: figure.Chart, File: file(figure.Name)})
	}
	return g
}

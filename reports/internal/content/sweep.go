package content

import (
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/figures"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// fewValues is the most values of a sweep that each get a part of the report.
// Of more, the first, the middle and the last do. Those are also the ones whose snapshots a run keeps.
const fewValues = 5

// addSweep returns the names of the entries that get no part of their own. Their warnings stand here.
func (r *report) addSweep(entries group) (brief map[string]bool) {
	sweep := entries[0].Sweep
	file := r.sharedFiles(bySweep(entries[0]))
	r.Add(document.Heading{Level: 2, Text: "Sweep of " + sweep.Parameter + " in " + sweep.Study})
	if r.plots {
		r.Add(gallery(figures.Sweep(entries, entries.fitted(), fitOf), file))
	}
	r.Add(document.Table{Table: sweepTable(entries), File: file("sweep")})
	var names []string
	for _, study := range entries {
		names = appendNew(names, study.Name)
	}
	if len(names) <= fewValues {
		return nil
	}
	brief = map[string]bool{}
	for i, name := range names {
		brief[name] = i != 0 && i != len(names)/2 && i != len(names)-1
	}
	r.Add(document.Paragraph{Text: fmt.Sprintf("Of the %d values, the first, the middle and the last are shown below. "+
		"results.json has the errors, advice and warnings of all.", len(names))}, sweepWarnings(entries))
	return brief
}

// sweepWarnings gives each kind of warning once: the values that have it, and its text for the first of them.
func sweepWarnings(entries group) document.List {
	var kinds grouped
	texts := map[string]string{}
	for _, study := range entries {
		for _, text := range study.Warnings {
			kind := text
			for _, w := range study.NamedWarnings {
				if w.String() == text {
					kind = w.Name
				}
			}
			if kinds.add(words.Size(study.Sweep.Value), kind); texts[kind] == "" {
				texts[kind] = text
			}
		}
	}
	list := document.List{Title: "Warnings, each as given for its first value", Tone: table.Doubtful}
	for i, kind := range kinds.texts {
		list.Items = append(list.Items, entries[0].Sweep.Parameter+" = "+strings.Join(kinds.names[i], ", ")+": "+texts[kind])
	}
	return list
}

// addFilesOnly keeps, of the part that the entries would have, the tables for other formats.
func (r *report) addFilesOnly(entries []*record.Study) {
	part := report{Layout: r.Layout}
	part.addStudy(entries)
	for _, t := range document.All[document.Table](part.Document) {
		t.FileOnly = true
		r.Add(t)
	}
}

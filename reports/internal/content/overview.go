package content

import (
	"cmp"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/figures"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// fittedEntries lists the entries that have rows, and an order of an error or a value.
func fittedEntries(run *record.Run) (entries group) {
	for i := range run.Studies {
		if study := &run.Studies[i]; len(study.H) > 0 && len(study.Orders)+len(study.Richardson) > 0 {
			entries = append(entries, study)
		}
	}
	return entries
}

// common is the first error or value that every entry has an order for, or "".
func (g group) common() string {
	for _, name := range g[:1].fitted() {
		if !slices.ContainsFunc(g, func(s *record.Study) bool { return !slices.Contains(group{s}.fitted(), name) }) {
			return name
		}
	}
	return ""
}

// curveLabel tells an entry from the others of its run in few words.
func curveLabel(run *record.Run, study *record.Study) string {
	switch {
	case study.Series != nil && !slices.ContainsFunc(run.Studies, func(s record.Study) bool { return bySeries(&s) != bySeries(study) }):
		return study.Series.Label
	case !slices.ContainsFunc(run.Studies, func(s record.Study) bool { return s.Name != study.Name }):
		return cmp.Or(study.Scheme, study.Name)
	}
	return Label(run, study.Name, study.Scheme)
}

// overview is the one or two pictures with which the report opens: of the convergence, or else of the one solution.
func overview(run *record.Run) []figures.Figure {
	var drawn []figures.Figure
	switch entries := fittedEntries(run); {
	case len(entries) == 0 && len(run.Studies) == 1:
		drawn = solutionOverview(&run.Studies[0])
	case len(entries) == 0:
	case run.Catalogue:
		drawn = paperOverview(run, entries)
	case len(entries) == 1:
		drawn = entryOverview(entries[0])
	case entries[0].Sweep != nil && len(groupBy(run, bySweep)[0]) == len(run.Studies):
		drawn = figures.Sweep(groupBy(run, bySweep)[0], entries.fitted(), fitOf)
	default:
		drawn = runOverview(run, entries)
	}
	drawn = drawn[:min(2, len(drawn))]
	for i := range drawn {
		drawn[i].Name = []string{OverviewFile, SecondOverviewFile}[i]
	}
	return drawn
}

// solutionOverview is the path if there is one, and otherwise V.
func solutionOverview(study *record.Study) []figures.Figure {
	each := figures.Solution(study.Snapshots, study.Name)
	first := max(0, slices.IndexFunc(each, func(f figures.Figure) bool { return f.Name == "path" }))
	return each[first:min(first+1, len(each))]
}

func entryOverview(study *record.Study) []figures.Figure {
	each := figures.Convergence(study, study.Name)
	if len(study.Errors) < 2 {
		return each
	}
	var curves []figures.Curve
	for _, column := range study.Errors {
		curves = append(curves, figures.Curve{Study: study, Name: column.Name, Label: column.Name})
	}
	return []figures.Figure{{Chart: figures.Together(study.Name+": errors", curves)}}
}

// runOverview has a picture for each error or value if the entries have one in common, and otherwise one of their first errors.
func runOverview(run *record.Run, entries group) (drawn []figures.Figure) {
	label := func(s *record.Study) string { return curveLabel(run, s) }
	var firsts []figures.Curve
	for _, study := range entries {
		if len(study.Errors) > 0 {
			firsts = append(firsts, figures.Curve{Study: study, Name: study.Errors[0].Name, Label: label(study) + ", " + study.Errors[0].Name})
		}
	}
	if entries.common() == "" && len(firsts) > 0 {
		return []figures.Figure{{Chart: figures.Together("The first error of each study", firsts)}}
	}
	for _, name := range appendMissing([]string{entries.common()}, entries.fitted()) {
		if curves := figures.Curves(entries, name, label); len(curves) > 1 || len(curves) == 1 && len(drawn) == 0 {
			drawn = append(drawn, figures.Figure{Chart: figures.Together("Convergence of "+name, curves)})
		}
	}
	return drawn
}

func appendMissing(list, items []string) []string {
	for _, item := range items {
		list = appendNew(list, item)
	}
	return list
}

// paperOverview has a picture for each error that the paper gives an order of.
func paperOverview(run *record.Run, entries group) (drawn []figures.Figure) {
	for _, name := range entries.fitted() {
		var curves []figures.Curve
		for _, study := range entries {
			for _, check := range study.Checks {
				if check.Error == name && fromPaper(run, study, check) {
					curves = append(curves, figures.Curve{Study: study, Name: name, Label: curveLabel(run, study), Remark: "; paper " + words.Size(check.Expected)})
				}
			}
		}
		if len(curves) > 0 {
			drawn = append(drawn, figures.Figure{Chart: figures.Together(name+" in the paper's experiments", curves)})
		}
	}
	return drawn
}

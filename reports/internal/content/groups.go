// Package content decides what the reports say about a run, and in what order.
package content

import (
	"cmp"
	"slices"

	"github.com/convstudy/convstudy/record"
)

// group is the entries that share a name, or a sweep.
type group []*record.Study

// groupBy keeps the order of the run, and leaves out the entries whose key is empty.
func groupBy(run *record.Run, key func(*record.Study) string) []group {
	var groups []group
	places := map[string]int{}
	for i := range run.Studies {
		study := &run.Studies[i]
		name := key(study)
		if name == "" {
			continue
		}
		if _, seen := places[name]; !seen {
			places[name], groups = len(groups), append(groups, nil)
		}
		groups[places[name]] = append(groups[places[name]], study)
	}
	return groups
}

func byName(study *record.Study) string { return "study " + study.Name }

func bySweep(study *record.Study) string {
	if study.Sweep == nil {
		return ""
	}
	return study.Sweep.Study + " sweep " + study.Sweep.Parameter
}

func bySeries(study *record.Study) string {
	if study.Series == nil {
		return ""
	}
	return study.Series.Table + " series"
}

// fitted lists, once each, the errors and values that any entry has an order for.
func (g group) fitted() []string {
	var names []string
	for _, study := range g {
		for _, fit := range fits(study) {
			names = appendNew(names, fit.Name)
		}
	}
	return names
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// fits lists the orders of a study's errors, then those of its values, which have no range.
func fits(study *record.Study) record.Named[record.Order] {
	all := slices.Clone(study.Orders)
	for _, entry := range study.Richardson {
		fit := noFit(entry.Value.Verdict)
		fit.Order, fit.Advice = entry.Value.Order, entry.Value.Advice
		all = append(all, record.Entry[record.Order]{Name: entry.Name, Value: fit})
	}
	return all
}

func noFit(verdict string) record.Order {
	none := record.None()
	return record.Order{
		Order: none, Interval: [2]record.Number{none, none},
		Constant: none, Tail: none, Corrected: none, TargetH: none, Verdict: verdict,
	}
}

// fitOf returns the order of an error or a value, or one with no figures.
func fitOf(study *record.Study, name string) record.Order {
	if fit, found := fits(study).Get(name); found {
		return fit
	}
	return noFit("")
}

func severalSchemes(run *record.Run) bool {
	first := ""
	for i := range run.Studies {
		scheme := run.Studies[i].Scheme
		if first = cmp.Or(first, scheme); scheme != "" && scheme != first {
			return true
		}
	}
	return false
}

// Label names an entry, with its scheme if the run has several.
func Label(run *record.Run, name, scheme string) string {
	if scheme != "" && severalSchemes(run) {
		return name + " (" + scheme + ")"
	}
	return name
}

// titled is a name followed by the study's title, if that adds anything.
func titled(name string, study *record.Study) string {
	if study.Title == "" || study.Title == study.Name {
		return name
	}
	return name + ": " + study.Title
}

package content

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/figures"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// grouped states each text once, after the names that share it.
type grouped struct {
	texts []string
	names [][]string
}

func (g *grouped) add(name, text string) {
	for i := range g.texts {
		if g.texts[i] == text {
			g.names[i] = appendNew(g.names[i], name)
			return
		}
	}
	if text != "" {
		g.texts, g.names = append(g.texts, text), append(g.names, []string{name})
	}
}

// items are the texts, each after its names.
func (g *grouped) items() (items []string) {
	for i, text := range g.texts {
		items = append(items, words.Some(g.names[i])+": "+text)
	}
	return items
}

// advice says what to make of each fit, and where it has no range, why not.
// It leaves out the advice that is needless, if that is given, and fits that a failure of the study explains.
func advice(study *record.Study, needless func(record.Order) bool) document.Document {
	var general, noOrder, noLimit grouped
	for _, fit := range fits(study) {
		if study.Failure != "" && !fit.Value.Order.Exists() {
			continue
		}
		if needless == nil || !needless(fit.Value) {
			general.add(fit.Name, fit.Value.Advice)
		}
		// Where the error does not fall, the advice has said why there is no range.
		if fit.Value.Exponential == nil && fit.Value.NoRange != fit.Value.Advice && meanings[fit.Value.Verdict].tone != table.Bad {
			noOrder.add(fit.Name, fit.Value.NoRange)
		}
	}
	for _, limit := range study.Richardson {
		if limit.Value.NoRange != limit.Value.Advice {
			noLimit.add(limit.Name, limit.Value.NoRange)
		}
	}
	var d document.Document
	if study.Settle != nil {
		d.Add(document.Paragraph{Text: study.Settle.Outcome})
	}
	d.Add(document.List{Title: "Advice", Items: general.items()},
		document.List{Title: "Why the true order has no range", Items: noOrder.items()},
		document.List{Title: "Why the limit has no range", Items: noLimit.items()})
	return d
}

func warnings(study *record.Study) document.Document {
	open := document.List{Title: "Warnings", Tone: table.Doubtful}
	allowed := document.List{Title: "Warnings that the study allows", Tone: table.Doubtful}
	for _, text := range study.Warnings {
		if slices.ContainsFunc(study.NamedWarnings, func(w record.Warning) bool { return w.Allowed && w.String() == text }) {
			allowed.Items = append(allowed.Items, text)
		} else {
			open.Items = append(open.Items, text)
		}
	}
	return document.Document{open, allowed}
}

func pathCost(study *record.Study) document.Paragraph {
	if !figures.HasPath(study.Snapshots) {
		return document.Paragraph{}
	}
	return document.Paragraph{Text: words.PathCost(study.Snapshots, words.Size)}
}

// method says what solved the study.
func method(study *record.Study) document.Paragraph {
	var sentences []string
	if study.Scheme != "" {
		sentences = append(sentences, "Scheme: "+study.Scheme+".")
	}
	if study.Minimiser != "" && study.Minimiser != "none" {
		sentences = append(sentences, "Minimiser: "+study.Minimiser+".")
	}
	if study.ReferenceH > 0 {
		sentences = append(sentences, "Reference mesh: "+words.SizeSymbol(study)+" = "+words.Size(study.ReferenceH)+".")
	}
	return document.Paragraph{Text: strings.Join(sentences, " ")}
}

func cheapest(run *record.Run, entries group) document.List {
	list := document.List{Title: fmt.Sprintf("Cheapest way to an error of %s in %s", words.Size(run.TargetError), entries[0].Name)}
	for _, study := range entries {
		for _, entry := range study.Cheapest {
			choice := entry.Value
			h, basis := words.Size(choice.H), "measured"
			if choice.Estimated {
				h, basis = words.Rough(choice.H), "extrapolated: no mesh that was run reaches it"
			}
			list.Items = append(list.Items, words.Line(fmt.Sprintf("%s: %s at %s = %s, in %s processor seconds (%s)",
				entry.Name, study.Scheme, words.SizeSymbol(study), h, words.Rough(choice.ProcessorSeconds), basis)))
		}
	}
	return list
}

package content

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/figures"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// headline is the answer in one sentence: what was found, and what speaks against it.
func headline(run *record.Run) document.Paragraph {
	t := count(run)
	switch {
	case t.unfinished == 1 && len(run.Studies) == 1:
		return document.Paragraph{Text: "The study did not finish.", Tone: table.Bad}
	case t.unfinished > 1 && t.unfinished == len(run.Studies):
		return document.Paragraph{Text: "No study finished.", Tone: table.Bad}
	}
	text, tone := finding(run), table.Tone("")
	// A finding that is itself a doubt is not contradicted by more of them.
	entries := fittedEntries(run)
	doubtful := !run.Catalogue && len(entries) == 1 && isDoubtful(fits(entries[0])[0].Value)
	var doubts []string
	doubt := func(when bool, level table.Tone, clause string) {
		if when {
			if doubts = append(doubts, clause); tone == "" {
				tone = level
			}
		}
	}
	doubt(t.unfinished > 0, table.Bad, words.Count(t.unfinished, "study", "studies")+" did not finish")
	doubt(t.failed > 0, table.Bad, fmt.Sprintf("%d of %s failed", t.failed, words.Count(t.checks, "check", "checks")))
	var nouns []string
	for _, cause := range causes {
		if run.Catalogue && len(warned(run, cause.warning)) > 0 {
			nouns = append(nouns, cause.noun)
		}
	}
	if doubt(len(nouns) > 0, "", "some of them rest on "+words.List(nouns)); len(nouns) == 0 {
		doubt(t.unsettled > 0 && t.orders > 1 && !doubtful, table.Doubtful, fmt.Sprintf("steady convergence is not shown for %d of %d results", t.unsettled, t.orders))
		doubt(t.warnings == 1, "", "there is 1 warning")
		doubt(t.warnings > 1, "", fmt.Sprintf("there are %d warnings", t.warnings))
	}
	if len(doubts) > 0 && doubtful {
		text += "; also, " + words.List(doubts)
	} else if len(doubts) > 0 {
		text += "; however, " + words.List(doubts)
	}
	if tone == "" && t.unsettled > 0 && len(nouns) == 0 {
		tone = table.Doubtful
	}
	return document.Paragraph{Text: text + ".", Tone: tone}
}

func isDoubtful(fit record.Order) bool {
	return fit.Asymptotic == nil && fit.Exponential == nil && meanings[fit.Verdict].tone != ""
}

// finding speaks of the first error or value that was fitted.
func finding(run *record.Run) string {
	if run.Catalogue {
		return paperOutcome(run)
	}
	entries := fittedEntries(run)
	switch {
	case run.Solution != nil && len(run.Studies) == 1 && len(run.Studies[0].H) == 1:
		if s := run.Studies[0].Snapshots; figures.HasPath(s) {
			return strings.TrimSuffix(words.PathCost(s, words.Brief), ".")
		}
		return "V was computed on one mesh, with " + words.SizeSymbol(&run.Studies[0]) + " = " + words.Size(run.Studies[0].H[0]) + ", and no error was measured"
	case len(entries) == 0:
		return "No order was fitted"
	case len(entries) == 1:
		return findingOf(entries[0])
	}
	name := entries.common()
	var slopes []record.Number
	var each []string
	for _, study := range entries {
		fit := fitOf(study, cmp.Or(name, fits(study)[0].Name))
		switch label := " for " + curveLabel(run, study); {
		case fit.Exponential != nil:
			each = append(each, "exponential"+label)
		case fit.Order.Exists():
			slopes, each = append(slopes, fit.Order), append(each, words.Order(fit.Order)+label)
		}
	}
	subject := "The order fitted to " + name
	if name == "" {
		subject = "The order fitted to each study's first result"
	}
	switch {
	case len(each) == 0:
		return "No order could be fitted"
	case len(each) <= 4 || len(slopes) == 0:
		return subject + " is " + words.Some(each)
	}
	return fmt.Sprintf("%s runs from %s to %s over %d cases", subject, words.Order(slices.Min(slopes)), words.Order(slices.Max(slopes)), len(slopes))
}

func findingOf(study *record.Study) string {
	first := fits(study)[0]
	name, fit := first.Name, first.Value
	verdict := ""
	if meaning := meanings[fit.Verdict]; meaning.tone != "" {
		verdict = ", but " + meaning.text
	}
	if len(study.Orders) == 0 {
		switch limit := study.Richardson[0].Value; {
		case limit.Range != nil && limit.Verdict == "diverging": // as at round-off, where the earlier changes were larger
			return "The limit of " + name + " lies in the range " + words.Limit(limit.Range) + ", but its last changes do not shrink"
		case limit.Range != nil:
			return "The limit of " + name + " lies in the range " + words.Limit(limit.Range) + verdict
		case limit.Extrapolated.Exists():
			return "The value " + name + " extrapolates to " + words.Value(limit.Extrapolated) + verdict
		}
		return "The value " + name + " cannot be extrapolated: " + meanings[fit.Verdict].text
	}
	slope := name + " has a fitted slope of " + words.Order(fit.Order)
	switch {
	case fit.Exponential != nil:
		return name + " falls exponentially, as " + words.Law(study, *fit.Exponential)
	case !fit.Order.Exists():
		return name + " has no order: " + meanings[fit.Verdict].text
	case fit.Asymptotic != nil:
		return slope + ", and a true order in the range " + words.TrueOrder(fit)
	case verdict == "" && fit.NoRange != "":
		return slope + ", but these meshes do not tell its true order"
	}
	return slope + verdict
}

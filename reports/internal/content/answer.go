package content

import (
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// tally counts what the headline speaks of.
type tally struct{ checks, failed, unfinished, orders, unsettled, warnings int }

func count(run *record.Run) tally {
	var t tally
	note := func(passed bool) {
		if t.checks++; !passed {
			t.failed++
		}
	}
	for _, study := range run.Studies {
		t.warnings += len(study.Warnings)
		if study.Failure != "" {
			t.unfinished++
		}
		for _, check := range study.Checks {
			note(check.Passed)
		}
		for _, fit := range fits(&study) {
			t.orders++
			if meaning, known := meanings[fit.Value.Verdict]; !known || meaning.tone != "" {
				t.unsettled++
			}
		}
	}
	for _, c := range Comparisons(run) {
		note(c.Passed)
	}
	return t
}

// headline is the answer in a sentence or three.
func headline(run *record.Run) document.Paragraph {
	t := count(run)
	var sentences []string
	say := func(when bool, sentence string) {
		if when {
			sentences = append(sentences, sentence)
		}
	}
	checks, orders := words.Count(t.checks, "check", "checks"), words.Count(t.orders, "result", "results")
	say(t.unfinished > 0, words.Count(t.unfinished, "study", "studies")+" did not finish.")
	say(t.failed > 0, fmt.Sprintf("%d of %s failed.", t.failed, checks))
	say(t.failed == 0 && t.checks > 0, fmt.Sprintf("%d of %s passed.", t.checks, checks))
	say(t.orders == 0, "No order was fitted.")
	say(t.orders > 0 && t.unsettled == 0, "Every fitted result converges or is exact.")
	say(t.unsettled > 0, fmt.Sprintf("Steady convergence is not shown for %d of %s.", t.unsettled, orders))
	say(t.orders > 0 && t.checks == 0, "No order was checked against an expected one.")
	say(t.warnings > 0, words.Count(t.warnings, "warning below bears", "warnings below bear")+" on these figures.")
	tone := table.Good
	switch {
	case t.unfinished+t.failed > 0:
		tone = table.Bad
	case t.unsettled > 0:
		tone = table.Doubtful
	case t.orders == 0:
		tone = ""
	}
	return document.Paragraph{Text: strings.Join(sentences, " "), Tone: tone}
}

// glossary puts the verdicts of this run, and its terms, in plain words.
func glossary(run *record.Run) document.List {
	list := document.List{Title: "In plain words"}
	for _, study := range run.Studies {
		for _, fit := range fits(&study) {
			if meaning, known := meanings[fit.Value.Verdict]; known {
				list.Items = appendNew(list.Items, fmt.Sprintf("“%s”: %s.", fit.Value.Verdict, meaning.text))
			}
		}
	}
	if len(list.Items) > 0 {
		list.Items = append(list.Items, "At order 1, halving the mesh size h halves the error; at order 2 it quarters it. "+
			"An interval measures scatter about the fitted line, not bias.")
	}
	return list
}

package content

import (
	"fmt"
	"strings"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// totals are what the opening of a report counts.
type totals struct{ checks, failed, unfinished, orders, unsettled, warnings int }

func count(run *record.Run) totals {
	var t totals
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
			if meaning, known := meanings[fit.Value.Verdict]; !known || meaning.tone != "" && fit.Value.Exponential == nil {
				t.unsettled++
			}
		}
	}
	for _, c := range Comparisons(run) {
		note(c.Passed)
	}
	return t
}

// counts says how many checks held and results converged, and how many warnings there are.
func counts(run *record.Run) document.Paragraph {
	t := count(run)
	var sentences []string
	say := func(when bool, sentence string) {
		if when {
			sentences = append(sentences, sentence)
		}
	}
	say(t.checks > 0, fmt.Sprintf("%d of %s passed.", t.checks-t.failed, words.Count(t.checks, "check", "checks")))
	say(t.orders > 0 && t.unsettled == 0, "Every fitted result converges or is exact.")
	say(t.unsettled > 0, fmt.Sprintf("Steady convergence is not shown for %d of %s.", t.unsettled, words.Count(t.orders, "result", "results")))
	say(t.orders > 0 && t.checks == 0, "No order was checked against an expected one.")
	say(t.warnings > 0, words.Count(t.warnings, "warning below bears", "warnings below bear")+" on these figures.")
	return document.Paragraph{Text: strings.Join(sentences, " ")}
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
		list.Items = append(list.Items, "At order 1, halving the mesh size h halves the error; at order 2 it quarters it.",
			"The fitted slope is that of log error against log h on these meshes. It is the figure to set beside a paper's.",
			"The true order is the slope as h goes to 0. Its range is given where the meshes can tell.",
			"The tail is the slope over the finest meshes that agree on one order.")
	}
	for _, cause := range causes {
		if len(warned(run, cause.warning)) > 0 {
			list.Items = append(list.Items, cause.meaning)
		}
	}
	return list
}

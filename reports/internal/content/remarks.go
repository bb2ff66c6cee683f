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

// gathered states each text once, after the names that share it.
type gathered struct {
	texts []string
	names [][]string
}

func (g *gathered) add(name, text string) {
	for i := range g.texts {
		if g.texts[i] == text {
			g.names[i] = append(g.names[i], name)
			return
		}
	}
	if text != "" {
		g.texts, g.names = append(g.texts, text), append(g.names, []string{name})
	}
}

func advice(study *record.Study) document.List {
	var shared gathered
	for _, fit := range fits(study) {
		shared.add(fit.Name, fit.Value.Advice)
	}
	list := document.List{Title: "Advice"}
	for i, text := range shared.texts {
		list.Items = append(list.Items, strings.Join(shared.names[i], ", ")+": "+text)
	}
	return list
}

func warnings(study *record.Study) document.List {
	return document.List{Title: "Warnings", Items: study.Warnings, Tone: table.Doubtful}
}

func pathCost(study *record.Study) document.Paragraph {
	if !figures.HasPath(study.Snapshots) {
		return document.Paragraph{}
	}
	return document.Paragraph{Text: words.PathCost(study.Snapshots.Path)}
}

// method says what solved the study.
func method(study *record.Study) document.Paragraph {
	var sentences []string
	if study.Scheme != "" {
		sentences = append(sentences, "Scheme: "+study.Scheme+".")
	}
	if study.Minimiser != "" {
		sentences = append(sentences, "Minimiser: "+study.Minimiser+".")
	}
	if study.ReferenceH > 0 {
		sentences = append(sentences, "Reference mesh: h = "+words.Size(study.ReferenceH)+".")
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
			list.Items = append(list.Items, words.Line(fmt.Sprintf("%s: %s at h = %s, in %s processor seconds (%s)",
				entry.Name, study.Scheme, h, words.Rough(choice.ProcessorSeconds), basis)))
		}
	}
	return list
}

package content

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// provenance is what it takes to make the run again.
func provenance(run *record.Run) document.Document {
	facts := document.Facts{{Label: "version", Text: strings.TrimSpace(run.Version + " " + run.Machine.Go)}}
	if m := run.Machine; m.OS != "" {
		facts = append(facts, record.Fact{Label: "machine", Text: strings.TrimPrefix(fmt.Sprintf("%s, %s/%s, %s, %s, %s kernels",
			m.Processor, m.OS, m.Arch, words.Count(m.Cores, "core", "cores"), words.Count(m.Threads, "thread", "threads"), m.Kernels), ", ")})
	}
	if run.Seconds > 0 {
		facts = append(facts, record.Fact{Label: "seconds", Text: words.Rough(run.Seconds)})
	}
	var d document.Document
	d.Add(document.Heading{Level: 2, Text: "To reproduce this"}, facts, document.Listing{Title: "Command", Text: shellLine(run.Command)})
	var texts grouped
	for _, entries := range groupBy(run, byName) {
		texts.add(entries[0].Name, entries[0].Text)
	}
	for i, text := range texts.texts {
		d.Add(document.Listing{Title: "Input of " + words.Some(texts.names[i]), Text: text})
	}
	return d
}

// shellLine quotes arguments for a POSIX shell.
func shellLine(arguments []string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-+=.,/:@%", r)
	}
	quoted := slices.Clone(arguments)
	for i, argument := range quoted {
		if argument == "" || argument[0] == '=' || strings.ContainsFunc(argument, special) {
			quoted[i] = "'" + strings.ReplaceAll(argument, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

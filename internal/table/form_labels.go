package table

import (
	"slices"
	"strings"
)

// repeatLabels fills in the labels that aligned text prints only in the first row of their series, as pandas does.
func repeatLabels(lines []line, _ Options) ([]line, error) {
	for i := 1; i < len(lines); i++ {
		above, l := lines[i-1], lines[i]
		indent := len(l.text) - len(strings.TrimLeft(l.text, " "))
		if indent < 2 || l.comment || above.comment || !figure.MatchString(above.text) || strings.ContainsAny(above.text, "\t&|,;=:") {
			continue
		}
		upper, own := splitAligned(above.text), splitAligned(l.text)
		labels := slices.IndexFunc(upper, func(f field) bool { return f.end > indent })
		if labels < 1 || len(own) < 2 || len(upper) < labels+2 || upper[labels-1].end >= indent ||
			!alignedLike(own[0], upper[labels]) || !alignedLike(own[1], upper[labels+1]) || parseCell(own[0]).kind != number || parseCell(upper[labels]).kind != number {
			continue
		}
		prefix := []rune(above.text)
		prefix = prefix[:min(upper[labels-1].end, len(prefix))]
		lines[i].text = string(prefix) + l.text[len(prefix):]
	}
	return lines, nil
}

package table

import (
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
)

// findKeys returns the columns that plainly part the rows into series, or nil.
func (s *sheet) findKeys(t trend, options Options) []*column {
	labels, settings := s.possibleKeys(t, options)
	if t.repeatsIn(t.pooled()) {
		return t.keysForRepeats(labels, settings)
	}
	for _, c := range slices.Concat(labels, settings) {
		p, words := partitionBy(c), count(c.cells, number) == 0
		jump := t.jumpBetween(p, numberMargin)
		if words {
			jump = t.jumpBetween(p, labelMargin)
		}
		if jump == plainJump || (words || t.isSetting(c, p)) && t.isSplitBy(p, namesKey(c.header)) {
			return []*column{c}
		}
		if jump == doubtfulJump || words && t.bendsBetween(p) {
			s.warn(warning.ColumnRole, "the trend breaks where column %s changes; if that names several series, give it to --group", c)
		}
	}
	return nil
}

// isSetting reports whether a column of numbers is printed as an input would be, rather than a result:
// before the error, and either named like a key or with each of its values in one run of rows.
func (t trend) isSetting(c *column, p partition) bool {
	inRuns := slices.IsSorted(slices.Concat(p...))
	return p.smallest() > 1 && c.position < t.measure.position && (inRuns || namesKey(c.header))
}

// keysForRepeats finds the one column, or else the several, within whose values no mesh size repeats.
func (t trend) keysForRepeats(labels, settings []*column) []*column {
	for _, candidates := range [][]*column{labels, slices.Concat(labels, settings)} {
		enough := slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool { return !t.isSplitBy(partitionBy(c), false) })
		if len(enough) > 0 {
			if len(partitionBy(enough...)) > len(partitionBy(enough[0])) {
				return nil // they part the rows in different ways
			}
			return enough[:1]
		}
		var keys []*column
		for _, c := range candidates {
			if len(keys) == 0 || len(partitionBy(append(keys, c)...)) > len(partitionBy(keys...)) {
				if keys = append(keys, c); t.isSplitBy(partitionBy(keys...), false) {
					return keys
				}
			}
		}
	}
	return nil
}

// possibleKeys lists the columns whose values each span several meshes:
// those of words or with the name of a key, and those of other numbers.
func (s *sheet) possibleKeys(t trend, options Options) (labels, settings []*column) {
	for _, c := range s.columns {
		words := count(c.cells, word) > 0
		if c == t.mesh || c == t.measure || c.key || !s.couldBeKey(c, options) {
			continue
		}
		filled := *c
		filled.spreadLabels(t)
		p := partitionBy(&filled)
		switch {
		case count(filled.cells, absent) > 0 || len(p) < 2 || 2*len(p) > len(c.cells) || len(partitionBy(t.mesh, &filled)) == len(p):
		case words || namesKey(c.header) && c.all(whole):
			labels = append(labels, &filled)
		default:
			settings = append(settings, &filled)
		}
	}
	return labels, settings
}

// couldBeKey goes by the column's name, and by whether it holds words.
func (s *sheet) couldBeKey(c *column, options Options) bool {
	switch {
	case c.role == levelRole || c.role == errorRole && count(c.cells, number) > 0:
		return false
	case count(c.cells, word) > 0:
		return true
	case c.role == rateRole:
		return c.counts() && count(c.cells, absent) == 0 // "order" may be that of the method
	case c.role.givesSize() || !s.named:
		return options.namesMesh()
	}
	return c.role != costRole
}

// spreadLabels fills in a label that is printed once for its series: in the first row, or else in any.
func (c *column) spreadLabels(t trend) {
	cells := slices.Clone(c.cells)
	c.cells = cells
	if cells[0].kind != absent {
		for i := range cells {
			if cells[i].text == "" {
				cells[i] = cells[i-1]
			} else if cells[i].kind == absent {
				cells[i].kind = word // "none" names a series as well as any word does
			}
		}
		return
	}
	for start, end := 0, 1; end <= len(cells); end++ {
		if end < len(cells) && (end-start < 2 || !t.turnsAt(end)) {
			continue
		}
		run := cells[start:end]
		printed := slices.DeleteFunc(slices.Clone(run), func(at cell) bool { return at.text == "" })
		for i := range run {
			if len(printed) == 1 {
				run[i] = printed[0]
			}
			if run[i].kind == absent && run[i].text != "" {
				run[i].kind = word
			}
		}
		start = end
	}
}

// warnOfRespelling names series that may be one: their labels differ only in case, spaces or a closing mark, and they share no mesh.
func warnOfRespelling(parts []*sheet, p partition, t trend) {
	first := map[string]int{}
	for i, part := range parts {
		var plain string
		for _, key := range part.keys {
			plain += strings.TrimRight(strings.ToLower(strings.Join(strings.Fields(key), "")), ".,;:") + "\n"
		}
		if j, seen := first[plain]; !seen {
			first[plain] = i
		} else if !t.repeatsIn(partition{slices.Concat(p[j], p[i])}) {
			part.warn(warning.ColumnRole, "%q in line %d and %q in line %d were taken for two series; if they are one, spell them alike",
				strings.Join(parts[j].keys, " "), parts[j].rows[0].number, strings.Join(part.keys, " "), part.rows[0].number)
		}
	}
}

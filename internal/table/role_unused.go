package table

import "slices"

// noteUnused says what each column that has no job was taken for.
func (s *sheet) noteUnused() {
	var reasons []string
	columns := map[string][]*column{}
	for _, c := range s.columns {
		if s.hasJob(c) || count(c.cells, absent) == len(c.cells) {
			continue
		}
		reason := s.takenFor(c)
		if !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
		columns[reason] = append(columns[reason], c)
	}
	for _, reason := range reasons {
		s.note("did not fit %s (%s)", columnsPhrase(columns[reason]), reason)
	}
}

func (s *sheet) takenFor(c *column) string {
	switch {
	case count(c.cells, number) == 0:
		return "labels"
	case c.role == rateRole || c.role == unknownRole && s.holdsRates(c):
		return "rates"
	case c.role == costRole || c.isDuration():
		return "costs"
	case c.role == levelRole || c.isIndex():
		return "levels or an index"
	case c.role.givesSize() || c.holdsSides():
		return "sizes or counts"
	case c.role == auxiliaryRole:
		return "settings or logarithms"
	}
	return "not chosen"
}

package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
)

// partition is the rows of a sheet, by index, dealt into series.
type partition [][]int

func (p partition) smallest() int {
	return len(slices.MinFunc(p, func(a, b []int) int { return len(a) - len(b) }))
}

func allRows(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// split parts the rows into series: at the headings among them, and then by the columns that are keys.
func (s *sheet) split(options Options) ([]*sheet, error) {
	sections, err := s.splitAtHeadings(options)
	if err != nil {
		return nil, err
	}
	var all []*sheet
	for _, section := range sections {
		parts, err := section.splitByKeys(options)
		if err != nil {
			return nil, err
		}
		if all = append(all, parts...); len(all) > maxSeries {
			return nil, tooManySeries(section.rows[0].number)
		}
	}
	return all, nil
}

// splitAtHeadings starts a series after each line that is not a row, if it is a heading and not a damaged row.
func (s *sheet) splitAtHeadings(options Options) ([]*sheet, error) {
	trend := s.trend(options)
	isHeading := func(r row) bool { return !r.comment }
	headed := slices.ContainsFunc(s.rows[0].after, isHeading)
	sections := partition{{0}}
	for i := 1; i < len(s.rows); i++ {
		last := &sections[len(sections)-1]
		at := slices.IndexFunc(s.rows[i].after, isHeading)
		if at < 0 {
			*last = append(*last, i)
			continue
		}
		r := s.rows[i].after[at]
		if damaged := s.isNextMesh(r, s.rows[:i]) || s.isLabelledRow(r); !r.zone && (damaged || len(*last) < 2 || !headed && !trend.turnsAt(i)) {
			return nil, failAt(r.number, "%s is not a row of numbers, but more rows follow it; mend it, start it with # if it is a remark, or repeat the header if another table starts here", r.quoted())
		}
		sections = append(sections, []int{i})
	}
	return s.sections(sections)
}

// isLabelledRow reports whether r has a word too many before what could be a row.
func (s *sheet) isLabelledRow(r row) bool {
	figures := 0
	for _, c := range r.cells {
		if c.kind == number && !whole(c.value) && strings.ContainsAny(c.text, "eEdD") {
			figures++
		}
	}
	return figures > 0 && count(r.cells, number) >= max(2, count(r.cells, word)) && !strings.ContainsAny(r.text, "=:")
}

// sections makes a series of each run of rows, named by the lines above it.
func (s *sheet) sections(p partition) ([]*sheet, error) {
	if len(p) == 1 {
		return []*sheet{s}, nil
	}
	if len(p) > maxSeries {
		return nil, tooManySeries(s.rows[p[maxSeries][0]].number)
	}
	above := make([][]row, len(p))
	for i, rows := range p {
		above[i] = slices.DeleteFunc(slices.Clone(s.rows[rows[0]].after), func(r row) bool { return s.header != nil && sameText([]row{*s.header}, r) })
	}
	if len(above[0]) == 0 && s.heading == "" {
		above[0] = s.titles
	}
	var parts []*sheet
	for i, name := range headings(above, "part") {
		part := s.subset(p[i])
		part.heading = strings.TrimSpace(s.heading + " " + name)
		if len(s.rows[0].after) == 0 || !s.named {
			part.title = s.heading
		}
		part.entitle(name)
		part.note("took the rows from line %d to line %d", part.rows[0].number, part.rows[len(part.rows)-1].number)
		parts = append(parts, part)
	}
	return parts, nil
}

func (s *sheet) splitByKeys(options Options) ([]*sheet, error) {
	if len(options.Group) == 0 {
		return s.splitAsFound(options)
	}
	keys, err := s.lookUpAll("--group", options.Group)
	if err != nil && slices.Equal(options.Group, []string{"none"}) {
		return []*sheet{s}, nil
	}
	if err != nil {
		return nil, err
	}
	trend := s.trend(options)
	for _, key := range keys {
		if key.spreadLabels(trend); count(key.cells, absent) > 0 {
			return nil, failAt(s.rows[0].number, "column %s has no value for this row; give one in every row, or in the first row of each series", key)
		}
	}
	return s.groups(keys, trend)
}

// splitAsFound splits by the columns that plainly part the rows, or else at the gaps between them.
func (s *sheet) splitAsFound(options Options) ([]*sheet, error) {
	trend := s.trend(options)
	keys := s.findKeys(trend, options)
	if keys == nil || s.titlesSayMore(keys, trend) {
		return s.splitAtGaps(trend)
	}
	groups, err := s.groups(keys, trend)
	if err != nil {
		return nil, err
	}
	var all []*sheet
	for _, group := range groups {
		parts, err := group.splitAsFound(options)
		if err != nil {
			return nil, err
		}
		all = append(all, parts...)
	}
	return all, nil
}

// titlesSayMore reports whether the series have titles, and the key is a number printed after the error, as a rate is.
func (s *sheet) titlesSayMore(keys []*column, t trend) bool {
	key, titled := keys[0], s.cutBefore(func(i int) bool { return len(s.rows[i].after) > 0 })
	return t.measure != nil && key.position > t.measure.position && count(key.cells, word) == 0 && !namesKey(key.header) &&
		slices.EqualFunc(partitionBy(keys...), titled, slices.Equal)
}

// splitAtGaps starts a series after a blank line or a comment, if the meshes start again there or the error jumps.
func (s *sheet) splitAtGaps(t trend) ([]*sheet, error) {
	afterGap := func(i int) bool { return s.rows[i].apart }
	if p := s.cutBefore(func(i int) bool { return afterGap(i) && t.turnsAt(i) }); t.isSplitBy(p, false) {
		return s.sections(p)
	}
	p := s.cutBefore(afterGap)
	titled := len(s.titles)+len(s.rows[0].after) > 0 && !slices.ContainsFunc(p[1:], func(rows []int) bool { return len(s.rows[rows[0]].after) == 0 })
	if jump := t.jumpBetween(p, labelMargin); !t.repeatsIn(p) && (jump == plainJump || jump == doubtfulJump && titled) {
		return s.sections(p)
	}
	if p = s.cutBefore(t.turnsAt); p.smallest() > 2 && t.jumpBetween(p, numberMargin) == plainJump {
		s.warn(warning.ColumnRole, "the error jumps at line %d, as if the meshes started again; if another series starts there, put a blank line before it, or name its key with --group", s.rows[p[1][0]].number)
	}
	return []*sheet{s}, nil
}

// cutBefore leaves each series but the last with two rows or more.
func (s *sheet) cutBefore(starts func(row int) bool) partition {
	p := partition{nil}
	for i := range s.rows {
		if len(p[len(p)-1]) > 1 && starts(i) {
			p = append(p, nil)
		}
		p[len(p)-1] = append(p[len(p)-1], i)
	}
	return p
}

// partitionBy keeps the series in the order of their first rows.
func partitionBy(keys ...*column) partition {
	var p partition
	index := map[string]int{}
	for i := range keys[0].cells {
		var id strings.Builder
		for _, key := range keys {
			id.WriteString(key.cells[i].label() + "\n")
		}
		if _, seen := index[id.String()]; !seen {
			index[id.String()], p = len(p), append(p, nil)
		}
		p[index[id.String()]] = append(p[index[id.String()]], i)
	}
	return p
}

// groups makes a series of the rows that agree in the keys.
func (s *sheet) groups(keys []*column, t trend) ([]*sheet, error) {
	p := partitionBy(keys...)
	if len(p) > maxSeries {
		return nil, tooManySeries(s.rows[p[maxSeries][0]].number)
	}
	var parts []*sheet
	for _, rows := range p {
		part := s.subset(rows)
		var settings []string
		for _, key := range keys {
			value := shorten(key.cells[rows[0]].label(), 80)
			part.columns[key.position-1].key = true
			part.keys = append(part.keys, value)
			settings = append(settings, fmt.Sprintf("%s = %s", cmp.Or(key.header, key.name), value))
		}
		part.entitle(strings.Join(settings, ", "))
		part.note("took the rows with %s", strings.Join(settings, " and "))
		parts = append(parts, part)
	}
	warnOfRespelling(parts, p, t)
	// A setting that goes with the key, such as a method's number of stages, is no error.
	for i, c := range s.columns {
		if c.role == unknownRole && c.counts() && !slices.ContainsFunc(parts, func(part *sheet) bool { return !part.columns[i].constant() }) {
			for _, part := range parts {
				part.columns[i].role = auxiliaryRole
			}
		}
	}
	return parts, nil
}

func (s *sheet) entitle(addition string) {
	if s.title != "" {
		addition = s.title + ": " + addition
	}
	s.title = addition
}

// subset copies the sheet with some of its rows.
func (s *sheet) subset(rows []int) *sheet {
	part := *s
	part.rows, part.columns = pick(s.rows, rows), nil
	part.keys, part.notes, part.warnings = slices.Clone(s.keys), slices.Clone(s.notes), slices.Clone(s.warnings)
	for _, c := range s.columns {
		own := *c
		own.cells = pick(c.cells, rows)
		part.columns = append(part.columns, &own)
	}
	return &part
}

func pick[T any](all []T, rows []int) []T {
	picked := make([]T, len(rows))
	for k, i := range rows {
		picked[k] = all[i]
	}
	return picked
}

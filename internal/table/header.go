package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// outline is what the rows tell of the columns before they have names.
type outline struct {
	// indexed tells that the first column only labels the rows, and so may have no name.
	indexed bool
	// rates marks columns that start with a dash and go on in short decimals, which may share their error's name.
	rates   []bool
	extents []field
}

func (s *sheet) describe(body, full []row) outline {
	width := s.pattern.width
	o := outline{rates: make([]bool, width), extents: extentsOf(full, width)}
	var first column
	for _, r := range body {
		first.cells = append(first.cells, r.cells[0])
	}
	o.indexed = first.numbersRows() || count(first.cells, number) == 0
	for i := 2; i < width && len(full) > 0; i++ {
		o.rates[i] = full[0].cells[i].kind == absent &&
			!slices.ContainsFunc(full, func(r row) bool { return strings.ContainsAny(r.cells[i].text, "eEdD") })
	}
	return o
}

var (
	unitCell = anyOf(`\[.*\]|\(.*\)|[mcµμnk]?[ms]|sec|%|-*|1|<\w+>|[iuf](?:32|64)|(?:Float|Int)(?:32|64)`)
	// A word of the first kind and one of the second make one name.
	qualifier = anyOf(`(?i)l.?[12∞]|h.?1|l.?inf(?:ty)?|max\.?|abs\.?|rel\.?|rms|relative|absolute|mesh|grid|step|time|cpu|wall|conv\.?|convergence|observed|#|num\.?|no\.|delta`)
	qualified = anyOf(`(?i)err(?:or|\.)?|norm|size|step|time|rate|order|spacing|cells|dofs|elements|[xt]`)
)

// findHeader returns a name for each column, or nil if the table has no header. It also sets the title.
func (s *sheet) findHeader(above []row, o outline, options Options) ([]string, error) {
	const searched = 30
	var names []string
	top := len(above)
	for i := len(above) - 1; i >= max(len(above)-searched, 0) && names == nil; i-- {
		r := above[i]
		if s.numbersColumns(r) {
			top = i
			break
		}
		if len(r.cells) > maxColumns || i > 0 && isUnits(r) {
			continue
		}
		names, top = s.namesAt(above, i, o)
		// With no header the size comes first, so a comment that puts the error there must not be passed over.
		errorFirst := names != nil && roleOf(names[0]) == errorRole && roleOf(names[1]) != errorRole
		if r.comment && !recognised(names, options) && !errorFirst {
			names = nil
		}
		if err := s.refuseMisfit(above, i, names, options); err != nil {
			return nil, err
		}
		if names == nil {
			top = len(above)
		}
	}
	for _, r := range above[min(top+1, len(above)):] {
		if !r.comment && count(r.cells, number) > 0 && !recognised(texts(r.cells), options) && !isUnits(r) {
			s.warn("line %d, %s, is below the header but is not a row of the table, and was left out", r.number, quote(strings.TrimSpace(r.text)))
		}
	}
	if top > 0 {
		s.title = shorten(cleanName(strings.Trim(strings.TrimPrefix(strings.TrimSpace(above[0].text), `\caption`), " \t,;|&\"{}=-*")), 200)
	}
	return names, nil
}

func isUnits(r row) bool {
	return !slices.ContainsFunc(r.cells, func(c cell) bool { return !unitCell.MatchString(c.text) })
}

// recognised reports whether names are those of columns rather than the words of a remark.
func recognised(names []string, options Options) bool {
	asked := slices.Concat([]string{options.Size, options.Count}, options.Errors, options.Values)
	return slices.ContainsFunc(names, func(name string) bool {
		return roleOf(name).givesSize() || name != "" && slices.ContainsFunc(asked, func(a string) bool { return strings.EqualFold(a, name) })
	})
}

// refuseMisfit refuses a header that does not fit the rows, and a damaged first row that passes for one.
func (s *sheet) refuseMisfit(above []row, i int, names []string, options Options) error {
	r := above[i]
	words := texts(r.cells)
	if names != nil {
		if !r.comment && i > 0 && count(r.cells, number) > 0 && !recognised(names, options) && recognised(texts(above[i-1].cells), options) {
			return failAt(r.number, "%s is neither a header nor a row of numbers; mend it, or start it with # to leave it out", quote(strings.TrimSpace(r.text)))
		}
		return nil
	}
	if s.separator != spaces && len(words) == 1 {
		words = strings.Fields(r.text)
	}
	isHeader := len(words) >= 2 && recognised(words, Options{}) && !strings.ContainsAny(r.text, "=:") &&
		(!r.comment || i == len(above)-1 && len(words) <= s.pattern.width+1)
	if isHeader && (options.Size+options.Count == "" || len(options.Errors)+len(options.Values) == 0) {
		return failAt(r.number, "the header has %d names but the rows have %d cells; give each column one name and keep separators out of numbers, or choose columns by number with --size (or --count) and --errors",
			len(words), s.pattern.width)
	}
	return nil
}

func texts(cells []cell) []string {
	out := make([]string, len(cells))
	for i, c := range cells {
		out[i] = cleanName(c.text)
	}
	return out
}

// namesAt reads line i as the header, with the line above if that belongs to it. It returns the first line used.
func (s *sheet) namesAt(above []row, i int, o outline) (names []string, top int) {
	r := above[i]
	if i > 0 && s.separator == spaces && len(r.cells) == 1 && !r.comment {
		// pandas prints the name of its index on a line of its own, below the others.
		index := r.cells[0]
		if upper := above[i-1]; len(upper.cells) > 0 && upper.cells[0].start >= index.end {
			if names = s.match(row{cells: append([]cell{index}, upper.cells...)}, o); names != nil {
				return names, i - 1
			}
		}
	}
	names = s.match(r, o)
	if names == nil || i == 0 || s.separator == spaces || len(above[i-1].cells) != len(names) {
		return names, i
	}
	// A line of group names, such as L2 over "error" and "rate", is needed where the names alone are blank or repeat.
	groups := texts(above[i-1].cells)
	distinct := slices.Compact(slices.Sorted(slices.Values(names)))
	if len(distinct) == len(names) && (names[0] != "" || !roleOf(groups[0]).givesSize()) || strings.Join(groups[1:], "") == "" {
		return names, i
	}
	group := ""
	for k, name := range names {
		group = cmp.Or(groups[k], group)
		if !roleOf(name).givesSize() {
			names[k] = strings.TrimSpace(group + " " + name)
		}
	}
	return names, i - 1
}

// match deals the words of r to the columns, or returns nil if they do not fit.
func (s *sheet) match(r row, o outline) []string {
	width, words := s.pattern.width, texts(r.cells)
	readings := [][]string{words}
	if s.separator == spaces {
		for i := range words {
			words[i] = strings.TrimRight(words[i], ",;")
		}
		readings = [][]string{joinWords(r.cells, words, adjacent), joinWords(r.cells, words, oneName)}
	} else {
		for len(words) > width && words[len(words)-1] == "" {
			words = words[:len(words)-1]
		}
		if len(words) == 1 && r.comment {
			words = strings.Fields(words[0])
		}
		if readings[0] = words; len(words) > 1 && strings.Join(words[1:], "") == "" {
			return nil // a title, padded by a spreadsheet
		}
	}
	if slices.ContainsFunc(words, func(word string) bool { return roleOf(word) == rateRole }) {
		o.rates = nil
	}
	for _, unnamed := range []outline{{}, {rates: o.rates}, {indexed: o.indexed}, o} {
		for _, reading := range readings {
			names := unnamed.deal(reading, width)
			// Rates with no name must not push the name h onto an index.
			if names != nil && (unnamed.rates == nil || !o.indexed || roleOf(names[0]) != sizeRole || !slices.Contains(o.rates, true)) {
				return names
			}
		}
	}
	if s.separator != spaces {
		return nil
	}
	if len(words) == width {
		return words
	}
	if names := (outline{}).deal(joinWords(r.cells, words, endsName), width); names != nil {
		return names
	}
	return namesByPlace(r.cells, words, o.extents)
}

// deal gives the names in turn to the columns, but for an index and rates. It returns nil if they do not come out even.
func (o outline) deal(given []string, width int) []string {
	names := make([]string, width)
	owner := ""
	for i := range names {
		switch {
		case i == 0 && o.indexed:
		case o.rates != nil && o.rates[i]:
			names[i] = owner + " rate"
		case len(given) == 0:
			return nil
		default:
			owner, names[i], given = given[0], given[0], given[1:]
		}
	}
	if len(given) > 0 {
		return nil
	}
	return names
}

func adjacent(a, b field) bool { return b.start-a.end <= 1 }

var inBrackets = regexp.MustCompile(`^[\[(].*[\])]$`)

func oneName(a, b field) bool {
	return adjacent(a, b) && (inBrackets.MatchString(b.text) || qualifier.MatchString(a.text) && qualified.MatchString(b.text))
}

// endsName also joins names like "velocity error", though not "h error".
func endsName(a, b field) bool {
	return oneName(a, b) || adjacent(a, b) && qualified.MatchString(b.text) && roleOf(a.text) == unknownRole
}

func joinWords(cells []cell, words []string, joins func(a, b field) bool) []string {
	var names []string
	for i, text := range words {
		if i > 0 && joins(cells[i-1].field, cells[i].field) {
			names[len(names)-1] += " " + text
		} else {
			names = append(names, text)
		}
	}
	return names
}

// namesByPlace names each column of aligned text by the words that stand over it, if every column has some.
func namesByPlace(cells []cell, words []string, extents []field) []string {
	if extents == nil {
		return nil
	}
	names := make([]string, len(extents))
	for k, c := range cells {
		i := c.overlapped(extents)
		if i < 0 {
			return nil
		}
		names[i] = strings.TrimSpace(names[i] + " " + words[k])
	}
	if slices.Contains(names, "") || !recognised(names, Options{}) {
		return nil
	}
	return names
}

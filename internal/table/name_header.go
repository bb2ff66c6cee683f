package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// header is the lines above a table's rows that name its columns.
type header struct {
	// names is nil if the table has no header.
	names []string
	// roles is nil if the names tell them.
	roles []role
	// top is the index of its first line among those above the rows, and bottom that of its last.
	top, bottom int
}

var (
	unitCell    = anyOf(`\[.*\]|\(.*\)|[mcµμnk]?[ms]|sec|%|-*|1|<\w+>|[iuf](?:32|64)|(?:Float|Int)(?:32|64)`)
	linkingWord = anyOf(`against|versus|vs\.?|for|on|with|the|and|using|gegen|für|mit`)
	tableNumber = regexp.MustCompile(`^\d+(?:[.:]|\.\d+[.:])?$`)
)

// findHeader searches upwards from the rows. isTitle, if not nil, rules out a line whose words mean nothing to us.
func (b *block) findHeader(options Options, isTitle func(row) bool) (header, error) {
	const searched, searchedPastUnknown = 30, 2
	o := b.outline()
	none := header{top: len(b.above), bottom: len(b.above)}
	if at := slices.IndexFunc(b.above, func(r row) bool { return r.header }); at >= 0 {
		if h := (header{names: texts(b.above[at].cells), top: at, bottom: at}); len(h.names) == b.pattern.width {
			return h, nil
		}
		return none, b.misfit(b.above[at], len(b.above[at].cells))
	}
	// What is found first may be the heading of the rows, with their header just above it.
	found, fault, last := none, error(nil), max(len(b.above)-searched, 0)
	for i, below := len(b.above)-1, b.body[0]; i >= last && !below.fenced; i, below = i-1, b.above[i] {
		r := b.above[i]
		if b.numbersColumns(r) {
			return header{top: i, bottom: i}, fault
		}
		if len(r.cells) > MaxColumns || i > 0 && isUnits(r) || b.isProse(r) {
			continue
		}
		h := b.headerAt(i, o, options)
		switch meaningless := !slices.ContainsFunc(h.names, func(name string) bool { return roleOf(name) != unknownRole }); {
		case recognised(h.names, options):
			return h, b.refuseDamagedRow(found)
		case found.names != nil || fault != nil:
		case h.names == nil || r.comment && !h.putsErrorFirst(options):
			if fault = b.refuseMisfit(i, options); fault != nil {
				last = max(last, i-searchedPastUnknown)
			}
		case !meaningless && count(r.cells, number) == 0:
			return h, nil
		case isTitle == nil || !isTitle(r):
			found, last = h, max(last, i-searchedPastUnknown)
		}
	}
	return found, fault
}

// putsErrorFirst tells of a comment that must not be passed over, since with no header the size would come first.
func (h header) putsErrorFirst(options Options) bool {
	return roleOf(h.names[0]) == errorRole && (options.byRow() || len(h.names) > 1 && roleOf(h.names[1]) != errorRole)
}

func isUnits(r row) bool {
	return !slices.ContainsFunc(r.cells, func(c cell) bool { return !unitCell.MatchString(c.text) })
}

// isProse reports whether r reads as a title: "Error against h", or in any language "Table 1 Errors".
func (l layout) isProse(r row) bool {
	words := strings.Fields(r.text)
	if len(words) < 3 || l.separator != spaces && len(r.cells) > 1 || roleOf(words[0]).orders() {
		return false
	}
	return slices.ContainsFunc(words[1:len(words)-1], linkingWord.MatchString) && !strings.Contains(strings.TrimSpace(r.text), "  ") ||
		roleOf(words[0]) == unknownRole && tableNumber.MatchString(words[1]) && !figure.MatchString(words[2]) && !tableNumber.MatchString(words[2]) && !recognised(words[2:3], Options{})
}

// recognised reports whether names are those of columns rather than the words of a remark.
func recognised(names []string, options Options) bool {
	return slices.ContainsFunc(names, func(name string) bool { return roleOf(name).givesSize() }) || options.asksFor(names) ||
		len(names) > 1 && roleOf(names[0]) == levelRole && roleOf(names[1]) == errorRole
}

// asksFor reports whether a flag gives one of the names.
func (o Options) asksFor(names []string) bool {
	return slices.ContainsFunc(slices.Concat([]string{o.Size, o.Count, o.Level}, o.Errors, o.Values, o.Group), func(asked string) bool {
		return asked != "" && !tableNumber.MatchString(asked) && slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(asked, name) })
	})
}

// refuseDamagedRow refuses a first row that passed for a header, now that the real one is found above it.
func (b *block) refuseDamagedRow(h header) error {
	if h.names == nil || count(b.above[h.bottom].cells, number) == 0 || !figure.MatchString(b.above[h.bottom].text) {
		return nil
	}
	return failAt(b.above[h.bottom].number, "%s is neither a header nor a row of numbers; mend it, or start it with # to leave it out", b.above[h.bottom].quoted())
}

// refuseMisfit refuses a line that names a mesh size as a header would, but does not fit the rows.
func (b *block) refuseMisfit(i int, options Options) error {
	r := b.above[i]
	words := texts(r.cells)
	if b.separator != spaces && len(words) == 1 {
		words = strings.Fields(r.text)
	}
	// A title may end in a word that could name a count, as "Linear elements" does.
	if last := len(words) - 1; last > 0 && roleOf(words[last]) == totalRole && (b.separator == spaces || len(r.cells) == 1) {
		words[last] = ""
	}
	namesSize := len(words) >= 2 && slices.ContainsFunc(words, func(word string) bool { return roleOf(word).givesSize() }) && !strings.ContainsAny(r.text, "=:")
	isRemark := r.comment && (i < len(b.above)-1 || len(words) > b.pattern.width+1 || len(words) == b.pattern.width && b.outline().showsTitle(words, true))
	needsNames := !options.namesMesh() && !options.byRow() || !options.namesFitted()
	if namesSize && !isRemark && needsNames {
		return b.misfit(r, len(words))
	}
	return nil
}

func (b *block) misfit(r row, names int) error {
	return failAt(r.number, "the header has %d names but the rows have %d cells; give each column one name and keep separators out of numbers, or choose columns by number with --size (or --count) and --errors",
		names, b.pattern.width)
}

func texts(cells []cell) []string {
	out := make([]string, len(cells))
	for i, c := range cells {
		out[i] = cleanName(c.text)
	}
	return out
}

// headerAt reads line i as the header, with the line above if that belongs to it.
func (b *block) headerAt(i int, o outline, options Options) header {
	h := header{names: b.match(b.above[i], o, options), top: i, bottom: i}
	if i == 0 || b.above[i].fenced || len(b.above[i-1].cells) == 0 {
		return h
	}
	upper := b.above[i-1]
	if names := b.match(b.withIndexName(upper, b.above[i]), o, options); names != nil {
		return header{names: names, top: i - 1, bottom: i}
	}
	if h.names != nil && b.separator == spaces {
		return h.underQuantities(upper, i > 1)
	}
	return h.underGroups(texts(upper.cells))
}

// withIndexName joins the two lines of a pandas header, which has the names of its index below the others.
func (l layout) withIndexName(upper, lower row) row {
	switch {
	case lower.comment || len(lower.cells) == 0:
	case l.separator == spaces && upper.cells[0].start >= lower.cells[len(lower.cells)-1].end:
		return row{cells: slices.Concat(lower.cells, upper.cells)}
	case l.separator != spaces && len(lower.cells) == len(upper.cells):
		// The blanks of each line lie under or over the names of the other.
		index := slices.IndexFunc(upper.cells, func(c cell) bool { return c.text != "" })
		if index > 0 && strings.Join(texts(lower.cells[index:]), "") == "" && roleOf(lower.cells[index-1].text).orders() {
			return row{cells: slices.Concat(lower.cells[:index], upper.cells[index:])}
		}
	}
	return row{}
}

// underGroups adds a line of group names, such as L2 over "error" and "rate", where the names alone are blank or repeat.
func (h header) underGroups(groups []string) header {
	if h.names == nil || len(groups) != len(h.names) || strings.Join(groups[1:], "") == "" {
		return h
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(h.names))); len(distinct) == len(h.names) && (h.names[0] != "" || !roleOf(groups[0]).orders()) {
		return h
	}
	group := ""
	for k, name := range h.names {
		if group = cmp.Or(groups[k], group); !roleOf(name).orders() && name != group {
			h.names[k] = strings.TrimSpace(group + " " + name)
		}
	}
	h.top--
	return h
}

// underQuantities names columns that are all called "error", or the like, by the line of aligned text above them.
// One name there is as likely a title, unless it has a title above it and nothing but an error and its rate below.
func (h header) underQuantities(upper row, titled bool) header {
	quantities := joinWords(upper.cells, texts(upper.cells), adjacent)
	first := slices.IndexFunc(h.names, func(name string) bool { return roleOf(name) == errorRole })
	loneQuantity := titled && first == 0 && len(upper.cells) == 1 && len(h.names) == 2
	if first < 0 || len(quantities) == 1 && !loneQuantity {
		return h
	}
	named := header{names: slices.Clone(h.names), top: h.top - 1, bottom: h.bottom}
	owner := ""
	for k, name := range h.names {
		named.roles = append(named.roles, roleOf(name))
		switch {
		case name == h.names[first] && len(quantities) == 0:
			return h
		case name == h.names[first]:
			owner, named.names[k], quantities = quantities[0], quantities[0], quantities[1:]
		case !roleOf(name).orders():
			named.names[k] = strings.TrimSpace(owner + " " + name)
		}
	}
	if len(quantities) > 0 {
		return h
	}
	return named
}

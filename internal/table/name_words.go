package table

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// outline is what the rows tell of the columns before they have names.
type outline struct {
	// indexed tells that the first column only labels the rows, and so may have no name.
	indexed bool
	// rates marks columns that start with a dash and go on in short decimals, which may share their error's name.
	rates []bool
	// columns hold the cells of the full rows.
	columns []column
	extents []field
}

func (b *block) outline() outline {
	width, full := b.pattern.width, b.fullRows()
	o := outline{rates: make([]bool, width), columns: make([]column, width), extents: extentsOf(full, width)}
	var first column
	for _, r := range b.body {
		first.cells = append(first.cells, r.cells[0])
	}
	o.indexed = first.numbersRows() || count(first.cells, number) == 0
	for i := range o.columns {
		for _, r := range full {
			o.columns[i].cells = append(o.columns[i].cells, r.cells[i])
		}
		cells := o.columns[i].cells
		o.rates[i] = i > 1 && len(cells) > 0 && cells[0].kind == absent && !slices.ContainsFunc(cells, func(c cell) bool { return strings.ContainsAny(c.text, "eEdD") })
	}
	return o
}

func (b *block) fullRows() []row {
	return slices.DeleteFunc(slices.Clone(b.body), func(r row) bool { return len(r.cells) != b.pattern.width })
}

// match gives each column a name from the words of r, or returns nil if they do not fit.
func (l layout) match(r row, o outline, options Options) []string {
	if len(r.cells) == 0 {
		return nil
	}
	readings := l.readings(r, o, options)
	if len(readings) == 0 {
		return nil
	}
	names := readings[max(slices.IndexFunc(readings, o.suits), 0)]
	if l.separator == spaces && o.showsTitle(names, r.comment) && !options.asksFor(names) {
		return nil
	}
	return names
}

// showsTitle reports whether words that name no error are belied by the cells, and so only happen to come out even with them.
// "Linear elements" puts a count over fractions, and the comment "Varying h" puts a size where the rows plainly start with counts.
func (o outline) showsTitle(names []string, comment bool) bool {
	has := func(r role) bool {
		return slices.ContainsFunc(names, func(name string) bool { return roleOf(name) == r })
	}
	return !has(errorRole) && (o.countsFractions(names) || comment && has(sizeRole) && !roleOf(names[0]).counts() && o.startsWithCounts())
}

// startsWithCounts reports whether the first column has whole numbers that are no index, and every other falls as they rise.
func (o outline) startsWithCounts() bool {
	first := &o.columns[0]
	return first.counts() && !o.indexed && len(first.cells) > 2 && monotone(first.numbers()) && len(o.columns) > 1 &&
		!slices.ContainsFunc(o.columns[1:], func(c column) bool { return !c.fallsAlong(first.numbers(), -1) })
}

// readings lists the ways in which the words of r come out even with the columns, the likeliest first.
func (l layout) readings(r row, o outline, options Options) [][]string {
	width, words := l.pattern.width, texts(r.cells)
	if slices.ContainsFunc(words, func(word string) bool { return roleOf(word) == rateRole }) {
		o.rates = nil
	}
	if l.separator != spaces {
		for len(words) > width && words[len(words)-1] == "" {
			words = words[:len(words)-1]
		}
		if len(words) == 1 && r.comment {
			words = strings.Fields(words[0])
		}
		if len(words) > 1 && strings.Join(words[1:], "") == "" {
			return nil // a title, padded by a spreadsheet
		}
		return o.deals(width, words)
	}
	for i := range words {
		words[i] = strings.TrimRight(words[i], ",;")
	}
	joined := func(joins func(a, b field) bool) []string { return joinWords(r.cells, words, joins) }
	readings := slices.Concat(o.deals(width, joined(adjacent), joined(oneName)), outline{}.deals(width, words, joined(endsName)))
	// A first word that stands over an index names it, so the others need not be joined to leave it unnamed.
	if o.indexed && len(words) == width && r.cells[0].start < o.columns[0].end() && !roleOf(words[0]).givesSize() && roleOf(words[0]) != errorRole {
		readings = slices.Insert(readings, 0, words)
	}
	// Any title can be made to fit by joining its words freely, so these readings must name a mesh size before the errors.
	free := slices.DeleteFunc(o.deals(width, joined(onePhrase), joined(quantityFirst), joined(errorFirst)), func(names []string) bool {
		return !options.byRow() && (!recognised(names, options) || roleOf(names[0]) == errorRole)
	})
	if placed := namesByPlace(r.cells, words, o.extents); recognised(placed, options) {
		readings = append(readings, placed)
	}
	return append(readings, free...)
}

// deals tries each list of names on all the columns, and then on those that are neither rates nor an index.
func (o outline) deals(width int, lists ...[]string) (readings [][]string) {
	for _, unnamed := range []outline{{}, {rates: o.rates}, {indexed: o.indexed}, o} {
		for _, given := range lists {
			names := unnamed.deal(given, width)
			// Rates with no name must not push the name h onto an index.
			if names != nil && (unnamed.rates == nil || !o.indexed || roleOf(names[0]) != sizeRole || !slices.Contains(o.rates, true)) {
				readings = append(readings, names)
			}
		}
	}
	return readings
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

// suits reports whether the cells bear out the names: counts are whole, and rates are not named like anything else.
func (o outline) suits(names []string) bool {
	// A word that we do not know may name the rates, unless it leaves every error with rates and so may be half of its name.
	allHaveRates := len(o.rates) > 0 && o.rates[len(o.rates)-1]
	for i, c := range o.columns {
		role := roleOf(names[i])
		if o.rates[i] && c.likeOrders() && (role == errorRole || role == unknownRole && len(names[i]) > 2 && allHaveRates) {
			return false
		}
	}
	return !o.countsFractions(names)
}

func (o outline) countsFractions(names []string) bool {
	for i, c := range o.columns {
		if role := roleOf(names[i]); (role == totalRole || role == countRole && i > 0) && slices.ContainsFunc(c.cells, func(at cell) bool { return at.kind == number && math.Abs(at.value) < 1 && at.value != 0 }) {
			return true
		}
	}
	return false
}

// end is how far the column of aligned text reaches to the right.
func (c *column) end() int {
	end := 0
	for _, at := range c.cells {
		end = max(end, at.end)
	}
	return end
}

// likeOrders reports whether the column ends as a column of orders would: neither small nor falling.
func (c *column) likeOrders() bool {
	n := len(c.cells)
	return n > 1 && c.cells[n-1].value > 0.3 && !(c.cells[n-1].value < 0.6*c.cells[n-2].value)
}

var (
	// A word of the first kind and one of the second make one name.
	qualifier = anyOf(`(?i)l.?[12∞]|h.?1|l.?inf(?:ty)?|max\.?|abs\.?|rel\.?|rms|relative|absolute|mesh|grid|step|time|cpu|wall|conv\.?|convergence|observed|#|num\.?|no\.|delta`)
	qualified = anyOf(`(?i)err(?:or|\.)?|norm|size|step|time|rate|order|spacing|cells|dofs|elements|[xt]`)
	// A linking word belongs with both its neighbours, and a counting one with the count after it.
	linking    = anyOf(`in|of`)
	counting   = anyOf(`(?i)n\.?|nr\.?|nb\.?|total|active`)
	inBrackets = regexp.MustCompile(`^[\[(].*[\])]$`)
)

// Each of these rules tells whether two words belong to one name.

func adjacent(a, b field) bool { return b.start-a.end <= 1 }

func oneName(a, b field) bool {
	return adjacent(a, b) && (inBrackets.MatchString(b.text) || qualifier.MatchString(a.text) && qualified.MatchString(b.text))
}

// endsName also joins "velocity error", though not "h error".
func endsName(a, b field) bool {
	return oneName(a, b) || adjacent(a, b) && qualified.MatchString(b.text) && roleOf(a.text) == unknownRole
}

// onePhrase also joins "n cells", "error in u" and "refinement level".
func onePhrase(a, b field) bool {
	return oneName(a, b) || adjacent(a, b) && (linking.MatchString(a.text) || linking.MatchString(b.text) ||
		counting.MatchString(a.text) && roleOf(b.text) == totalRole || roleOf(a.text) == levelRole && roleOf(b.text) == levelRole)
}

// quantityFirst also joins "velocity L2".
func quantityFirst(a, b field) bool {
	return onePhrase(a, b) || endsName(a, b) || adjacent(a, b) && roleOf(a.text) == unknownRole && roleOf(b.text) == errorRole
}

// errorFirst also joins "L2 velocity".
func errorFirst(a, b field) bool {
	return onePhrase(a, b) || adjacent(a, b) && roleOf(a.text) == errorRole && roleOf(b.text) == unknownRole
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
	if slices.Contains(names, "") {
		return nil
	}
	return names
}

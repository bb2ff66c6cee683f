package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/warning"
)

// trend is a first look at a sheet's meshes and one of its errors, which shows where one series ends and another starts.
type trend struct {
	// mesh orders the rows. With no column for the mesh size it is the first error.
	mesh, measure *column
	sized         bool
	// x is ±log h, and y the log of the error. y is nil if there are only values, or no sizes.
	x, y []float64
}

func (s *sheet) trend(options Options) trend {
	find := func(flagged []string, tests ...func(*column) bool) *column {
		if c, err := s.lookUp("", cmp.Or(flagged...)); err == nil {
			return c
		}
		for _, test := range tests {
			if at := slices.IndexFunc(s.columns, func(c *column) bool { return !c.key && count(c.cells, number) > 0 && test(c) }); at >= 0 {
				return s.columns[at]
			}
		}
		return s.columns[0]
	}
	t := trend{sized: !options.byRow()}
	if t.sized {
		t.mesh = find([]string{options.Size, options.Count, options.Level},
			func(c *column) bool { return (c.role.givesSize() || c.holdsSides()) && !c.constant() },
			func(c *column) bool { return !namesKey(c.header) })
	}
	unknown := func(c *column) bool { return c != t.mesh && (c.role == unknownRole || !t.sized && c.role == sizeRole) }
	t.measure = find(slices.Concat(options.Errors, options.Values),
		func(c *column) bool { return c != t.mesh && c.role == errorRole && !c.constant() },
		func(c *column) bool { return unknown(c) && !c.all(whole) && 2*len(partitionBy(c)) > len(c.cells) },
		unknown)
	t.mesh = cmp.Or(t.mesh, t.measure)
	for i, at := range t.mesh.cells {
		x := at.value
		if at.inDoubt() && t.mesh.role.counts() {
			x *= 1000
		}
		if options.Level != "" {
			t.x = append(t.x, x*math.Log(cmp.Or(options.Ratio, defaultRatio)))
		} else {
			t.x = append(t.x, math.Log(math.Abs(x))/float64(max(options.Dim, 1)))
		}
		if t.sized && (len(options.Values) == 0 || len(options.Errors) > 0) {
			t.y = append(t.y, math.Log(math.Abs(t.measure.cells[i].value)))
		}
	}
	return t
}

// monotone reports whether numbers rise throughout, or fall throughout.
func monotone(numbers []float64) bool {
	for i := 1; i < len(numbers); i++ {
		if !((numbers[i]-numbers[i-1])*(numbers[1]-numbers[0]) > 0) {
			return false
		}
	}
	return true
}

// turnsAt reports whether the meshes start again at row i.
func (t trend) turnsAt(i int) bool { return i > 1 && !monotone(t.x[i-2:i+1]) }

// repeatsIn reports whether a series of p has one mesh size twice.
func (t trend) repeatsIn(p partition) bool {
	return t.sized && slices.ContainsFunc(p, func(rows []int) bool {
		sizes := slices.Sorted(slices.Values(pick(t.x, rows)))
		return len(slices.Compact(sizes)) < len(rows)
	})
}

// orders gives the range of the orders from each mesh to the next within the series of p.
func (t trend) orders(p partition) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, rows := range p {
		rows = slices.SortedFunc(slices.Values(rows), func(a, b int) int { return cmp.Compare(t.x[a], t.x[b]) })
		for k := 1; k < len(rows) && t.y != nil; k++ {
			if order := (t.y[rows[k]] - t.y[rows[k-1]]) / (t.x[rows[k]] - t.x[rows[k-1]]); order-order == 0 {
				low, high = min(low, order), max(high, order)
			}
		}
	}
	return low, high
}

// oneLine reports whether all the errors together show one order.
func (t trend) oneLine() bool {
	low, high := t.orders(partition{allRows(len(t.x))})
	return low <= high && high-low < 0.7
}

// jumpsBetween reports whether the error changes from one series of p to another as it does within none.
// That is plain if each series has three rows, or if the error falls within them all and rises between.
func (t trend) jumpsBetween(p partition) (jumps, plainly bool) {
	low, high := t.orders(p)
	pooledLow, pooledHigh := t.orders(partition{allRows(len(t.x))})
	jumps = p.smallest() > 1 && low <= high && (pooledLow < low-0.5 || pooledHigh > high+0.5)
	return jumps, jumps && (p.smallest() > 2 || low*high > 0 && pooledLow*pooledHigh < 0)
}

func (p partition) smallest() int {
	return len(slices.MinFunc(p, func(a, b []int) int { return len(a) - len(b) }))
}

// isSplitBy reports whether p plainly parts series: the sizes repeat without it, or the rows are no one sequence.
// Less is asked where p comes from a column that is named like a key.
func (t trend) isSplitBy(p partition, named bool) bool {
	switch {
	case len(p) < 2 || 2*len(p) > len(t.x) || t.repeatsIn(p):
		return false
	case t.repeatsIn(partition{allRows(len(t.x))}):
		return true
	case named:
		return !t.oneLine() || !monotone(t.x)
	}
	return p.smallest() > 1 && !monotone(t.x) && !t.oneLine() && !slices.ContainsFunc(p, func(rows []int) bool { return !monotone(pick(t.x, rows)) })
}

// findKeys returns the columns that plainly part the rows into series, or nil.
func (s *sheet) findKeys(t trend, options Options) []*column {
	labels, settings := s.possibleKeys(t, options)
	if t.repeatsIn(partition{allRows(len(t.x))}) {
		return t.keysForRepeats(labels, settings)
	}
	for _, c := range slices.Concat(labels, settings) {
		p, words := partitionBy(c), count(c.cells, number) == 0
		switch jumps, plainly := t.jumpsBetween(p); {
		case !words && (p.smallest() < 2 || c.position > t.measure.position || !slices.Equal(slices.Concat(p...), allRows(len(t.x))) && !namesKey(c.header)):
		case t.isSplitBy(p, namesKey(c.header)), words && plainly:
			return []*column{c}
		case words && jumps:
			s.warn(warning.ColumnRole, "the error jumps where column %s changes; if that names several series, give it to --group", c)
		}
	}
	return nil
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
	sizeIsCertain := options.Size+options.Count+options.Level != ""
	for _, c := range s.columns {
		words := count(c.cells, word) > 0
		if c == t.mesh || c == t.measure || c.key || c.role == errorRole && count(c.cells, number) > 0 || c.role == levelRole ||
			!words && (c.role == costRole || c.role == rateRole && (!c.counts() || count(c.cells, absent) > 0) || (c.role.givesSize() || !s.named) && !sizeIsCertain) {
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

package table

import (
	"cmp"
	"math"
	"slices"
)

// trend is a first look at a sheet's meshes and one of its errors, which shows where one series ends and another starts.
type trend struct {
	// mesh orders the rows. With no column for the mesh size it is the first error.
	mesh, measure *column
	// x is ±log of the mesh column.
	x []float64
	// rowStep is the change in log h from row to row, or 0 if a column gives the mesh size.
	rowStep float64
	// ofValues tells that measure tends to an unknown limit.
	ofValues bool
}

func (s *sheet) trend(options Options) trend {
	t := trend{ofValues: len(options.Errors) == 0 && len(options.Values) > 0}
	if options.byRow() {
		t.rowStep = math.Log(options.Ratio)
	} else {
		t.mesh = s.likeliest([]string{options.Size, options.Count, options.Level},
			func(c *column) bool { return (c.role.givesSize() || c.holdsSides()) && !c.constant() },
			func(c *column) bool { return !namesKey(c.header) })
	}
	unknown := func(c *column) bool {
		return c != t.mesh && (c.role == unknownRole || !t.sized() && c.role == sizeRole)
	}
	t.measure = s.likeliest(slices.Concat(options.Errors, options.Values),
		func(c *column) bool { return c != t.mesh && c.role == errorRole && !c.constant() },
		func(c *column) bool { return unknown(c) && !c.all(whole) && 2*len(partitionBy(c)) > len(c.cells) },
		unknown)
	t.mesh = cmp.Or(t.mesh, t.measure)
	for _, at := range t.mesh.cells {
		x := at.value
		if at.inDoubt() && t.mesh.role.counts() {
			x *= 1000
		}
		if options.Level != "" {
			t.x = append(t.x, x*math.Log(cmp.Or(options.Ratio, defaultRatio)))
		} else {
			t.x = append(t.x, math.Log(math.Abs(x))/float64(max(options.Dim, 1)))
		}
	}
	return t
}

// likeliest is the first column that a flag names, or else the first to pass the earliest test that any passes.
func (s *sheet) likeliest(flagged []string, tests ...func(*column) bool) *column {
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

func (t trend) sized() bool { return t.rowStep == 0 }

// fewestRows is how many it takes to show an order.
func (t trend) fewestRows() int {
	if t.ofValues {
		return 3
	}
	return 2
}

// pooled has all the rows in one series.
func (t trend) pooled() partition { return partition{allRows(len(t.x))} }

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
	return t.sized() && slices.ContainsFunc(p, func(rows []int) bool {
		sizes := slices.Sorted(slices.Values(pick(t.x, rows)))
		return len(slices.Compact(sizes)) < len(rows)
	})
}

// points gives ±log h and the log of the error for the rows of one series, in order of h and without those that have none.
// The changes of a value stand in for its error, since they fall at the same order.
func (t trend) points(rows []int) (xs, ys []float64) {
	if t.sized() {
		rows = slices.SortedFunc(slices.Values(rows), func(a, b int) int { return cmp.Compare(t.x[a], t.x[b]) })
	}
	lastX, last := math.NaN(), math.NaN()
	for k, i := range rows {
		x, y := t.x[i], t.measure.cells[i].value
		if !t.sized() {
			x = float64(k) * t.rowStep
		}
		if t.ofValues {
			x, y, lastX, last = (x+lastX)/2, (y-last)/(x-lastX), x, y
		}
		if y = math.Log(math.Abs(y)); finite(x) && finite(y) {
			xs, ys = append(xs, x), append(ys, y)
		}
	}
	return xs, ys
}

// orders gives the range of the orders from each mesh to the next within the series of p. It is empty if there are none.
func (t trend) orders(p partition) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, rows := range p {
		x, y := t.points(rows)
		for k := 1; k < len(x); k++ {
			if order := (y[k] - y[k-1]) / (x[k] - x[k-1]); finite(order) {
				low, high = min(low, order), max(high, order)
			}
		}
	}
	return low, high
}

// oneLine reports whether all the errors together show one order.
func (t trend) oneLine() bool {
	low, high := t.orders(t.pooled())
	return low <= high && high-low < 0.7
}

// bendsBetween reports whether each series of p shows one order, and all the errors together do not.
func (t trend) bendsBetween(p partition) bool {
	bent := func(rows []int) bool {
		low, high := t.orders(partition{rows})
		return len(rows) <= t.fewestRows() || high-low > 0.2
	}
	return !slices.ContainsFunc(p, bent) && !t.oneLine()
}

// A jump is a change of the error from one series to another, of a kind that is seen within none.
type jump uint8

const (
	noJump jump = iota
	// A doubtfulJump is between series too short to show what is usual within them.
	doubtfulJump
	plainJump
)

// How far an order must lie outside those within the series, to be a jump.
// More is asked of a column of numbers, which may be a result such as a count of iterations.
const labelMargin, numberMargin = 0.5, 2

func (t trend) jumpBetween(p partition, margin float64) jump {
	low, high := t.orders(p)
	pooledLow, pooledHigh := t.orders(t.pooled())
	fallsWithin, risesBetween := low*high > 0, pooledLow*pooledHigh < 0
	switch {
	case p.smallest() < t.fewestRows() || low > high || low-margin <= pooledLow && pooledHigh <= high+margin:
		return noJump
	case p.smallest() > t.fewestRows() || fallsWithin && risesBetween:
		return plainJump
	}
	return doubtfulJump
}

// isSplitBy reports whether p plainly parts series: the sizes repeat without it, or the rows are no one sequence.
// Less is asked where p comes from a column that is named like a key.
func (t trend) isSplitBy(p partition, named bool) bool {
	switch {
	case len(p) < 2 || 2*len(p) > len(t.x) || t.repeatsIn(p):
		return false
	case t.repeatsIn(t.pooled()):
		return true
	case named:
		return !t.oneLine() || !monotone(t.x)
	}
	eachInOrder := !slices.ContainsFunc(p, func(rows []int) bool { return !monotone(pick(t.x, rows)) })
	return p.smallest() >= t.fewestRows() && eachInOrder && !monotone(t.x) && !t.oneLine()
}

package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/convstudy/convstudy/internal/warning"
)

// A column that was only guessed to give the mesh size may hold errors or levels. Either would give a plausible order.

// steepRatio is a little under the fall of a second-order error on a halved mesh, and more than is usual for a mesh.
const steepRatio = 3.3

// mayBeError reports whether nothing shows that c is a mesh size: not the header, not round numbers, nor that the table is one of values.
func (s *sheet) mayBeError(c *column) bool {
	errorsAreNamed := slices.ContainsFunc(s.columns, func(c *column) bool { return c.role == errorRole && !barelyNamesError(c.header) })
	return (!s.named || strings.EqualFold(c.header, "h") && !errorsAreNamed) && len(s.values) == 0 && len(c.cells) > 1 && !c.allRound()
}

// refuseErrorsAsSizes refuses sizes that fall as errors do. It warns of those that fall as an error of first order would.
func (s *sheet) refuseErrorsAsSizes() error {
	c := s.size
	if !s.mayBeError(c) || s.ratesAgree() && !s.hasOwnRates(c) {
		return nil
	}
	cure := fmt.Sprintf("if each row is R times finer than the one before, give --ratio R, and if it is the mesh size, give --size %s", c)
	index := slices.IndexFunc(s.columns[:c.position-1], func(other *column) bool { return other.role == levelRole })
	if index >= 0 {
		cure = fmt.Sprintf("if column %s holds refinement levels, give --level %[1]s; %s", s.columns[index], cure)
	}
	ratio := c.meanRatio()
	// An error that falls tenfold would have the unlikely order 3.3.
	steep := ratio > steepRatio && math.Abs(ratio/10-1) > 0.12
	someRound := slices.ContainsFunc(c.cells, cell.round)
	switch {
	case s.hasOwnRates(c):
		return fmt.Errorf("column %s is followed by its own rates, so it may be an error; %s", c, cure)
	case steep && (index >= 0 && !s.named || !c.refinedEvenly(s.named && !s.isDepth(c))):
		return fmt.Errorf("column %s falls about %.0f times from row to row, so it may be an error; %s", c, ratio, cure)
	case s.isDepth(c) && !c.refinedEvenly(false):
		return fmt.Errorf("column %s is named like the columns beside it, so it may be an error; %s", c, cure)
	case s.named || someRound:
	case index >= 0:
		return fmt.Errorf("with no header, column %s may be the mesh size or an error; %s", c, cure)
	case !c.refinedEvenly(true) && slices.ContainsFunc(s.free(), (*column).halves):
		return twoSizes([]*column{c, s.free()[slices.IndexFunc(s.free(), (*column).halves)]})
	case c.nearsHalving():
		s.warn(warning.ColumnRole, "there is no header, and column %s could also be an error of first order; %s", c, cure)
	}
	return nil
}

// hasOwnRates reports whether the next column holds the orders that c would have on halved meshes.
func (s *sheet) hasOwnRates(c *column) bool {
	if c.position == len(s.columns) {
		return false
	}
	halved := make([]float64, len(c.cells))
	for i := range halved {
		halved[i] = math.Exp2(-float64(i))
	}
	next := s.columns[c.position]
	return (next.role == rateRole || next.header == "") && next.isRateOf(c, halved)
}

// ratesAgree reports whether the table has rates that were worked out from the sizes as we took them.
func (s *sheet) ratesAgree() bool {
	for i := s.size.position; i+1 < len(s.columns); i++ {
		if s.columns[i+1].holdsResultsOf(orderBetween, s.columns[i], s.h) {
			return true
		}
	}
	return false
}

func (c *column) allRound() bool {
	return !slices.ContainsFunc(c.cells, func(at cell) bool { return !at.round() })
}

var momentum = regexp.MustCompile(`^h[_ *]?[uvw]_?[123xyz]?$`)

// isDepth reports whether c is an h that stands beside hu or hv, as the depth of water does.
func (s *sheet) isDepth(c *column) bool {
	return c.header == "h" && slices.ContainsFunc(s.columns, func(other *column) bool { return momentum.MatchString(other.header) })
}

func (c *column) meanRatio() float64 {
	numbers := c.numbers()
	return math.Pow(slices.Max(numbers)/slices.Min(numbers), 1/float64(len(numbers)-1))
}

// nearsHalving reports whether the column's ratios close in on 2 from one side, as those of an error of first order do.
func (c *column) nearsHalving() bool {
	var gaps []float64
	for i := 1; i < len(c.cells); i++ {
		gaps = append(gaps, c.cells[i-1].value/c.cells[i].value-2)
	}
	for i := 1; i < len(gaps); i++ {
		if share := gaps[i] / gaps[i-1]; !(0.15 < share && share < 0.8) {
			return false
		}
	}
	return len(gaps) > 2
}

// halves reports whether the column is a round number, halved from row to row.
func (c *column) halves() bool {
	return len(c.cells) > 2 && math.Abs(c.meanRatio()-2) < 0.01 && !c.counts() && c.allRound()
}

// refinedEvenly reports whether the column falls by one ratio, to its printed digits, as someone might have chosen it to.
// An error falls nearly so, too. So unless it is trusted, the column must also fall tenfold or pass through a round number.
func (c *column) refinedEvenly(trusted bool) bool {
	cells := slices.SortedFunc(slices.Values(c.cells), func(a, b cell) int { return int(math.Copysign(1, b.value-a.value)) })
	ratio := c.meanRatio()
	if whole := math.Round(ratio); math.Abs(ratio/whole-1) < 0.02 || len(cells) == 2 {
		ratio = whole
	}
	for i := 1; i < len(cells); i++ {
		if math.Abs(cells[i-1].value/cells[i].value/ratio-1) > cells[i-1].rounding()+cells[i].rounding()+1e-9 {
			return false
		}
	}
	decades := 2 * math.Log10(ratio)
	return math.Abs(decades-math.Round(decades)) < 0.005 || ratio < 10 && (trusted || slices.ContainsFunc(cells, cell.round))
}

// rounding is how far, relatively, the number may be from the one that was printed, and at most 2%.
func (c cell) rounding() float64 {
	mantissa, _, _ := strings.Cut(strings.NewReplacer("d", "e", "x", "e", "(", "e").Replace(plainNumber(strings.ToLower(c.text))), "e")
	digits := strings.TrimLeft(strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, mantissa), "0")
	return min(max(0.5/parseFloat("0"+digits), 1e-7), 0.02)
}

// round reports whether the number is one that a person would choose for a mesh: 0.3, 0.025, or 1, π or √2 over a count.
func (c cell) round() bool {
	if !(c.value > 0) || math.IsInf(c.value, 0) {
		return false
	}
	near := func(x, tolerance float64) bool { return x > 0.5 && math.Abs(x-math.Round(x)) <= tolerance }
	if leading := c.value / math.Pow(10, math.Floor(math.Log10(c.value))); near(leading, 1e-9) || near(leading/2.5, 1e-9) || whole(c.value) {
		return true
	}
	// Any small number with few digits is near 1/N for some N, which then shows nothing.
	return slices.ContainsFunc([]float64{1, 2 * math.Pi, math.Sqrt2}, func(length float64) bool {
		n := length / c.value
		tolerance := n * c.rounding()
		return near(n, 1e-9*n) && n < 1e6 || tolerance < 0.01 && near(n, tolerance) || math.Abs(math.Log2(n)-math.Round(math.Log2(n))) < min(c.rounding(), 0.003)*1.5
	})
}

// refuseLevelsAsCounts refuses counts that rise by ones, if the error falls by a factor at each rather than as a power of them.
// With no header, the error must plainly fall as a power, and counts that rise by twos are doubted too.
func (s *sheet) refuseLevelsAsCounts(t trend) error {
	counts := slices.Sorted(slices.Values(s.size.numbers()))
	ones, twos := 0, 0
	for i := 1; i < len(counts); i++ {
		switch counts[i] - counts[i-1] {
		case 1:
			ones++
		case 2:
			twos++
		}
	}
	steps := len(counts) - 1
	byOnes := 2*ones > steps && !slices.Equal(counts, []float64{1, 2})
	misfitIn := func(x []float64) float64 {
		t.x = x
		return misfit(t.points(allRows(len(x))))
	}
	const plainly = 3
	asLevels, asCounts := misfitIn(s.size.numbers()), misfitIn(logarithms(s.size.numbers()))
	plainlyLevels, plainlyCounts := plainly*asLevels < asCounts, plainly*asCounts < asLevels
	doubted := byOnes && plainlyLevels
	if !s.named {
		doubted = byOnes && !plainlyCounts || ones+twos == steps && plainlyLevels
	}
	if !doubted {
		return nil
	}
	return fmt.Errorf("column %s rises in small steps, so it may hold refinement levels; if so give --level %[1]s, and if it holds counts give --count %[1]s --dim D", s.size)
}

// misfit is how far the points lie from their straight line. It is NaN for too few.
func misfit(x, y []float64) float64 {
	if len(x) < 3 {
		return math.NaN()
	}
	r := stat.Correlation(x, y, nil)
	return math.Sqrt(max(1-r*r, 0))
}

// refuseSidewaysNumbers refuses a table with no header whose first row could as well be the meshes as its first column.
func (s *sheet) refuseSidewaysNumbers(free []*column) error {
	var first column
	for _, c := range free {
		first.cells = append(first.cells, c.cells[0])
	}
	evenRow := len(free) > 2 && len(free) > len(s.rows) && first.all(func(x float64) bool { return x > 0 }) && count(first.cells, number) == len(free) &&
		monotone(first.numbers()) && first.refinedEvenly(true)
	if len(free) == 0 || len(free) > len(s.rows)+1 || evenRow {
		return fmt.Errorf("with no header, it is not clear which of the %d columns is the mesh size; give each mesh a row, and choose the column with --size COL, or with --count COL --dim D, or give --ratio R if there is none", len(s.columns))
	}
	return nil
}

// refuseErrorsInRows refuses a table whose rows, which --ratio takes for meshes, are labelled as different errors.
func (s *sheet) refuseErrorsInRows() error {
	labels := s.columns[0]
	namesError := func(at cell) bool {
		return at.kind == word && roleOf(at.text) == errorRole && !barelyNamesError(at.text)
	}
	if at := slices.IndexFunc(labels.cells, namesError); at >= 0 && !labels.key && len(partitionBy(labels)) > 1 {
		return failAt(labels.cells[at].line, "%s names an error, so this row is no mesh; if each mesh has a column, "+
			"number them in a first row such as \"level 0 1 2\" and add --level level, and if the labels name series, give --group 1", quote(labels.cells[at].text))
	}
	return nil
}

// warnOfOtherRatio warns of a column that is plainly the meshes, and that --ratio contradicts.
func (s *sheet) warnOfOtherRatio() {
	for _, c := range s.free() {
		if !c.role.givesSize() || c.role == totalRole || c.constant() || !c.allRound() || len(c.cells) < 2 {
			continue
		}
		// A time step may go like h², and N may count a whole mesh.
		power := c.powerOf(s.h)
		if c.role.counts() {
			power = -power
		}
		if power < 0.5 || math.Abs(power-math.Round(power)) > 0.25 {
			s.warn(warning.ColumnRole, "column %s does not change as --ratio %g says that the meshes do; if it gives them, drop --ratio", c, s.ratio)
		}
	}
}

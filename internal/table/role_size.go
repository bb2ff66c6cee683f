package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
)

const defaultRatio = 2

// chooseSize finds what gives the mesh size, and sets h from it.
func (s *sheet) chooseSize(options Options) error {
	var err error
	isCount := options.Count != ""
	switch {
	case options.byRow():
		return s.sizesFromRows(options)
	case options.Level != "":
		return s.sizesFromLevels(options)
	case options.Size != "":
		s.size, err = s.lookUp("--size", options.Size)
	case isCount:
		s.size, err = s.lookUp("--count", options.Count)
	case s.named:
		s.size, err = s.namedSize(options.Dim)
		isCount = err == nil && s.size.role.counts()
	default:
		s.size, isCount, err = s.unnamedSize(options.Dim)
	}
	if err != nil {
		return err
	}
	if err := s.readSizes(isCount); err != nil {
		return err
	}
	guessed := options.Size+options.Count == ""
	if isCount {
		if guessed && !s.size.holdsSides() {
			if err := s.refuseLevelsAsCounts(s.trend(options)); err != nil {
				return err
			}
		}
		return s.sizesFromCounts(options)
	}
	s.note("took h from column %s", s.size)
	if guessed {
		return s.refuseErrorsAsSizes()
	}
	return nil
}

// readSizes puts the numbers of the size's column into h.
func (s *sheet) readSizes(isCount bool) error {
	if isCount {
		s.settleThousands(s.size)
	}
	if err := s.size.requireNumbers(); err != nil {
		return err
	}
	for _, at := range s.size.cells {
		switch {
		case at.kind == absent:
			return failAt(at.line, "column %s has no mesh size in this row; fill it in, or start the line with # to leave it out", s.size)
		case !(at.value > 0) || math.IsInf(at.value, 0):
			return failAt(at.line, "the mesh size %s in column %s is not positive and finite; mend it, choose another column with --size or --count, or give --level if it is a level", quote(at.text), s.size)
		case at.sides != nil && !isCount:
			return failAt(at.line, "%s in column %s is a count, not a size; use --count", quote(at.text), s.size)
		}
	}
	if err := s.size.chooseSide(); err != nil {
		return err
	}
	s.h = s.size.numbers()
	return nil
}

func (s *sheet) sizesFromRows(options Options) error {
	// With one number to a row, a decimal comma would pass for a separator.
	if s.separator == ',' && !s.named && !slices.ContainsFunc(s.rows, func(r row) bool { return parseCell(field{text: strings.TrimSpace(r.text)}).kind != number }) {
		return failAt(s.rows[0].number, "%s could be one number with a decimal comma, or two; use decimal points, or give the table a header", s.rows[0].quoted())
	}
	if err := s.refuseErrorsInRows(); err != nil {
		return err
	}
	s.ratio = options.Ratio
	s.note("took h = 1 for the first row, and each row as %g times finer than the one before", s.ratio)
	gap := slices.IndexFunc(s.rows[1:], func(r row) bool { return r.apart })
	if gap >= 0 && len(s.keys) == 0 && slices.ContainsFunc(s.rows[1:], func(r row) bool { return !r.apart }) {
		s.warn(warning.LeftOut, "the rows have a gap before line %d; if a mesh is missing there, number the rows and give that column to --level", s.rows[1+gap].number)
	}
	levels := make([]float64, len(s.rows))
	for i := range levels {
		levels[i] = float64(i)
	}
	if err := s.refine(levels); err != nil {
		return err
	}
	s.warnOfOtherRatio()
	return nil
}

func (s *sheet) sizesFromLevels(options Options) (err error) {
	if s.size, err = s.lookUp("--level", options.Level); err != nil {
		return err
	}
	if err := s.size.requireNumbers(); err != nil {
		return err
	}
	for _, at := range s.size.cells {
		if !whole(at.value) {
			return failAt(at.line, "%s in column %s is not a level; give each row a whole number, or choose the column with --size if it holds sizes", quote(at.text), s.size)
		}
	}
	s.ratio = cmp.Or(options.Ratio, defaultRatio)
	s.note("took levels from column %s, with h = 1 on the first and a ratio of %g from each to the next", s.size, s.ratio)
	if options.Ratio == 0 {
		s.notes[len(s.notes)-1] += " (the default; --ratio sets another)"
	}
	return s.refine(s.size.numbers())
}

// refine sets h to 1 on the lowest level, and to the ratio's powers on the others.
func (s *sheet) refine(levels []float64) error {
	lowest := slices.Min(levels)
	for i, level := range levels {
		if s.h = append(s.h, math.Pow(s.ratio, lowest-level)); s.h[i] < 1e-30 {
			return failAt(s.rows[i].number, "this row would be over 1e30 times finer than the coarsest; check --ratio and --level, or choose a column of counts with --count")
		}
	}
	return nil
}

// free lists the columns of numbers that have no job yet.
func (s *sheet) free() []*column {
	return slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool {
		return s.hasJob(c) || count(c.cells, number) == 0 && c.role != errorRole
	})
}

func (s *sheet) hasJob(c *column) bool {
	return c == s.size || c.key || slices.Contains(s.errors, c) || slices.Contains(s.values, c)
}

func (s *sheet) namedSize(dim int) (*column, error) {
	candidates := slices.DeleteFunc(s.free(), func(c *column) bool { return !c.role.givesSize() && !c.holdsSides() })
	for _, unlikely := range []func(*column) bool{
		(*column).constant,
		func(c *column) bool { return c.role.counts() && c.numbersRows() },
		func(c *column) bool { return dim != 0 && !c.role.counts() },
	} {
		if likely := slices.DeleteFunc(slices.Clone(candidates), unlikely); len(likely) > 0 {
			candidates = likely
		}
	}
	if len(candidates) == 0 {
		if at := slices.IndexFunc(s.columns, func(c *column) bool { return c.role.givesSize() && !s.hasJob(c) && count(c.cells, word) > 0 }); at >= 0 {
			return nil, s.columns[at].requireNumbers()
		}
		return nil, fmt.Errorf("none of the columns %s is named like a mesh size; choose one with --size COL, with --count COL --dim D or with --level COL, "+
			"or give --ratio R if each row is R times finer than the one before%s", listColumns(s.columns), s.titleCure())
	}
	for _, c := range candidates {
		if c.holdsSides() {
			c.role = axisCountRole
		} else if c.role.counts() {
			s.settleThousands(c)
		}
	}
	size := slices.MinFunc(candidates, func(a, b *column) int { return cmp.Compare(a.role, b.role) })
	disagrees := func(other *column) bool { return other != size && !other.agreesWith(size) }
	switch {
	case len(candidates) > 1 && (dim != 0 || s.mayBeError(size) || slices.ContainsFunc(candidates, disagrees)):
		return nil, twoSizes(candidates)
	case dim != 0 && !size.role.counts():
		return nil, fmt.Errorf("--dim turns a count into a size, but column %s is named like a size; drop --dim, or name the count with --count", size)
	}
	return size, nil
}

// agreesWith reports whether c only describes again the meshes that size does, so that there is nothing to choose between them.
func (c *column) agreesWith(size *column) bool {
	if c.role == size.role || c.role != totalRole && size.role != sizeRole {
		return c.role != totalRole && c.proportional(size, 1)
	}
	// A count grows like h to the power of the axes that it covers, or like h² if it counts stable time steps.
	// It is only nearly so for nodes, or with no structure.
	axes, fewest, most := c.powerOf(size.numbers()), 0.75, 3.25
	switch {
	case namesTimeStep(size.header) && c.role == totalRole:
		return false
	case namesTimeStep(size.header):
		most = 1.25
	case size.role == countRole:
		fewest = 1.5 // or else N may count the whole mesh too
	}
	if size.role == sizeRole {
		axes = -axes
	}
	return fewest < axes && axes < most
}

// titleCure ends a refusal, if the header is a line of words that could as well be a title.
func (s *sheet) titleCure() string {
	onlyInHeaders := func(c *column) bool { return c.role == rateRole || c.role == levelRole }
	if !s.named || s.header.header || s.separator != spaces || slices.ContainsFunc(s.columns, onlyInHeaders) {
		return ""
	}
	return fmt.Sprintf("; if line %d is a title, start it with # or remove it", s.header.number)
}

func twoSizes(candidates []*column) error {
	return fmt.Errorf("each of the columns %s could give the mesh size; choose one with --size COL, or with --count COL --dim D", listColumns(candidates))
}

// unnamedSize takes the first column of a table with no header, after any index.
func (s *sheet) unnamedSize(dim int) (size *column, isCount bool, err error) {
	free := s.free()
	if len(free)+len(s.errors)+len(s.values) > 2 && len(free) > 1 && free[0].numbersRows() {
		free[0].role, free = levelRole, free[1:]
	}
	if err := s.refuseSidewaysNumbers(free); err != nil {
		return nil, false, err
	}
	size = free[0]
	if s.settleThousands(size); len(free) > 2 || len(free) == 2 && len(s.errors)+len(s.values) > 0 {
		// A later column of errors must be left, so the second may be h beside N, or dt beside h.
		if second := free[1]; second.counts() && !second.constant() || second.proportional(size, 1) || second.proportional(size, -1) {
			if len(partitionBy(size)) < len(s.rows) {
				return nil, false, fmt.Errorf("with no header, it is not clear which of the columns %s names the series; give it to --group", listColumns(free[:2]))
			}
			return nil, false, twoSizes(free[:2])
		}
	}
	if dim != 0 || size.holdsSides() {
		return size, true, nil
	}
	if !size.counts() {
		return size, false, nil
	}
	// Whole numbers are counts if the errors fall as they grow. Otherwise they may be sizes, or the run may diverge.
	errors := append(slices.Clone(s.errors), free[1:]...)
	if len(s.values) > 0 || len(errors) == 0 || !errors[0].fallsAlong(size.numbers(), -1) {
		return nil, false, fmt.Errorf("with no header, the whole numbers of column %s could be sizes or counts, or levels; say --size %[1]s, --count %[1]s --dim D, or --level %[1]s", size)
	}
	size.role = countRole
	s.warn(warning.ColumnRole, "there is no header, so column %s was taken for a count along one axis; if it counts a whole mesh, give --dim", size)
	return size, true, nil
}

func (s *sheet) sizesFromCounts(options Options) error {
	c, dim := s.size, options.Dim
	switch {
	case c.holdsSides():
		dim = 1
	case dim == 0 && c.role != countRole && c.role != axisCountRole:
		return fmt.Errorf("column %s may count a whole mesh, so the order depends on the dimension; give it with --dim D (1 if it counts along one axis)", c)
	case dim > 1 && c.role == axisCountRole && options.Count == "":
		return fmt.Errorf("column %s is named like a count along one axis, which --dim %d would misread; drop --dim, or insist with --count", c, dim)
	case dim == 0:
		dim = 1
		s.warnOfWholeMesh()
	}
	for i, n := range s.h {
		if n < 1 || !whole(n) && c.role != axisCountRole && options.Count == "" {
			return failAt(c.cells[i].line, "%s in column %s is not a count; if the column holds sizes, choose it with --size", quote(c.cells[i].text), c)
		}
		s.h[i] = math.Pow(n, -1/float64(dim))
	}
	if dim == 1 {
		s.note("took h = 1/N, with N from column %s", c)
		s.noteNodes()
	} else {
		s.note("took h = N^(−1/%d), with N from column %s", dim, c)
	}
	return nil
}

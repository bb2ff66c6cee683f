package table

import (
	"fmt"
	"math"
	"slices"
)

// chooseSize finds the column that gives the mesh size, and sets h from it.
func (s *sheet) chooseSize(options Options) error {
	var err error
	isCount := options.Count != ""
	switch {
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
	if isCount {
		s.settleThousands(s.size)
	}
	if err := s.requireNumbers(s.size); err != nil {
		return err
	}
	for i, at := range s.size.cells {
		switch {
		case at.kind == absent:
			return failAt(s.lines[i], "column %s has no mesh size in this row; fill it in, or start the line with # to leave it out", s.size)
		case !(at.value > 0) || math.IsInf(at.value, 0):
			return failAt(s.lines[i], "the mesh size %s in column %s is not positive and finite; mend it, or choose another column with --size or --count", quote(at.text), s.size)
		case at.side && !isCount:
			return failAt(s.lines[i], "%s in column %s is a count, not a size; use --count", quote(at.text), s.size)
		}
		s.h = append(s.h, at.value)
	}
	if isCount {
		return s.sizesFromCounts(options)
	}
	s.note("took h from column %s", s.size)
	return nil
}

// free lists the columns of numbers that have no job yet.
func (s *sheet) free() []*column {
	return slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool {
		return c == s.size || slices.Contains(s.errors, c) || slices.Contains(s.values, c) || count(c.cells, number) == 0 && c.role != errorRole
	})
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
	switch {
	case len(candidates) == 0:
		return nil, fmt.Errorf("none of the columns %s is named like a mesh size; choose one with --size COL, or with --count COL --dim D", listColumns(s.columns))
	case len(candidates) > 1:
		return nil, twoSizes(candidates)
	case candidates[0].holdsSides():
		candidates[0].role = axisCountRole
	case dim != 0 && !candidates[0].role.counts():
		return nil, fmt.Errorf("--dim turns a count into a size, but column %s is named like a size; drop --dim, or name the count with --count", candidates[0])
	}
	return candidates[0], nil
}

func (c *column) holdsSides() bool {
	return !slices.ContainsFunc(c.cells, func(at cell) bool { return !at.side })
}

func twoSizes(candidates []*column) error {
	return fmt.Errorf("each of the columns %s could give the mesh size; choose one with --size COL, or with --count COL --dim D", listColumns(candidates))
}

// unnamedSize takes the first column of a table with no header, after any index.
func (s *sheet) unnamedSize(dim int) (size *column, isCount bool, err error) {
	free := s.free()
	if len(free)+len(s.errors)+len(s.values) > 2 && len(free) > 1 && free[0].numbersRows() {
		free[0].role, free = auxiliaryRole, free[1:]
	}
	if len(free) == 0 || len(free) > len(s.lines)+1 {
		return nil, false, fmt.Errorf("with no header, it is not clear which of the %d columns is the mesh size; give each mesh a row, and choose the column with --size COL, or with --count COL --dim D", len(s.columns))
	}
	size = free[0]
	if s.settleThousands(size); len(free) > 2 || len(free) == 2 && len(s.errors)+len(s.values) > 0 {
		// A later column of errors must be left, so the second may be h beside N, or dt beside h.
		if second := free[1]; second.counts() && !second.constant() || second.proportional(size, 1) || second.proportional(size, -1) {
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
		return nil, false, fmt.Errorf("with no header, the whole numbers of column %s could be sizes or counts; say --size %[1]s, or --count %[1]s --dim D", size)
	}
	size.role = countRole
	s.warn("there is no header, so column %s was taken for a count along one axis; if it counts a whole mesh, give --dim", size)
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
		if len(s.h) >= 3 && (c.all(func(n float64) bool { return whole(math.Sqrt(n)) }) || c.all(func(n float64) bool { return whole(math.Cbrt(n)) })) {
			s.warn("every count in column %s is a square or a cube; if it counts a whole mesh, give --dim", c)
		}
	}
	for i, n := range s.h {
		if n < 1 || !whole(n) && c.role != axisCountRole && options.Count == "" {
			return failAt(s.lines[i], "%s in column %s is not a count; if the column holds sizes, choose it with --size", quote(c.cells[i].text), c)
		}
		s.h[i] = math.Pow(n, -1/float64(dim))
	}
	if dim == 1 {
		s.note("took h = 1/N, with N from column %s", c)
	} else {
		s.note("took h = N^(−1/%d), with N from column %s", dim, c)
	}
	return nil
}

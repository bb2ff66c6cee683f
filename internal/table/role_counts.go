package table

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/warning"
)

// Counts give h = 1/N only if they count the cells along one axis. Those of a whole mesh, or of nodes, give a plausible order too.

// manyCells is a count that is rare along one axis.
const manyCells = 5000

// warnOfWholeMesh warns of counts that are taken along one axis, and look like those of several.
func (s *sheet) warnOfWholeMesh() {
	c := s.size
	if len(c.cells) < 3 {
		return
	}
	fewest, most := slices.Min(c.numbers()), slices.Max(c.numbers())
	multiples := c.all(func(n float64) bool { return math.Abs(n/fewest/math.Round(n/fewest)-1) < 0.01 })
	axesHalved := math.Abs(c.meanRatio()/4-1) < 0.1 || math.Abs(c.meanRatio()/8-1) < 0.1
	switch {
	case c.all(func(n float64) bool { return whole(math.Sqrt(n)) }) || c.all(func(n float64) bool { return whole(math.Cbrt(n)) }):
		s.warn(warning.ColumnRole, "every count in column %s is a square or a cube; if it counts a whole mesh, give --dim", c)
	case s.named && c.role == countRole && most >= manyCells && fewest >= manyCells/50 && (axesHalved || !multiples):
		s.warn(warning.ColumnRole, "column %s was taken for a count along one axis, but grows like one of a whole mesh; give --dim, which is 1 for one axis", c)
	}
}

// noteNodes tells of counts like 5, 9, 17 or 7, 15, 31, which are one off from cells that double.
func (s *sheet) noteNodes() {
	counts := slices.Sorted(slices.Values(s.size.numbers()))
	for _, off := range []float64{-1, 1} {
		doubles := len(counts) > 2
		for i := 1; i < len(counts); i++ {
			doubles = doubles && counts[i]+off == 2*(counts[i-1]+off)
		}
		if doubles {
			s.note("N%+g doubles from mesh to mesh: if N counts nodes, h = 1/N tilts the fitted slope, so give --ratio 2 or a column of h", off)
		}
	}
}

package corpus

import (
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/fit"
)

// Share counts how often something was so.
type Share struct{ Yes, Of int }

func (s *Share) add(yes bool) {
	if s.Of++; yes {
		s.Yes++
	}
}

// Percent is NaN if nothing was counted.
func (s Share) Percent() float64 { return 100 * float64(s.Yes) / float64(s.Of) }

// Ranges counts how often a range exists, and how often it then holds the truth.
type Ranges struct {
	Exists, Holds Share
	sizes         []float64
}

func (r *Ranges) add(ends [2]float64, truth, unit float64) {
	exists := !math.IsNaN(ends[0])
	if r.Exists.add(exists); exists {
		r.Holds.add(ends[0] <= truth && truth <= ends[1])
		r.sizes = append(r.sizes, (ends[1]-ends[0])/unit)
	}
}

// MedianSize is the width of an order's range, or the half-width of a limit's over the finest value's error.
func (r Ranges) MedianSize() float64 {
	if len(r.sizes) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(r.sizes))[len(r.sizes)/2]
}

// Score is how package fit does on some tables.
type Score struct {
	// Order is for errors, Referenced and Differences for distances from other meshes, and Limit for values.
	Order, Referenced, Differences, Limit Ranges
	// Interval is Student's, for comparison.
	Interval Ranges
	// Named is over exponential errors with five rows or more above round-off, and Misnamed over powers.
	Named, Misnamed Share
	// PassesTrue and PassesTooHigh are checks of the asymptotic order within 0.1 of the truth, and of one more.
	PassesTrue, PassesTooHigh Share
	// FirstNarrow is how often a range holds if meshes are halved only until it is within ±0.05.
	FirstNarrow Share

	// narrowed has the family and coarsest h of the runs of halvings that have got so far. Shorter tables come first.
	narrowed map[start]bool
}

type start struct {
	family string
	h      float64
}

// Measure scores the tables.
func Measure(tables []Table) (s Score, err error) {
	s.narrowed = map[start]bool{}
	for _, t := range tables {
		if err := s.add(t); err != nil {
			return s, fmt.Errorf("%s: %w", t.Family, err)
		}
	}
	return s, nil
}

func (s *Score) add(t Table) error {
	switch {
	case t.Kind == Values:
		e, err := fit.Richardson(t.H, t.Y)
		s.Limit.add(e.Range, t.Limit, 2*math.Abs(t.Y[len(t.Y)-1]-t.Limit))
		return err
	case t.Kind == Errors:
		r, err := fit.Order(t.H, t.Y)
		s.addErrors(t, r)
		return err
	case t.Order == 0:
		return nil
	case t.Kind == Referenced:
		r, err := fit.OrderAgainst(t.H, t.Y, t.NextH)
		s.Referenced.add(r.Asymptotic.Range, t.Order, 1)
		return err
	}
	r, err := fit.OrderOfDifferences(t.H, t.Y, t.NextH)
	s.Differences.add(r.Asymptotic.Range, t.Order, 1)
	return err
}

func (s *Score) addErrors(t Table, r fit.Result) {
	if t.Order == 0 {
		if len(t.Y) >= 5 && slices.Min(t.Y) > 1e-12 {
			s.Named.add(r.Law == fit.LawExponential)
		}
		return
	}
	passes := func(order float64) bool {
		want := fit.Near(order, 0.1)
		want.Figure = fit.FigureAsymptotic
		_, passed, _ := r.Check(want)
		return passed
	}
	s.Order.add(r.Asymptotic.Range, t.Order, 1)
	ends, from := r.Asymptotic.Range, start{t.Family, t.H[0]}
	if t.H[0] == math.Ldexp(t.H[len(t.H)-1], len(t.H)-1) && ends[1]-ends[0] <= 0.1 && !s.narrowed[from] {
		s.narrowed[from] = true
		s.FirstNarrow.add(ends[0] <= t.Order && t.Order <= ends[1])
	}
	s.Interval.add(r.Interval, t.Order, 1)
	s.Misnamed.add(r.Law == fit.LawExponential)
	s.PassesTrue.add(passes(t.Order))
	s.PassesTooHigh.add(passes(t.Order + 1))
}

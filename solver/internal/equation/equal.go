package equation

import (
	"math"
	"slices"
)

// Equal tells whether another equation has the same solution on any mesh, for all that its statement shows.
func (e *Equation) Equal(other *Equation) bool {
	sameState := func(a, b State) bool { return a.Range == b.Range }
	sameControl := func(a, b Control) bool {
		return a.Interval == b.Interval && a.Maximise == b.Maximise && slices.Equal(a.Values, b.Values)
	}
	return e.First == other.First && e.Last == other.Last && e.Manufactured == other.Manufactured && slices.Equal(e.Balls, other.Balls) &&
		slices.EqualFunc(e.States, other.States, sameState) && slices.EqualFunc(e.Controls, other.Controls, sameControl) &&
		slices.EqualFunc(e.deciding(), other.deciding(), e.sameFormula)
}

func (e *Equation) deciding() []Formula {
	all := slices.Concat([]Formula{e.Start, e.Exit}, e.data(), e.limits())
	if e.ReadsExact() {
		all = append(all, e.Value)
	}
	return all
}

// sameFormula compares Go functions, and formulas that are written differently, by their values.
func (e *Equation) sameFormula(a, b Formula) bool {
	if !a.Given() || !b.Given() || a.Key == b.Key {
		return a.Given() == b.Given()
	}
	return !slices.ContainsFunc(e.SomePoints(500), func(p Point) bool {
		u, v := a.At(p.X, p.A, p.T), b.At(p.X, p.A, p.T)
		return Finite(u) != Finite(v) || math.Abs(u-v) > 1e-12*min(math.Abs(u), math.Abs(v))
	})
}

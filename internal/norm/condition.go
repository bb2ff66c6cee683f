package norm

import "github.com/convstudy/convstudy/internal/formula"

// Counts is a condition on some states as [Pair.Counts] needs it: 1 where it is not 0, and 0 elsewhere.
// usesTime is false for a Go function, of which that cannot be known.
func Counts(condition formula.Function, states int) (counts *formula.Expr, usesTime bool) {
	e := formula.Of(condition, states)
	return formula.Apply(formula.OpSelect, e, formula.Const(1), formula.Const(0)), e.Op != formula.OpCall && e.Uses&formula.Clock != 0
}

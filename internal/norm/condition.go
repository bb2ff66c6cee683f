package norm

import "github.com/convstudy/convstudy/internal/formula"

// Condition is a function of the state and the time that holds where it is not 0.
type Condition interface {
	At(x, a []float64, t float64) float64
}

// Counts is a condition on some states as [Pair.Counts] needs it: 1 where it holds, and 0 elsewhere.
// usesTime is false for a Go function, of which that cannot be known.
func Counts(c Condition, states int) (counts *formula.Expr, usesTime bool) {
	switch c := c.(type) {
	case *formula.Stated:
		counts = c.Expr
	case *formula.Expr:
		counts = c
	}
	if usesTime = counts != nil && counts.Uses&formula.Clock != 0; counts == nil {
		counts = formula.Call(c.At, states, 0)
	}
	return formula.Apply(formula.OpSelect, counts, formula.Const(1), formula.Const(0)), usesTime
}

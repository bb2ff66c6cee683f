package formula

import "math"

// Stated is a formula with the text from which it was read, so that a report never states another.
type Stated struct {
	Text string
	// Name, unless it is empty, is what messages call the formula, such as "cost.running".
	Name string
	// Expr is nil until the names in Text have their meanings.
	Expr *Expr
}

// At evaluates the formula. It is NaN while its names have no meaning.
func (s *Stated) At(x, a []float64, t float64) float64 {
	if s.Expr == nil {
		return math.NaN()
	}
	return s.Expr.At(x, a, t)
}

func (s *Stated) String() string { return s.Text }

// CallOn wraps a Go function of some expressions, of which there must be at least one.
func CallOn(f func(args []float64) float64, args ...*Expr) *Expr {
	e := newExpr(OpCall, goFunctions.Add(1), args...)
	e.call = f
	return e
}

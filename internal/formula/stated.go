package formula

import (
	"math"
	"sync/atomic"
)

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

// Function is a Go function of the state, the controls and the time, or a formula of them.
type Function interface {
	At(x, a []float64, t float64) float64
}

// Of is a function as an expression, or nil for nil. A Go function gets so many states, and the further arguments as a.
func Of(f Function, states int, further ...*Expr) *Expr {
	switch f := f.(type) {
	case nil:
		return nil
	case *Expr:
		return f
	case *Stated:
		return f.Expr
	}
	var args []*Expr
	for k := range states {
		args = append(args, State(k))
	}
	return CallOn(func(args []float64) float64 {
		last := len(args) - 1
		return f.At(args[:states:states], args[states:last:last], args[last])
	}, append(append(args, further...), Time())...)
}

var goFunctions atomic.Uint64

// CallOn wraps a Go function of some expressions, of which there must be at least one.
func CallOn(f func(args []float64) float64, args ...*Expr) *Expr {
	e := newExpr(OpCall, goFunctions.Add(1), args...)
	e.call = f
	return e
}

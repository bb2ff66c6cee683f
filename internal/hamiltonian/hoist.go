package hamiltonian

import (
	"maps"
	"slices"

	"github.com/convstudy/convstudy/internal/formula"
)

// withAnglesApart writes the sine or cosine of u(a) + θ(x) in those of u and of θ, which a search then takes once for a row and once for a node.
// That changes the round-off, so it leaves what lies within any operation that could magnify that.
func withAnglesApart(e *formula.Expr, controls formula.Uses) *formula.Expr {
	return formula.Memoised(func(e *formula.Expr, recur func(*formula.Expr) *formula.Expr) *formula.Expr {
		switch {
		case e.Uses&controls == 0:
			return e
		case e.Op == formula.OpAdd, e.Op == formula.OpSub, e.Op == formula.OpMul, e.Op == formula.OpDiv && e.Args[1].Uses&controls == 0:
			return formula.Apply(e.Op, recur(e.Args[0]), recur(e.Args[1]))
		case e.Op == formula.OpExp:
			return formula.Apply(e.Op, recur(e.Args[0]))
		case e.Op != formula.OpSin && e.Op != formula.OpCos:
			return e
		}
		terms, turn := split(e.Args[0], controls), zero
		for _, uses := range slices.Sorted(maps.Keys(terms)) {
			if uses != 0 {
				turn = formula.Add(turn, terms[uses])
			}
		}
		if terms.of(0).Is(0) {
			return e
		}
		sinTurn, cosTurn := formula.Apply(formula.OpSin, turn), formula.Apply(formula.OpCos, turn)
		sin, cos := formula.Apply(formula.OpSin, terms[0]), formula.Apply(formula.OpCos, terms[0])
		if e.Op == formula.OpSin {
			return formula.Add(formula.Mul(sinTurn, cos), formula.Mul(cosTurn, sin))
		}
		return formula.Sub(formula.Mul(cosTurn, cos), formula.Mul(sinTurn, sin))
	})(e)
}

package hamiltonian

import "github.com/convstudy/convstudy/internal/formula"

// withAnglesApart writes the sine or cosine of a + θ(x) in those of a and of θ, which a search then takes once for a row and once for a node.
// That changes the round-off, so it leaves a formula with any operation that could magnify that.
func withAnglesApart(e *formula.Expr, controls formula.Uses) *formula.Expr {
	gentle := true
	visitParts(controls, func(part *formula.Expr) {
		switch part.Op {
		case formula.OpVariable, formula.OpAdd, formula.OpSub, formula.OpMul, formula.OpExp, formula.OpSin, formula.OpCos:
		case formula.OpDiv:
			gentle = gentle && part.Args[1].Uses&controls == 0
		default:
			gentle = false
		}
	}, e)
	if !gentle {
		return e
	}
	return transform(controls, func(part *formula.Expr) *formula.Expr {
		if part.Op != formula.OpSin && part.Op != formula.OpCos {
			return part
		}
		angle, ok := affineIn(part.Args[0], controls)
		if !ok || angle.offset.Uses == 0 {
			return part
		}
		turn := angle.gain.dot(variables(indices(controls)))
		sinTurn, cosTurn := formula.Apply(formula.OpSin, turn), formula.Apply(formula.OpCos, turn)
		sin, cos := formula.Apply(formula.OpSin, angle.offset), formula.Apply(formula.OpCos, angle.offset)
		if part.Op == formula.OpSin {
			return formula.Add(formula.Mul(sinTurn, cos), formula.Mul(cosTurn, sin))
		}
		return formula.Sub(formula.Mul(cosTurn, cos), formula.Mul(sinTurn, sin))
	})(e)
}

package formula

// continuous marks the operations that turn a change in the last digit of an argument into a change as small.
// The others jump, or have an edge to their domain, on which a node can lie exactly.
var continuous = [opCount]bool{
	OpAdd: true, OpSub: true, OpMul: true, OpMin: true, OpMax: true, OpAbs: true, OpHypot: true,
	OpExp: true, OpSin: true, OpCos: true, OpAtan: true, OpSinh: true, OpCosh: true, OpTanh: true, OpErf: true,
}

// WithReciprocals returns e with each division by a constant, or by a function of t alone, made a multiplication,
// which is several times faster and may differ in the last digit. Tests, divisors and the like keep their arguments exact.
func (e *Expr) WithReciprocals() *Expr {
	return Memoised(func(e *Expr, rewrite func(*Expr) *Expr) *Expr {
		switch {
		case e.Uses&^Clock == 0:
		case e.Op == OpDiv && e.Args[1].Uses&^Clock == 0:
			return scaled(rewrite(e.Args[0]), Div(Const(1), e.Args[1]))
		case e.Op == OpDiv:
			return Div(rewrite(e.Args[0]), e.Args[1])
		case e.Op == OpSelect:
			return Apply(OpSelect, e.Args[0], rewrite(e.Args[1]), rewrite(e.Args[2]))
		case continuous[e.Op]:
			args := make([]*Expr, len(e.Args))
			for i, arg := range e.Args {
				args[i] = rewrite(arg)
			}
			return Apply(e.Op, args...)
		}
		return e
	})(e)
}

// scaled is e·factor, with one multiplication for 7*x/6.
func scaled(e, factor *Expr) *Expr {
	if e.Op == OpMul && e.Args[0].Op == OpConst && factor.Op == OpConst {
		return Mul(Mul(e.Args[0], factor), e.Args[1])
	}
	return Mul(e, factor)
}

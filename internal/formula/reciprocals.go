package formula

// continuous marks the operations that turn a change in the last digit of an argument into a change as small.
// The others jump, or have an edge to their domain, on which a node can lie exactly.
var continuous = [opCount]bool{
	OpAdd: true, OpSub: true, OpMul: true, OpMin: true, OpMax: true, OpAbs: true, OpHypot: true,
	OpExp: true, OpSin: true, OpCos: true, OpAtan: true, OpSinh: true, OpCosh: true, OpTanh: true, OpErf: true,
}

// needsExactly tells whether the last digit of argument i can matter. That of a divisor can if a node may lie on its root.
func (e *Expr) needsExactly(i int) bool {
	switch e.Op {
	case OpDiv:
		return i == 1 && e.Args[1].Uses&Inputs == 0
	case OpSelect:
		return i == 0
	}
	return !continuous[e.Op]
}

// WithReciprocals returns the expressions with each division by a constant, or by a function of t alone, made a
// multiplication, which is several times faster and may differ in the last digit. Parts that a Program computes only
// once stay as they are, and so do those that something needs exactly.
func WithReciprocals(exprs ...*Expr) (rewritten []*Expr) {
	exact := exactParts(exprs)
	rewrite := Memoised(func(e *Expr, rewrite func(*Expr) *Expr) *Expr {
		switch {
		case isCached(e) || exact[e.Key] || e.Op == OpVariable:
			return e
		case e.Op == OpDiv && e.Args[1].Uses&^Clock == 0:
			return scaled(rewrite(e.Args[0]), Div(Const(1), e.Args[1]))
		}
		args := make([]*Expr, len(e.Args))
		for i, arg := range e.Args {
			args[i] = rewrite(arg)
		}
		return e.withArgs(args)
	})
	for _, e := range exprs {
		rewritten = append(rewritten, rewrite(e))
	}
	return rewritten
}

func exactParts(exprs []*Expr) map[Key]bool {
	exact := map[Key]bool{}
	var visit func(e *Expr, needed bool)
	visit = func(e *Expr, needed bool) {
		if was, seen := exact[e.Key]; seen && (was || !needed) {
			return
		}
		exact[e.Key] = needed
		for i, arg := range e.Args {
			visit(arg, needed || e.needsExactly(i))
		}
	}
	for _, e := range exprs {
		visit(e, false)
	}
	return exact
}

// scaled is e·factor, with one multiplication for 7*x/6.
func scaled(e, factor *Expr) *Expr {
	if e.Op == OpMul && e.Args[0].Op == OpConst && factor.Op == OpConst {
		return Mul(Mul(e.Args[0], factor), e.Args[1])
	}
	return Mul(e, factor)
}

// Factored splits a product into the factors that depend only on t, and the rest. Multiplying the two may change its last digit.
func Factored(e *Expr) (rest, factor *Expr) {
	if e.Uses&^Clock == 0 {
		return Const(1), e
	}
	for i, arg := range e.Args {
		if e.Op == OpMul && !isStatic(e) && arg.Uses&^Clock == 0 {
			rest, factor = Factored(e.Args[1-i])
			return rest, Mul(arg, factor)
		}
	}
	return e, Const(1)
}

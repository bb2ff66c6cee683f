package formula

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Derivative differentiates e with respect to a variable. At a kink it gives a value between the
// one-sided derivatives. A Go function is differenced centrally.
func (e *Expr) Derivative(variable *Expr) *Expr {
	return Memoised(func(e *Expr, d func(*Expr) *Expr) *Expr {
		switch {
		case e.Uses&variable.Uses == 0:
			return Const(0)
		case e.Op == OpVariable:
			return Const(1)
		case e.Op == OpCall:
			return difference(e, variable, d)
		case e.Op == OpSqrt, e.Op == OpAsin, e.Op == OpAcos:
			return steepChain(outerDerivative(e), e.Args[0], d(e.Args[0]))
		case len(e.Args) == 1:
			return Mul(outerDerivative(e), d(e.Args[0]))
		case e.Op == OpSelect:
			return Apply(OpSelect, e.Args[0], d(e.Args[1]), d(e.Args[2]))
		}
		return binaryDerivative(e, d(e.Args[0]), d(e.Args[1]))
	})(e)
}

// MaxOperations is the most distinct operations that a formula and its derivatives may hold together.
const MaxOperations = 30_000

// CheckDerivatives refuses a formula that grows past MaxOperations when it is differentiated by each of its
// variables, and again by those in twice. It stops at the first derivative that passes the limit.
func (e *Expr) CheckDerivatives(twice Uses) error {
	operations := 0
	count := Memoised(func(e *Expr, count func(*Expr) int) int {
		for _, arg := range e.Args {
			count(arg)
		}
		operations += min(len(e.Args), 1)
		return 0
	})
	count(e)
	for rest := e.Uses; rest != 0 && operations <= MaxOperations; rest &= rest - 1 {
		by := variable(bits.TrailingZeros32(uint32(rest)))
		slope := e.Derivative(by)
		if count(slope); by.Uses&twice != 0 && operations <= MaxOperations {
			count(slope.Derivative(by))
		}
	}
	if operations > MaxOperations {
		return fmt.Errorf("with its derivatives it is longer than the limit of %d operations; simplify it", MaxOperations)
	}
	return nil
}

// steepChain is the chain rule for an outer slope that may be infinite. Where a piecewise u is flat, the result is 0,
// as for sqrt(max(x, 0)) at x < 0. At a cusp, such as that of sqrt(abs(x)), it stays NaN.
func steepChain(outer, u, du *Expr) *Expr {
	if u.piecewise {
		return zeroOrProduct(outer, du)
	}
	return Mul(outer, du)
}

// zeroOrProduct is a·b, but 0 where b is 0 even if a is not finite.
func zeroOrProduct(a, b *Expr) *Expr { return Apply(OpSelect, b, Mul(a, b), Const(0)) }

func powerDerivative(e, du, dv *Expr) *Expr {
	u, v := e.Args[0], e.Args[1]
	byBase := zeroOrProduct(Apply(OpPow, u, Sub(v, Const(1))), v)
	if v.Op == OpConst && v.Value >= 1 {
		return Mul(byBase, du)
	}
	return Add(steepChain(byBase, u, du), steepChain(zeroOrProduct(Apply(OpLog, u), e), v, dv))
}

func outerDerivative(e *Expr) *Expr {
	u, one := e.Args[0], Const(1)
	switch e.Op {
	case OpAbs:
		return IfLess(u, Const(0), Const(-1), Apply(OpLess, Const(0), u))
	case OpSqrt:
		return Div(Const(0.5), e)
	case OpExp:
		return e
	case OpLog:
		return Div(one, u)
	case OpSin:
		return Apply(OpCos, u)
	case OpCos:
		return Scale(-1, Apply(OpSin, u))
	case OpTan:
		return Add(one, Mul(e, e))
	case OpAsin:
		return Div(one, Apply(OpSqrt, Sub(one, Mul(u, u))))
	case OpAcos:
		return Div(Const(-1), Apply(OpSqrt, Sub(one, Mul(u, u))))
	case OpAtan:
		return Div(one, Add(one, Mul(u, u)))
	case OpSinh:
		return Apply(OpCosh, u)
	case OpCosh:
		return Apply(OpSinh, u)
	case OpTanh:
		return Sub(one, Mul(e, e))
	case OpErf:
		return Scale(2/math.SqrtPi, Apply(OpExp, Scale(-1, Mul(u, u))))
	}
	return Const(0) // sign and floor
}

func binaryDerivative(e, du, dv *Expr) *Expr {
	u, v := e.Args[0], e.Args[1]
	switch e.Op {
	case OpAdd, OpSub:
		return Apply(e.Op, du, dv)
	case OpMul:
		return Add(Mul(du, v), Mul(u, dv))
	case OpDiv:
		return Div(Sub(du, Mul(e, dv)), v)
	case OpMin:
		return IfLess(u, v, du, dv)
	case OpMax:
		return IfLess(v, u, du, dv)
	case OpPow:
		return powerDerivative(e, du, dv)
	case OpAtan2:
		return Div(Sub(Mul(v, du), Mul(u, dv)), Add(Mul(u, u), Mul(v, v)))
	case OpHypot:
		return Apply(OpSelect, e, Div(Add(Mul(u, du), Mul(v, dv)), e), Const(0))
	}
	return Const(0) // comparisons
}

func difference(call, variable *Expr, d func(*Expr) *Expr) *Expr {
	// A search for the control must see kinks sharply. A smooth solution is better served by a longer step.
	step := 0x1p-17
	if variable.Uses&Controls != 0 {
		step = 0x1p-31
	}
	sum := Const(0)
	for i, arg := range call.Args {
		if arg.Uses&variable.Uses == 0 {
			continue
		}
		h := Scale(step, Max(Abs(arg), Const(1)))
		above, below := slices.Clone(call.Args), slices.Clone(call.Args)
		above[i], below[i] = Add(arg, h), Sub(arg, h)
		slope := Div(Sub(call.withArgs(above), call.withArgs(below)), Sub(above[i], below[i]))
		sum = Add(sum, Mul(slope, d(arg)))
	}
	return sum
}

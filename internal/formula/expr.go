// Package formula reads, differentiates and evaluates the formulas of a study, a row of nodes at a time.
package formula

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"sync/atomic"
)

// Op is the operation at the top of an expression.
type Op uint8

// The operations. Comparisons give 1 or 0. Saved work is found by keys that hold these numbers, so new ones go last.
const (
	OpConst Op = iota
	OpVariable
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpMin
	OpMax
	OpLess
	OpLessEqual
	OpEqual
	OpAbs
	OpSqrt
	OpSelect
	OpPow
	OpAtan2
	OpHypot
	OpSign
	OpFloor
	OpExp
	OpLog
	OpSin
	OpCos
	OpTan
	OpAsin
	OpAcos
	OpAtan
	OpSinh
	OpCosh
	OpTanh
	OpCall
	OpErf
	opCount
)

// MaxStates and MaxControls are the most that a problem can have.
const (
	MaxStates   = 6
	MaxControls = 6
)

// Uses is a set of variables.
type Uses uint32

// The variables by kind. Inputs are rows that the caller supplies, such as slopes.
const (
	States   Uses = 1<<MaxStates - 1
	Controls Uses = (1<<MaxControls - 1) << MaxStates
	Clock    Uses = 1 << (MaxStates + MaxControls)
	Inputs        = ^(States | Controls | Clock)
)

// Key is equal for expressions that are built alike.
type Key [16]byte

// Expr is an immutable expression. Equal parts are found by their Key and evaluated once.
type Expr struct {
	Op    Op
	Args  []*Expr
	Value float64 // of a constant
	Uses  Uses
	Key   Key

	call func(args []float64) float64
	tag  uint64 // tells Go functions apart
	// piecewise tells that some part chooses between formulas, and so may be constant over a region.
	piecewise bool
	tape      atomic.Pointer[Tape]
}

var choosing = [opCount]bool{
	OpMin: true, OpMax: true, OpLess: true, OpLessEqual: true, OpEqual: true, OpSelect: true, OpSign: true, OpFloor: true,
}

func newExpr(op Op, tag uint64, args ...*Expr) *Expr {
	e := &Expr{Op: op, Args: args, tag: tag, piecewise: choosing[op]}
	text := binary.LittleEndian.AppendUint64(append(make([]byte, 0, 64), byte(op)), tag)
	for _, arg := range args {
		e.Uses, e.piecewise = e.Uses|arg.Uses, e.piecewise || arg.piecewise
		text = append(text, arg.Key[:]...)
	}
	sum := sha256.Sum256(text)
	e.Key = Key(sum[:16])
	return e
}

// Const is a number.
func Const(value float64) *Expr {
	e := newExpr(OpConst, math.Float64bits(value))
	e.Value = value
	return e
}

func variable(bit int) *Expr {
	e := newExpr(OpVariable, uint64(bit))
	e.Uses = 1 << bit
	return e
}

// State is the kth state.
func State(k int) *Expr { return variable(k) }

// Control is the jth control.
func Control(j int) *Expr { return variable(MaxStates + j) }

// Time is t.
func Time() *Expr { return variable(MaxStates + MaxControls) }

// Input is the ith row that the caller supplies.
func Input(i int) *Expr { return variable(MaxStates + MaxControls + 1 + i) }

// Is reports whether e is the given constant.
func (e *Expr) Is(value float64) bool { return e.Op == OpConst && e.Value == value }

// Apply builds an operation. It folds constants and drops terms that change nothing.
// A factor of the constant 0 drops its whole term, even where that is NaN, so that a parameter can switch a term off.
func Apply(op Op, args ...*Expr) *Expr {
	var values [3]float64
	constant := true
	for i, arg := range args {
		values[i], constant = arg.Value, constant && arg.Op == OpConst
	}
	if constant {
		return Const(op.apply(values[0], values[1], values[2]))
	}
	if simpler := simplify(op, args); simpler != nil {
		return simpler
	}
	return newExpr(op, 0, args...)
}

func simplify(op Op, args []*Expr) *Expr {
	a, b := args[0], args[len(args)-1]
	switch {
	case op == OpAdd && a.Is(0), op == OpMul && (a.Is(1) || b.Is(0)):
		return b
	case (op == OpAdd || op == OpSub) && b.Is(0), (op == OpMul || op == OpDiv) && (b.Is(1) || a.Is(0)):
		return a
	case op == OpDiv && b.Op == OpConst && isPowerOfTwo(b.Value):
		return Mul(a, Const(1/b.Value))
	case op == OpPow && b.Op == OpConst:
		return smallPower(a, b.Value)
	case op == OpSelect && a.Is(0), op == OpSelect && args[1].Key == b.Key:
		return b
	case op == OpSelect && a.Op == OpConst && !math.IsNaN(a.Value):
		return args[1]
	}
	return nil
}

func isPowerOfTwo(x float64) bool {
	fraction, exponent := math.Frexp(x)
	return math.Abs(fraction) == 0.5 && -1000 < exponent && exponent < 1000
}

// smallPower multiplies out the powers for which that is much faster than math.Pow, and as accurate.
func smallPower(base *Expr, n float64) *Expr {
	switch {
	case n == 0.5:
		return Apply(OpSqrt, base)
	case n != math.Trunc(n) || math.Abs(n) > 8:
		return nil
	case n < 0:
		return Div(Const(1), smallPower(base, -n))
	case n == 0:
		return Const(1)
	case n == 1:
		return base
	}
	half := math.Floor(n / 2)
	return Mul(smallPower(base, half), smallPower(base, n-half))
}

// Add is a + b.
func Add(a, b *Expr) *Expr { return Apply(OpAdd, a, b) }

// Sub is a − b.
func Sub(a, b *Expr) *Expr { return Apply(OpSub, a, b) }

// Mul is a·b.
func Mul(a, b *Expr) *Expr { return Apply(OpMul, a, b) }

// Div is a/b.
func Div(a, b *Expr) *Expr { return Apply(OpDiv, a, b) }

// Min is the smaller of a and b.
func Min(a, b *Expr) *Expr { return Apply(OpMin, a, b) }

// Max is the larger of a and b.
func Max(a, b *Expr) *Expr { return Apply(OpMax, a, b) }

// Abs is |a|.
func Abs(a *Expr) *Expr { return Apply(OpAbs, a) }

// Scale is c·a.
func Scale(c float64, a *Expr) *Expr { return Mul(Const(c), a) }

// Clamp is a held within [lo, hi].
func Clamp(a, lo, hi *Expr) *Expr { return Min(Max(a, lo), hi) }

// IfLess is "a < b ? yes : no".
func IfLess(a, b, yes, no *Expr) *Expr { return Apply(OpSelect, Apply(OpLess, a, b), yes, no) }

// Memoised returns a function that calls visit once for each distinct expression.
// visit reaches the arguments through recur, so shared parts cost nothing more.
func Memoised[T any](visit func(e *Expr, recur func(*Expr) T) T) func(*Expr) T {
	known := map[Key]T{}
	var recur func(*Expr) T
	recur = func(e *Expr) T {
		result, found := known[e.Key]
		if !found {
			result = visit(e, recur)
			known[e.Key] = result
		}
		return result
	}
	return recur
}

// Replace returns e with a variable replaced by another expression.
func (e *Expr) Replace(variable, by *Expr) *Expr {
	return Memoised(func(e *Expr, recur func(*Expr) *Expr) *Expr {
		switch {
		case e.Uses&variable.Uses == 0:
			return e
		case e.Op == OpVariable:
			return by
		}
		args := make([]*Expr, len(e.Args))
		for i, arg := range e.Args {
			args[i] = recur(arg)
		}
		return e.withArgs(args)
	})(e)
}

func (e *Expr) withArgs(args []*Expr) *Expr {
	if e.Op != OpCall {
		return Apply(e.Op, args...)
	}
	rebuilt := newExpr(OpCall, e.tag, args...)
	rebuilt.call = e.call
	return rebuilt
}

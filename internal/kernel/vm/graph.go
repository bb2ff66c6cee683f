// Package vm evaluates any expression on rows of nodes in one call to assembly.
//
// A Graph states the expression, and compiles to a Program for an accumulator machine. The accumulator is a block of
// eight vector registers, so the cost of interpreting an instruction is shared by 32 or 64 nodes, and all that is
// in between stays in the first-level cache. Every operation rounds as its scalar form in Go does, and a NaN always spreads.
package vm

import "math"

// An op is the number of the first handler of an operation.
type op uint32

// These have no handler.
const (
	opInput op = 1<<32 - 1 - iota
	opConst
)

// Graph holds expressions, each of which is computed once however often it is built.
type Graph struct {
	known  map[operation]*Value
	inputs []*Value
}

type operation struct {
	op   op
	args [4]*Value
	bits uint64 // of a constant
}

// Value is one number for each node.
type Value struct {
	graph *Graph
	op    op
	args  []*Value
	bits  uint64
	call  func(args []float64) float64
	// A uniform value is the same at every node, and is computed once for a row.
	uniform bool
	depth   int
}

// Input adds a row that the caller supplies, or one number if it is uniform.
func (g *Graph) Input(uniform bool) *Value {
	g.inputs = append(g.inputs, &Value{graph: g, op: opInput, uniform: uniform})
	return g.inputs[len(g.inputs)-1]
}

// Const is a number.
func (g *Graph) Const(x float64) *Value { return g.bits(math.Float64bits(x)) }

func (g *Graph) bits(bits uint64) *Value { return g.find(opConst, bits) }

func (g *Graph) find(op op, bits uint64, args ...*Value) *Value {
	key := operation{op: op, bits: bits}
	copy(key.args[:], args)
	if g.known == nil {
		g.known = map[operation]*Value{}
	}
	if g.known[key] == nil {
		g.known[key] = g.newValue(op, args)
		g.known[key].bits = bits
	}
	return g.known[key]
}

func (g *Graph) newValue(op op, args []*Value) *Value {
	v := &Value{graph: g, op: op, args: args, uniform: true}
	for _, arg := range args {
		v.uniform, v.depth = v.uniform && arg.uniform, max(v.depth, arg.depth+1)
	}
	return v
}

func apply(op op, args ...*Value) *Value { return args[0].graph.find(op, 0, args...) }

func (v *Value) isLeaf() bool { return v.op == opInput || v.op == opConst }

// Call is a Go function of some values. It is called once for each node.
func (g *Graph) Call(f func(args []float64) float64, args ...*Value) *Value {
	v := g.newValue(opCall, args)
	v.call = f
	return v
}

// orElse is v, except that f of the arguments takes the place of a NaN.
func (v *Value) orElse(f func(args []float64) float64, args ...*Value) *Value {
	repaired := v.graph.newValue(opRepair, append([]*Value{v}, args...))
	repaired.call = f
	return repaired
}

// Add is v + w.
func (v *Value) Add(w *Value) *Value { return apply(opAdd, v, w) }

// Sub is v − w.
func (v *Value) Sub(w *Value) *Value { return apply(opSub, v, w) }

// Mul is v·w.
func (v *Value) Mul(w *Value) *Value { return apply(opMul, v, w) }

// Div is v/w.
func (v *Value) Div(w *Value) *Value { return apply(opDiv, v, w) }

// Min is the smaller of v and w, and w if they are equal.
func (v *Value) Min(w *Value) *Value { return apply(opMin, v, w) }

// Max is the larger of v and w, and w if they are equal.
func (v *Value) Max(w *Value) *Value { return apply(opMax, v, w) }

// Sqrt is √v.
func (v *Value) Sqrt() *Value { return apply(opSqrt, v) }

// Floor is ⌊v⌋.
func (v *Value) Floor() *Value { return apply(opFloor, v) }

// Abs is |v|.
func (v *Value) Abs() *Value { return apply(opAnd, v, v.graph.bits(1<<63-1)) }

// Less is 1 where v < w, else 0.
func (v *Value) Less(w *Value) *Value { return apply(opIfLess, v, w, v.number(1), v.number(0)) }

// LessEqual is 1 where v ≤ w, else 0.
func (v *Value) LessEqual(w *Value) *Value { return apply(opIfLess, w, v, v.number(0), v.number(1)) }

// Equal is 1 where v = w, else 0.
func (v *Value) Equal(w *Value) *Value { return apply(opIfEqual, v, w, v.number(1), v.number(0)) }

// Sign is −1 or 1, or v itself if that is 0.
func (v *Value) Sign() *Value {
	return apply(opIfEqual, v, v.number(0), v, v.number(1).flippedBy(v))
}

// Select is no where v is 0, else yes.
func (v *Value) Select(yes, no *Value) *Value {
	if zero, one := v.number(0), v.number(1); v.op == opIfLess || v.op == opIfEqual {
		switch [2]*Value(v.args[2:]) {
		case [2]*Value{one, zero}:
			return apply(v.op, v.args[0], v.args[1], yes, no)
		case [2]*Value{zero, one}:
			return apply(v.op, v.args[0], v.args[1], no, yes)
		}
	}
	return apply(opIfEqual, v, v.number(0), no, yes)
}

func (v *Value) number(x float64) *Value { return v.graph.Const(x) }
func (v *Value) plus(x float64) *Value   { return v.Add(v.number(x)) }
func (v *Value) times(x float64) *Value  { return v.Mul(v.number(x)) }

// ifBelow is yes where v < limit, else no.
func (v *Value) ifBelow(limit float64, yes, no *Value) *Value {
	return apply(opIfLess, v, v.number(limit), yes, no)
}

// ifAbove is yes where v > limit, else no.
func (v *Value) ifAbove(limit float64, yes, no *Value) *Value {
	return apply(opIfLess, v.number(limit), v, yes, no)
}

// flippedBy is −v where the sign bit of w is set, else v.
func (v *Value) flippedBy(w *Value) *Value {
	return apply(opXor, v, apply(opAnd, w, v.graph.bits(1<<63)))
}

// shifted moves the bits of the whole number v + offset, which lies in [0, 2⁵²), up by some places.
func (v *Value) shifted(offset float64, places uint64) *Value {
	return apply(opShiftLeft, v.plus(0x1p52+offset), v.graph.bits(places))
}

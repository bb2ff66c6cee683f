package main

import "slices"

type opcode int

const (
	opRow     opcode = iota // a slice as long as the output
	opFlex                  // a slice as long as the output, or one number for all of it
	opUniform               // a slice of one number
	opScalar                // a float64 argument
	opLiteral               // a constant
	opAdd
	opSub
	opMul
	opDiv
	opMin
	opMax
	opMulAdd
	opAbs
	opSqrt
	opPick
)

// A comparison's value is its predicate in VCMPPD.
type comparison uint8

const (
	equal     comparison = 0
	less      comparison = 1
	lessEqual comparison = 2
	unordered comparison = 3
)

// A value is one number per node in a kernel's expression.
type value struct {
	op      opcode
	args    []*value
	name    string
	literal float64
	test    comparison
}

func (v *value) isLeaf() bool      { return v.op <= opLiteral }
func (v *value) isInvariant() bool { return v.isLeaf() && v.op >= opUniform }

// clipped tells that v is 0, or has been held at or above 0.
func (v *value) clipped() bool { return v == num(0) || v.op == opMax && v.args[1] == num(0) }

func apply(op opcode, args ...*value) *value { return &value{op: op, args: args} }

func (v *value) plus(w *value) *value    { return apply(opAdd, v, w) }
func (v *value) minus(w *value) *value   { return apply(opSub, v, w) }
func (v *value) times(w *value) *value   { return apply(opMul, v, w) }
func (v *value) over(w *value) *value    { return apply(opDiv, v, w) }
func (v *value) atMost(w *value) *value  { return apply(opMin, v, w) }
func (v *value) atLeast(w *value) *value { return apply(opMax, v, w) }
func (v *value) abs() *value             { return apply(opAbs, v) }
func (v *value) sqrt() *value            { return apply(opSqrt, v) }
func (v *value) squared() *value         { return v.times(v) }

func (v *value) clamp(lo, hi *value) *value   { return v.atLeast(lo).atMost(hi) }
func (v *value) timesPlus(w, z *value) *value { return apply(opMulAdd, v, w, z) }

// fusedMinus gives the bits of minus. It runs on the units that multiply, which on AMD's processors are idle while
// sums, minima and comparisons queue.
func (v *value) fusedMinus(w *value) *value { return w.timesPlus(num(-1), v) }

// pick is "a test b ? yes : no".
func pick(a *value, test comparison, b, yes, no *value) *value {
	return &value{op: opPick, test: test, args: []*value{a, b, yes, no}}
}

var literals = map[float64]*value{}

func num(x float64) *value {
	if literals[x] == nil {
		literals[x] = &value{op: opLiteral, literal: x}
	}
	return literals[x]
}

// A kernel is a loop that sets its outputs, node by node, to expressions of its parameters.
type kernel struct {
	name, doc string
	params    []*value
	outputs   []string
	results   []*value
	// special versions give the same results faster, each where its Go condition when holds.
	special []*kernel
	when    string
	// window, if it is set, is three rows that are one row, each starting a node after the one before.
	window []*value
}

var kernels []*kernel

func define(name, doc string) *kernel {
	kernels = append(kernels, &kernel{name: name, doc: doc})
	return kernels[len(kernels)-1]
}

func (k *kernel) param(op opcode, name string) *value {
	k.params = append(k.params, &value{op: op, name: name})
	return k.params[len(k.params)-1]
}

func (k *kernel) row(name string) *value    { return k.param(opRow, name) }
func (k *kernel) flex(name string) *value   { return k.param(opFlex, name) }
func (k *kernel) scalar(name string) *value { return k.param(opScalar, name) }

func (k *kernel) set(output string, result *value) {
	k.outputs, k.results = append(k.outputs, output), append(k.results, result)
}

// schedule lists the kernel's values, each after its arguments.
func (k *kernel) schedule() []*value {
	var order []*value
	var visit func(*value)
	visit = func(v *value) {
		if slices.Contains(order, v) {
			return
		}
		for _, arg := range v.args {
			visit(arg)
		}
		order = append(order, v)
	}
	for _, result := range k.results {
		visit(result)
	}
	return order
}

package vm

import (
	"math"
	"slices"
)

// Program is the code for some values of a graph. Any number of machines may share it.
type Program struct {
	// The code computes the uniform values, and from loop on the others, a block at a time.
	code  []uint32
	loop  int
	calls []call
	// The slots are the rows, then the single numbers, then the blocks of scratch.
	rows    int
	numbers []float64
	scratch int
	// These give the slot of each.
	inputs, outputs []int
}

// A call is a Go function, and the slots of its arguments.
type call struct {
	f       func(args []float64) float64
	args    []int
	uniform bool
}

// A place is where a handler finds an argument.
type place uint32

const (
	inAccumulator place = iota
	inBlock
	inNumber
	places
)

// A fusion is an operation that stands for two, of which the inner one is the given argument of the outer.
type fusion struct {
	outer, inner op
	argument     int
}

var fusions = map[fusion]op{
	{opAdd, opMul, 0}: opMulAdd, {opAdd, opMul, 1}: opMulAdd, {opSub, opMul, 0}: opMulSub, {opSub, opMul, 1}: opMulSubFrom,
	{opMul, opMul, 0}: opMulMul, {opMul, opMul, 1}: opMulMul, {opAdd, opAdd, 0}: opAddAdd, {opAdd, opAdd, 1}: opAddAdd,
	{opMul, opAdd, 0}: opAddMul, {opMul, opAdd, 1}: opAddMul, {opMul, opSub, 0}: opSubMul, {opMul, opSub, 1}: opSubMul,
	{opMin, opMax, 0}: opClamp,
}

// Compile makes the program for some values. The graph is of no use afterwards.
func (g *Graph) Compile(outputs ...*Value) *Program {
	fuse(schedule(outputs), outputs)
	c := &compiler{Program: &Program{}, slots: map[*Value]int{}, readers: map[*Value]int{}}
	order := schedule(outputs)
	once := slices.DeleteFunc(slices.Clone(order), func(v *Value) bool { return v.isLeaf() || !v.uniform })
	looped := slices.DeleteFunc(slices.Clone(order), func(v *Value) bool { return v.isLeaf() || v.uniform })
	c.countReaders(once)
	c.countReaders(looped)
	for _, v := range slices.Concat(g.inputs, outputs) {
		if _, placed := c.slots[v]; !placed && !v.uniform {
			c.slots[v] = c.rows
			c.rows++
		}
		c.readers[v]++
	}
	for _, v := range slices.Concat(g.inputs, order) {
		if _, placed := c.slots[v]; !placed && v.uniform && c.readers[v] > 0 {
			c.slots[v], c.numbers = c.rows+len(c.numbers), append(c.numbers, math.Float64frombits(v.bits))
		}
	}
	c.emit(once)
	c.loop = len(c.code)
	c.emit(looped)
	c.code = append(c.code, uint32(opEnd))
	c.inputs, c.outputs = c.slotsOf(g.inputs), c.slotsOf(outputs)
	return c.Program
}

// schedule lists values after their arguments. It takes the deepest argument first, so that few wait in memory.
func schedule(outputs []*Value) (order []*Value) {
	seen := map[*Value]bool{}
	var visit func(*Value)
	visit = func(v *Value) {
		if seen[v] {
			return
		}
		seen[v] = true
		args := slices.Clone(v.args)
		slices.SortStableFunc(args, func(a, b *Value) int { return b.depth - a.depth })
		for _, arg := range args {
			visit(arg)
		}
		order = append(order, v)
	}
	for _, v := range outputs {
		visit(v)
	}
	return order
}

// fuse merges values into their only readers, which spares an instruction and often a store. No rounding changes.
func fuse(order, outputs []*Value) {
	readers := map[*Value]int{}
	for _, v := range order {
		for _, arg := range v.args {
			readers[arg]++
		}
	}
	for _, v := range outputs {
		readers[v]++
	}
	for _, v := range order {
		best := -1
		for i, inner := range v.args {
			_, exists := fusions[fusion{v.op, inner.op, i}]
			if exists && readers[inner] == 1 && inner.uniform == v.uniform && (best < 0 || inner.depth < v.args[best].depth) {
				best = i
			}
		}
		if best >= 0 {
			inner, other := v.args[best], v.args[1-best]
			v.op, v.args = fusions[fusion{v.op, inner.op, best}], []*Value{inner.args[0], inner.args[1], other}
		}
	}
}

type compiler struct {
	*Program
	slots map[*Value]int
	// readers counts the reads from memory that are still to come.
	readers map[*Value]int
	free    []int
}

// fromAccumulator tells whether argument i of steps[at] is still in the accumulator.
func fromAccumulator(steps []*Value, at, i int) bool {
	v := steps[at]
	return at > 0 && v.args[i] == steps[at-1] && v.op != opCall && (v.op != opRepair || i == 0)
}

func (c *compiler) countReaders(steps []*Value) {
	for at, v := range steps {
		for i, arg := range v.args {
			if !fromAccumulator(steps, at, i) {
				c.readers[arg]++
			}
		}
	}
}

func (c *compiler) slotsOf(values []*Value) (slots []int) {
	for _, v := range values {
		slots = append(slots, c.slots[v])
	}
	return slots
}

func (c *compiler) emit(steps []*Value) {
	for at, v := range steps {
		switch v.op {
		case opCall:
			c.emitCall(v, v.args)
		case opRepair:
			if !fromAccumulator(steps, at, 0) {
				c.emitOperation(opCopy, v.args[:1], nil)
			}
			c.emitCall(v, v.args[1:])
		default:
			var held *Value
			if at > 0 {
				held = steps[at-1]
			}
			c.emitOperation(v.op, v.args, held)
		}
		if c.readers[v] > 0 {
			c.emitStore(v)
		}
	}
}

func (c *compiler) emitOperation(op op, args []*Value, held *Value) {
	start, weight := len(c.code), place(1)
	c.code = append(c.code, uint32(op))
	for _, arg := range args {
		where := inAccumulator
		if arg != held {
			if c.code, where = append(c.code, uint32(c.read(arg))), inBlock; arg.uniform {
				where = inNumber
			}
		}
		c.code[start] += uint32(where * weight)
		weight *= places
	}
}

func (c *compiler) emitCall(v *Value, args []*Value) {
	f := call{f: v.call, uniform: v.uniform}
	for _, arg := range args {
		f.args = append(f.args, c.read(arg))
	}
	c.code, c.calls = append(c.code, uint32(v.op), uint32(len(c.calls))), append(c.calls, f)
}

// read returns the slot of a value. A block of scratch is free again after its last reader.
func (c *compiler) read(v *Value) int {
	if c.readers[v]--; c.readers[v] == 0 && !v.uniform {
		c.free = append(c.free, c.slots[v])
	}
	return c.slots[v]
}

func (c *compiler) emitStore(v *Value) {
	if _, placed := c.slots[v]; !placed {
		if len(c.free) == 0 {
			c.free = append(c.free, c.rows+len(c.numbers)+c.scratch)
			c.scratch++
		}
		c.slots[v], c.free = c.free[len(c.free)-1], c.free[:len(c.free)-1]
	}
	store := opStore
	if v.uniform {
		store = opStoreOne
	}
	c.code = append(c.code, uint32(store), uint32(c.slots[v]))
}

package main

import (
	"fmt"
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // so that the code reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // so that the code reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

type instructionSet struct {
	name      string
	lanes     int
	registers int
	size      reg.Spec
}

var (
	avx2   = instructionSet{"AVX2", 4, 16, reg.S256}
	avx512 = instructionSet{"AVX512", 8, 32, reg.S512}
)

func (s instructionSet) register(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), s.size) }

// frame is where one kernel keeps its parameters.
type frame struct {
	set   instructionSet
	home  map[*value]Mem // where a leaf can be loaded from
	steps map[*value]Mem // how far a flex pointer moves: a vector, or not at all
	stack Mem            // aligned, since a vector that straddles two cache lines loads at half speed
	used  int
	word  Mem // scratch
	index reg.Register
	// tailMask selects the nodes after the last whole vector.
	tailMask reg.Register
}

func (f *frame) slot() Mem {
	f.used += 8 * f.set.lanes
	return f.stack.Offset(f.used - 8*f.set.lanes)
}

func address(name, part string) Mem {
	component := Param(name)
	switch part {
	case "base":
		component = component.Base()
	case "len":
		component = component.Len()
	}
	resolved, err := component.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

var constants = map[string]Mem{}

// constant returns read-only memory that holds the given 64-bit words.
func constant(name string, words ...uint64) Mem {
	if _, found := constants[name]; !found {
		constants[name] = GLOBL(name, RODATA|NOPTR)
		for i, word := range words {
			DATA(8*i, U64(word))
		}
	}
	return constants[name]
}

func broadcast(word uint64) Mem {
	return constant(fmt.Sprintf("all%016x", word), word, word, word, word, word, word, word, word)
}

// assemble emits a loop over whole vectors and then one masked pass, so a node's result does not depend on its place.
func assemble(k *kernel, set instructionSet) {
	declared, _ := k.parameters()
	TEXT(k.symbol(set.name), 0, "func("+declared+")")
	Pragma("noescape")
	f := &frame{set: set, home: map[*value]Mem{}, steps: map[*value]Mem{}}
	index, stack, end := GP64(), GP64(), AllocLocal(8)
	f.stack, f.index, f.word = Mem{Base: stack}, index, AllocLocal(8)
	for _, p := range k.params {
		if p.op == opFlex {
			f.steps[p] = AllocLocal(8)
		}
	}
	local := AllocLocal(0)
	LEAQ(local.Offset(63), stack)
	ANDQ(I8(-64), stack)

	var outputs []Mem
	for _, name := range k.outputs {
		outputs = append(outputs, Mem{Base: Load(Param(name).Base(), GP64()), Index: index, Scale: 8})
	}
	f.loadParameters(k)
	allocator := newAllocator(k, f)

	// A loop takes so many vectors a turn, from index on. In a short kernel, counting turns is a tenth of the work.
	loop := func(label string, vectors int) {
		MOVQ(index, f.word)
		MOVQ(address(k.outputs[0], "len"), index)
		ANDQ(I8(-vectors*set.lanes), index)
		MOVQ(index, end)
		MOVQ(f.word, index)
		CMPQ(index, end)
		JGE(LabelRef(label + "Done"))
		Label(label)
		for range vectors {
			allocator.emit(outputs)
			for _, p := range k.params {
				if p.op == opFlex {
					ADDQ(f.steps[p], f.home[p].Base)
				}
			}
			ADDQ(I8(set.lanes), index)
		}
		CMPQ(index, end)
		JL(LabelRef(label))
		Label(label + "Done")
	}
	MOVQ(U32(0), index)
	if short := len(allocator.steps) < 40 && len(f.steps) == 0; short && set == avx2 {
		loop("unrolled", 4)
	}
	loop("loop", 1)

	SUBQ(address(k.outputs[0], "len"), index)
	JZ(LabelRef("done"))
	f.loadTailMask(index)
	MOVQ(end, index)
	allocator.emit(outputs)
	Label("done")
	VZEROUPPER()
	RET()
	AllocLocal(f.used + 64)
}

func (f *frame) loadParameters(k *kernel) {
	scratch := f.set.register(0)
	for _, v := range k.schedule() {
		switch v.op {
		case opLiteral:
			f.home[v] = broadcast(math.Float64bits(v.literal))
		case opScalar:
			f.home[v] = f.slot()
			VBROADCASTSD(address(v.name, ""), scratch)
			VMOVUPD(scratch, f.home[v])
		case opUniform:
			f.home[v] = f.slot()
			VBROADCASTSD(Mem{Base: Load(Param(v.name).Base(), GP64())}, scratch)
			VMOVUPD(scratch, f.home[v])
		case opRow:
			f.home[v] = Mem{Base: Load(Param(v.name).Base(), GP64()), Index: f.index, Scale: 8}
		case opFlex:
			pointer, copies, ready := Load(Param(v.name).Base(), GP64()), f.slot(), v.name+"Ready"
			f.home[v] = Mem{Base: pointer}
			MOVQ(U32(8*f.set.lanes), f.steps[v])
			CMPQ(address(v.name, "len"), I8(1))
			JNE(LabelRef(ready))
			VBROADCASTSD(f.home[v], scratch)
			VMOVUPD(scratch, copies)
			LEAQ(copies, pointer)
			MOVQ(U32(0), f.steps[v])
			Label(ready)
		}
	}
}

// loadTailMask takes minus the number of nodes that remain, and overwrites it.
func (f *frame) loadTailMask(count reg.Register) {
	const on = math.MaxUint64
	table, address := constant("onesThenZeros", on, on, on, on, on, on, on, on, 0, 0, 0, 0, 0, 0, 0, 0), f.word
	SHLQ(U8(3), count)
	MOVQ(count, address)
	LEAQ(table.Offset(64), count)
	ADDQ(address, count)
	f.tailMask = f.set.register(f.set.registers - 1)
	VMOVUPD(Mem{Base: count}, f.tailMask)
	if f.set == avx512 {
		VPMOVQ2M(f.tailMask, reg.K2)
		f.tailMask = reg.K2
	}
}

func (f *frame) load(from Mem, to reg.Register, partial bool) {
	switch {
	case !partial || f.tailMask == nil:
		VMOVUPD(from, to)
	case f.set == avx512:
		VMOVUPD_Z(from, f.tailMask, to)
	default:
		VMASKMOVPD(from, f.tailMask, to)
	}
}

func (f *frame) store(from reg.Register, to Mem) {
	switch {
	case f.tailMask == nil:
		VMOVUPD(from, to)
	case f.set == avx512:
		VMOVUPD(from, f.tailMask, to)
	default:
		VMASKMOVPD(from, f.tailMask, to)
	}
}

// compute emits v into out, which only in a multiply-add may be one of the arguments.
func (f *frame) compute(v *value, args []Op, out Op) {
	binary := map[opcode]func(...Op){opAdd: VADDPD, opSub: VSUBPD, opMul: VMULPD, opDiv: VDIVPD, opMin: VMINPD, opMax: VMAXPD}
	// Against a number that is not negative, floats compare as integers do, and the integer units are idle.
	if f.set == avx512 && slices.ContainsFunc(v.args, (*value).clipped) {
		binary[opMin], binary[opMax] = VPMINSQ, VPMAXSQ
	}
	switch v.op {
	case opAbs:
		VANDPD(broadcast(math.MaxInt64), args[0], out)
	case opSqrt:
		VSQRTPD(args[0], out)
	case opMulAdd:
		switch out {
		case args[2]:
			VFMADD231PD(args[0], args[1], out)
		case args[0]:
			VFMADD213PD(args[2], args[1], out)
		default:
			VMOVAPD(args[2], out)
			VFMADD231PD(args[0], args[1], out)
		}
	case opPick:
		if f.set == avx512 {
			VCMPPD(U8(v.test), args[1], args[0], reg.K1)
			VBLENDMPD(args[2], args[3], reg.K1, out)
		} else {
			VCMPPD(U8(v.test), args[1], args[0], out)
			VBLENDVPD(out, args[2], args[3], out)
		}
	default:
		binary[v.op](args[1], args[0], out)
	}
}

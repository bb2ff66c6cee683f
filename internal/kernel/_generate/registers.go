package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // so that the code reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // so that the code reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

// allocator hands out vector registers. avo's own cannot spill, and WENO needs more than AVX2 has.
type allocator struct {
	*frame
	kernel *kernel
	steps  []*value // the values to compute, in order
	held   []*value // by register; the last register is kept for the tail's mask
	pinned int      // the first registers hold invariants for the whole loop
	saved  map[*value]Mem
	// previous, where the kernel has a window, is its last row as the pass before loaded it.
	previous reg.Register
}

func newAllocator(k *kernel, f *frame) *allocator {
	a := &allocator{frame: f, kernel: k, held: make([]*value, f.set.registers-1)}
	if k.window != nil && f.set == avx512 {
		a.held, a.previous = a.held[:len(a.held)-1], f.set.register(len(a.held)-1)
		VBROADCASTF32X4(Mem{Base: f.home[k.window[0]].Base}, a.previous)
	}
	var invariants []*value
	for _, v := range k.schedule() {
		if v.isInvariant() {
			invariants = append(invariants, v)
		} else if !v.isLeaf() {
			a.steps = append(a.steps, v)
		}
	}
	const working = 6
	if len(invariants) <= len(a.held)-working && (len(a.steps) < 50 || f.set == avx512) {
		for i, v := range invariants {
			VMOVUPD(f.home[v], f.set.register(i))
		}
		a.pinned = copy(a.held, invariants)
	}
	return a
}

// emit writes the kernel's body once.
func (a *allocator) emit(outputs []Mem) {
	clear(a.held[a.pinned:])
	a.saved = map[*value]Mem{}
	if a.previous != nil {
		// One load and two shifts cost less than three loads, of which two straddle cache lines.
		right := a.fetch(a.kernel.window[2], 0)
		VALIGNQ(U8(7), a.previous, right, a.claim(a.kernel.window[1], 0))
		VALIGNQ(U8(6), a.previous, right, a.claim(a.kernel.window[0], 0))
		VMOVAPD(right, a.previous)
	}
	for at, v := range a.steps {
		a.step(v, at)
	}
	for i, result := range a.kernel.results {
		a.store(a.fetch(result, len(a.steps)), outputs[i])
	}
}

// step computes one value, sparing a load or a move where an argument is not needed again.
func (a *allocator) step(v *value, at int) {
	lastUse := func(arg *value) bool { return !arg.isInvariant() && a.nextUse(arg, at+1) > len(a.steps) }
	var args []Op
	for i, arg := range v.args {
		if i == 1 && len(v.args) == 2 && arg.isLeaf() && lastUse(arg) && !slices.Contains(a.held, arg) && a.tailMask == nil {
			args = append(args, a.home[arg])
		} else {
			args = append(args, a.fetch(arg, at))
		}
	}
	for _, i := range []int{2, 0} {
		if v.op == opMulAdd && lastUse(v.args[i]) {
			a.held[slices.Index(a.held, v.args[i])] = v
			a.compute(v, args, args[i])
			return
		}
	}
	a.compute(v, args, a.claim(v, at))
}

func (a *allocator) fetch(v *value, at int) reg.Register {
	if i := slices.Index(a.held, v); i >= 0 {
		return a.set.register(i)
	}
	register := a.claim(v, at)
	if v.isLeaf() {
		a.load(a.home[v], register, !v.isInvariant())
	} else {
		a.load(a.saved[v], register, false)
	}
	return register
}

// claim frees for v the register whose content is needed latest.
func (a *allocator) claim(v *value, at int) reg.Register {
	choice := a.pinned
	for i := a.pinned; i < len(a.held); i++ {
		if a.nextUse(a.held[i], at) > a.nextUse(a.held[choice], at) {
			choice = i
		}
	}
	old, register := a.held[choice], a.set.register(choice)
	if _, saved := a.saved[old]; a.nextUse(old, at) <= len(a.steps) && !old.isLeaf() && !saved {
		a.saved[old] = a.slot()
		VMOVUPD(register, a.saved[old])
	}
	a.held[choice] = v
	return register
}

// nextUse is the step that next reads v, or more than their number if nothing does.
func (a *allocator) nextUse(v *value, from int) int {
	for at := from; at < len(a.steps); at++ {
		if slices.Contains(a.steps[at].args, v) {
			return at
		}
	}
	if slices.Contains(a.kernel.results, v) {
		return len(a.steps)
	}
	return len(a.steps) + 1
}

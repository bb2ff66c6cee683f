package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // so that the code reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // so that the code reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

// reductions wait on loads, so AVX2 serves both vector sets, and the order of a sum is the same in each.
func reductions() {
	rows := declare("avx2Sum", "func(a []float64) float64", "a")
	reduce(rows, 8, []join{VADDPD}, func(totals []reg.Register, at []Mem) { VADDPD(at[0], totals[0], totals[0]) })

	rows = declare("avx2Largest", "func(a []float64) float64", "a")
	reduce(rows, 8, []join{VMAXPD}, func(totals []reg.Register, at []Mem) {
		x := YMM()
		VMOVUPD(at[0], x)
		VMAXPD(totals[0], x, totals[0])
	})

	rows = declare("avx2Gaps", "func(a, b []float64, factor float64) (sum, squares, largest float64)", "a", "b")
	factor, allButSign := YMM(), YMM()
	VBROADCASTSD(address("factor", ""), factor)
	VMOVUPD(broadcast(math.MaxInt64), allButSign)
	reduce(rows, 4, []join{VADDPD, VADDPD, VMAXPD}, func(totals []reg.Register, at []Mem) {
		gap := YMM()
		VMULPD(at[1], factor, gap)
		VSUBPD(at[0], gap, gap)
		VANDPD(allButSign, gap, gap)
		VADDPD(gap, totals[0], totals[0])
		VFMADD231PD(gap, gap, totals[1])
		VMAXPD(totals[2], gap, totals[2])
	})
}

// declare starts a function, and returns where the named rows begin.
func declare(name, signature string, params ...string) (rows []Mem) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
	for _, param := range params {
		rows = append(rows, Mem{Base: Load(Param(param).Base(), GP64())})
	}
	return rows
}

// A join is the instruction that makes one total of two.
type join func(...Op)

// reduce takes a multiple of four numbers from each row into some sets of totals that start at 0, joins the sets, and returns.
func reduce(rows []Mem, count int, joins []join, take func(totals []reg.Register, at []Mem)) {
	left, sets := Load(ParamIndex(0).Len(), GP64()), make([][]reg.Register, count)
	for i := range sets {
		for range joins {
			total := YMM()
			VXORPD(total, total, total)
			sets[i] = append(sets[i], total)
		}
	}
	loop := func(label string, sets [][]reg.Register) {
		Label(label)
		CMPQ(left, I8(4*len(sets)))
		JL(LabelRef(label + "Done"))
		for i, totals := range sets {
			var at []Mem
			for _, row := range rows {
				at = append(at, row.Offset(32*i))
			}
			take(totals, at)
		}
		for _, row := range rows {
			ADDQ(U32(32*len(sets)), row.Base)
		}
		SUBQ(I8(4*len(sets)), left)
		JMP(LabelRef(label))
		Label(label + "Done")
	}
	loop("blocks", sets)
	loop("vectors", sets[:1])
	for result, join := range joins {
		for half := count / 2; half > 0; half /= 2 {
			for i := range half {
				join(sets[i+half][result], sets[i][result], sets[i][result])
			}
		}
		total, other := sets[0][result].(reg.VecVirtual).AsX(), XMM()
		VEXTRACTF128(U8(1), sets[0][result], other)
		join(other, total, total)
		VUNPCKHPD(total, total, other)
		join(other, total, total)
		result, _ := ReturnIndex(result).Resolve()
		VMOVSD(total, result.Addr)
	}
	VZEROUPPER()
	RET()
}

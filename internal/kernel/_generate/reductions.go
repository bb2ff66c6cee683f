package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // so that the code reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // so that the code reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

// reductions wait on loads, so AVX2 serves both vector sets, and the order of a sum is the same in each.
func reductions() {
	reduction("avx2Sum", []string{"a"}, VADDPD, func(total reg.Register, rows []Mem) { VADDPD(rows[0], total, total) })
	reduction("avx2Largest", []string{"a"}, VMAXPD, func(total reg.Register, rows []Mem) {
		x := YMM()
		VMOVUPD(rows[0], x)
		VMAXPD(total, x, total)
	})
	reduction("avx2SumSquaredGaps", []string{"a", "b"}, VADDPD, func(total reg.Register, rows []Mem) {
		gap := YMM()
		VMOVUPD(rows[0], gap)
		VSUBPD(rows[1], gap, gap)
		VFMADD231PD(gap, gap, total)
	})
}

// reduction emits a function that takes a multiple of four numbers from each row into totals that start at 0, and joins those.
func reduction(name string, params []string, join func(...Op), take func(total reg.Register, rows []Mem)) {
	signature := params[0]
	for _, param := range params[1:] {
		signature += ", " + param
	}
	TEXT(name, NOSPLIT, "func("+signature+" []float64) float64")
	Pragma("noescape")
	var rows []Mem
	for _, param := range params {
		rows = append(rows, Mem{Base: Load(Param(param).Base(), GP64())})
	}
	left, totals := Load(Param(params[0]).Len(), GP64()), make([]reg.VecVirtual, 8)
	for i := range totals {
		totals[i] = YMM()
		VXORPD(totals[i], totals[i], totals[i])
	}
	loop := func(label string, totals []reg.VecVirtual) {
		Label(label)
		CMPQ(left, I8(4*len(totals)))
		JL(LabelRef(label + "Done"))
		for i, total := range totals {
			var at []Mem
			for _, row := range rows {
				at = append(at, row.Offset(32*i))
			}
			take(total, at)
		}
		for _, row := range rows {
			ADDQ(U32(32*len(totals)), row.Base)
		}
		SUBQ(I8(4*len(totals)), left)
		JMP(LabelRef(label))
		Label(label + "Done")
	}
	loop("blocks", totals)
	loop("vectors", totals[:1])
	for half := len(totals) / 2; half > 0; half /= 2 {
		for i := range half {
			join(totals[i+half], totals[i], totals[i])
		}
	}
	total, other := totals[0].AsX(), XMM()
	VEXTRACTF128(U8(1), totals[0], other)
	join(other, total, total)
	VUNPCKHPD(total, total, other)
	join(other, total, total)
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

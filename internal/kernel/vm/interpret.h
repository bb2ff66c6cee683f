// The interpreter, in the terms that avx2_amd64.s and avx512_amd64.s define.
//
// An instruction is a handler's number and then the slot of each argument that is in memory, all as 32-bit words.
// A handler works on the eight vectors of the accumulator, and jumps straight to the next handler.
//
//	BX  the state     SI  the instruction     DI  the address of each slot     DX  the handlers

#define EQUAL $0
#define LESS $1
#define UNORDERED $3

#define HANDLER(name) TEXT name<>(SB), NOSPLIT|NOFRAME, $0
#define OPERAND(word, pointer) MOVL (4*word)(SI), pointer; MOVQ (DI)(pointer*8), pointer
#define DISPATCH MOVL (SI), AX; MOVQ (DX)(AX*8), AX; JMP AX
#define NEXT(words) ADDQ $(4*words), SI; DISPATCH

// Call returns to Go, which finds the accumulator in the state and may change it.
#define STEP(X, AT) VMOVUPD X, AT(R8)
HANDLER(Call)
	MOVQ state_accumulator(BX), R8
	EACH
	SUBQ state_code(BX), SI
	SHRQ $2, SI
	MOVQ SI, state_at(BX)
	VZEROUPPER
	RET

HANDLER(Store)
	OPERAND(1, R8)
	EACH
	NEXT(2)
#undef STEP

HANDLER(StoreOne)
	OPERAND(1, R8)
	VMOVSD X0, (R8)
	NEXT(2)

// Repair is Call if the accumulator holds a NaN.
HANDLER(Repair)
	FIND_NAN
	JNZ found
	NEXT(2)
found:
	JMP Call<>(SB)

// End moves the rows on by a block and goes back to the top of the loop, or returns after the last block.
HANDLER(End)
	DECQ state_blocks(BX)
	JZ done
	MOVQ state_rows(BX), AX
row:
	ADDQ $BLOCK_BYTES, -8(DI)(AX*8)
	DECQ AX
	JG row
	MOVQ state_code(BX), SI
	MOVQ state_loop(BX), AX
	LEAQ (SI)(AX*4), SI
	DISPATCH
done:
	VZEROUPPER
	RET

#include "generated.h"

// Resume loads the accumulator and goes on from the state in BX.
#define STEP(X, AT) VMOVUPD AT(R8), X
HANDLER(Resume)
	MOVQ state_accumulator(BX), R8
	EACH
	MOVQ state_code(BX), SI
	MOVQ state_at(BX), AX
	LEAQ (SI)(AX*4), SI
	MOVQ state_addresses(BX), DI
	LEAQ handlers<>(SB), DX
	DISPATCH
#undef STEP

//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define BLOCK_BYTES 512
#define EACH \
	STEP(Z0, 0); STEP(Z1, 64); STEP(Z2, 128); STEP(Z3, 192); \
	STEP(Z4, 256); STEP(Z5, 320); STEP(Z6, 384); STEP(Z7, 448)

#define ARG0 Z8
#define ARG1 Z9
#define ARG2 Z10
#define ARG3 Z11
#define T Z12
#define U Z13

#define FLOOR(a, out) VRNDSCALEPD $9, a, out
#define COMPARE(test, b, a, out) VCMPPD test, b, a, K1; VPMOVM2Q K1, out
#define BLEND(signs, yes, no, out) VPMOVQ2M signs, K1; VBLENDMPD yes, no, K1, out
#define CHOOSE(test, b, a, yes, no, out) VCMPPD test, b, a, K1; VBLENDMPD yes, no, K1, out
#define FIND_NAN \
	VCMPPD UNORDERED, Z0, Z1, K1; VCMPPD UNORDERED, Z2, Z3, K2; VCMPPD UNORDERED, Z4, Z5, K3; VCMPPD UNORDERED, Z6, Z7, K4; \
	KORB K1, K2, K1; KORB K3, K4, K3; KORTESTB K1, K3

#include "interpret.h"

// func interpretAVX512(s *state)
TEXT ·interpretAVX512(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ s+0(FP), BX
	JMP Resume<>(SB)

//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define BLOCK_BYTES 256
#define EACH \
	STEP(Y0, 0); STEP(Y1, 32); STEP(Y2, 64); STEP(Y3, 96); \
	STEP(Y4, 128); STEP(Y5, 160); STEP(Y6, 192); STEP(Y7, 224)

#define ARG0 Y8
#define ARG1 Y9
#define ARG2 Y10
#define ARG3 Y11
#define T Y12
#define U Y13

#define FLOOR(a, out) VROUNDPD $9, a, out
#define COMPARE(test, b, a, out) VCMPPD test, b, a, out
#define BLEND(signs, yes, no, out) VBLENDVPD signs, yes, no, out
#define CHOOSE(test, b, a, yes, no, out) VCMPPD test, b, a, out; VBLENDVPD out, yes, no, out
#define FIND_NAN \
	VCMPPD UNORDERED, Y0, Y1, Y8; VCMPPD UNORDERED, Y2, Y3, Y9; VCMPPD UNORDERED, Y4, Y5, Y10; VCMPPD UNORDERED, Y6, Y7, Y11; \
	VORPD Y8, Y9, Y8; VORPD Y10, Y11, Y10; VORPD Y8, Y10, Y8; VTESTPD Y8, Y8

#include "interpret.h"

// func interpretAVX2(s *state)
TEXT ·interpretAVX2(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ s+0(FP), BX
	JMP Resume<>(SB)

//go:build !purego

#include "textflag.h"

// func prefetch(base unsafe.Pointer, indices []uint64)
TEXT ·prefetch(SB), NOSPLIT, $0-32
	MOVQ base+0(FP), AX
	MOVQ indices_base+8(FP), SI
	MOVQ indices_len+16(FP), CX
	LEAQ (SI)(CX*8), CX
	JMP  test

next:
	MOVQ       (SI), DX
	PREFETCHT0 (AX)(DX*8)
	ADDQ       $8, SI

test:
	CMPQ SI, CX
	JB   next
	RET

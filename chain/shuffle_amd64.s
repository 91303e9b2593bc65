//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// Both loops swap a→b, c→d for a→d, c→b.
#define PAIR  SI
#define ARCS  DI
#define SET   R8
#define SCALE R9
#define MADE  R10
#define A     AX
#define B     BX
#define C     CX
#define D     DX

// LOAD reads the arcs of the pair that is ahead draws away.
#define LOAD(ahead) \
	MOVL (8*ahead)(PAIR), R11;   \
	MOVL (8*ahead+4)(PAIR), R12; \
	MOVL (ARCS)(R11*8), A;       \
	MOVL 4(ARCS)(R11*8), B;      \
	MOVL (ARCS)(R12*8), C;       \
	MOVL 4(ARCS)(R12*8), D

#define PREFETCH_ARCS \
	MOVL       (8*const_arcsAhead)(PAIR), R11;   \
	MOVL       (8*const_arcsAhead+4)(PAIR), R12; \
	PREFETCHT0 (ARCS)(R11*8);                    \
	PREFETCHT0 (ARCS)(R12*8)

#define STOP_AT_PATH \
	CMPL A, D; \
	JEQ  done; \
	CMPL C, B; \
	JEQ  done

#define PREFETCH_BIT(row, column) \
	LEAQ       (row)(column*1), R13; \
	SHRQ       $3, R13;              \
	PREFETCHT0 (SET)(R13*1)

// TEST_BIT leaves the bit in the carry flag.
#define TEST_BIT(row, column) \
	LEAQ (row)(column*1), R13; \
	MOVQ R13, R14;             \
	SHRQ $6, R14;              \
	MOVQ (SET)(R14*8), R14;    \
	BTQ  R13, R14

// FLIP_BIT flips the bit if R15 is all ones, and leaves it if R15 is zero.
#define FLIP_BIT(row, column) \
	LEAQ (row)(column*1), R13; \
	XORL R14, R14;             \
	BTSQ R13, R14;             \
	ANDQ R15, R14;             \
	SHRQ $6, R13;              \
	XORQ R14, (SET)(R13*8)

// func swapInMatrix(pairs []pair, arcs *Arc, bits *uint64, stride uint64,
//     lookAhead bool) (used, made int)
TEXT ·swapInMatrix(SB), NOSPLIT, $8-72
	MOVQ pairs_base+0(FP), PAIR
	MOVQ pairs_len+8(FP), AX
	LEAQ (PAIR)(AX*8), AX
	MOVQ AX, end-8(SP)
	MOVQ arcs+24(FP), ARCS
	MOVQ bits+32(FP), SET
	MOVQ stride+40(FP), SCALE
	XORL MADE, MADE
	JMP  test

	PCALIGN $32

loop:
	CMPB lookAhead+48(FP), $0
	JEQ  swap
	PREFETCH_ARCS
	LOAD(const_slotsAhead)
	IMULQ SCALE, A
	IMULQ SCALE, C
	PREFETCH_BIT(A, D)
	PREFETCH_BIT(C, B)
	PREFETCH_BIT(A, B)
	PREFETCH_BIT(C, D)

swap:
	LOAD(0)
	STOP_AT_PATH
	IMULQ SCALE, A
	IMULQ SCALE, C
	TEST_BIT(A, D)
	SBBQ  R15, R15
	TEST_BIT(C, B)
	SBBQ  R14, R14
	ORQ   R14, R15
	NOTQ  R15
	FLIP_BIT(A, D)
	FLIP_BIT(C, B)
	FLIP_BIT(A, B)
	FLIP_BIT(C, D)
	SUBQ  R15, MADE
	MOVL  B, R13
	XORL  D, R13
	ANDL  R15, R13
	XORL  R13, B
	XORL  R13, D
	MOVL  B, 4(ARCS)(R11*8)
	MOVL  D, 4(ARCS)(R12*8)
	ADDQ  $8, PAIR

test:
	CMPQ PAIR, end-8(SP)
	JB   loop

done:
	SUBQ pairs_base+0(FP), PAIR
	SHRQ $3, PAIR
	MOVQ PAIR, used+56(FP)
	MOVQ MADE, made+64(FP)
	RET

// SHIFT computes shift(target), as arcSet.bucketIndex does.
#define SHIFT(target, shift) \
	IMUL3L $const_golden, target, shift; \
	IMULQ  SCALE, shift;                 \
	SHRQ   $32, shift

// BUCKETS leaves the byte offsets of the buckets of a→d, c→b, a→b and c→d in
// R13, R14, A and C.
#define BUCKETS \
	SHIFT(B, R15);         \
	SHIFT(D, R13);         \
	LEAQ (C)(R15*1), R14;  \
	ADDQ R13, C;           \
	ADDQ A, R13;           \
	ADDQ R15, A;           \
	SHLQ $5, R13;          \
	SHLQ $5, R14;          \
	SHLQ $5, A;            \
	SHLQ $5, C

// SEARCH sets two bits of mask for each slot that holds the target, and two
// bits of free for each empty slot. X7 is all ones.
#define SEARCH(home, target, mask, free) \
	MOVOU    (SET)(home*1), X2;   \
	MOVOU    16(SET)(home*1), X3; \
	MOVO     X2, X4;              \
	PACKSSLW X3, X4;              \
	PCMPEQL  target, X2;          \
	PCMPEQL  target, X3;          \
	PACKSSLW X3, X2;              \
	PCMPEQW  X7, X4;              \
	PMOVMSKB X2, mask;            \
	PMOVMSKB X4, free

// SLOT advances home to the first slot in mask, or stops if there is none. A
// processor without TZCNT runs it as BSF, which gives the same result here.
#define SLOT(home, mask) \
	TESTL  mask, mask; \
	JEQ    done;       \
	TZCNTL mask, mask; \
	LEAQ   (home)(mask*2), home

// func swapInBuckets(pairs []pair, arcs *Arc, buckets *bucket, shifts uint64) (used, made int)
TEXT ·swapInBuckets(SB), NOSPLIT, $8-64
	MOVQ    pairs_base+0(FP), PAIR
	MOVQ    pairs_len+8(FP), AX
	LEAQ    (PAIR)(AX*8), AX
	MOVQ    AX, end-8(SP)
	MOVQ    arcs+24(FP), ARCS
	MOVQ    buckets+32(FP), SET
	MOVQ    shifts+40(FP), SCALE
	XORL    MADE, MADE
	PCMPEQL X7, X7
	JMP     test

	PCALIGN $32

loop:
	PREFETCH_ARCS
	LOAD(const_slotsAhead)
	BUCKETS
	PREFETCHT0 (SET)(R13*1)
	PREFETCHT0 (SET)(R14*1)
	PREFETCHT0 (SET)(A*1)
	PREFETCHT0 (SET)(C*1)

	LOAD(0)
	STOP_AT_PATH
	BUCKETS
	MOVQ   B, X0
	MOVQ   D, X1
	PSHUFL $0, X0, X0
	PSHUFL $0, X1, X1

	// Two new arcs in one bucket would take the same slot.
	CMPQ R13, R14
	JEQ  done
	SEARCH(R13, X1, R15, B)
	SLOT(R13, B)
	SEARCH(R14, X0, D, B)
	SLOT(R14, B)
	ORL  D, R15
	JNE  next

	SEARCH(A, X0, R15, B)
	TESTL B, B
	JEQ   done
	SLOT(A, R15)
	SEARCH(C, X1, R15, B)
	TESTL B, B
	JEQ   done
	SLOT(C, R15)

	MOVL X1, (SET)(R13*1)
	MOVL X0, (SET)(R14*1)
	MOVL X7, (SET)(A*1)
	MOVL X7, (SET)(C*1)
	MOVL X1, 4(ARCS)(R11*8)
	MOVL X0, 4(ARCS)(R12*8)
	INCQ MADE

next:
	ADDQ $8, PAIR

test:
	CMPQ PAIR, end-8(SP)
	JB   loop

done:
	SUBQ pairs_base+0(FP), PAIR
	SHRQ $3, PAIR
	MOVQ PAIR, used+48(FP)
	MOVQ MADE, made+56(FP)
	RET

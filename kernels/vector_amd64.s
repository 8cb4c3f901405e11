#include "textflag.h"

// Every pass counts AX up to CX in steps of 8, as two halves of 4.

// BEGIN takes the length in CX, and goes to the label none if nothing is to do.
#define BEGIN(done) \
	ANDQ  ·vectorMask(SB), CX; \
	MOVQ  CX, done;            \
	XORQ  AX, AX;              \
	TESTQ CX, CX;              \
	JZ    none

#define NEXT \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  loop

#define CLEAR_SUMS \
	VXORPD Y0, Y0, Y0; \
	VXORPD Y1, Y1, Y1; \
	VXORPD Y2, Y2, Y2; \
	VXORPD Y3, Y3, Y3

// TOTAL leaves the sum of Y0 and Y1 in X0, and that of Y2 and Y3 in X1.
#define TOTAL \
	VADDPD       Y1, Y0, Y0; \
	VADDPD       Y3, Y2, Y2; \
	VHADDPD      Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1

#define REFLECT(at, y) \
	VMOVUPD      at(SI)(AX*8), y;     \
	VADDPD       y, y, y;             \
	VSUBPD       at(DX)(AX*8), y, y;  \
	VFNMADD231PD at(BX)(AX*8), Y4, y; \
	VMOVUPD      y, at(DI)(AX*8)

// func reflectVector(dst, x, w, grad []float64, gamma float64) (done int)
TEXT ·reflectVector(SB), NOSPLIT, $0-112
	MOVQ dst_len+8(FP), CX
	BEGIN(done+104(FP))
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ w_base+48(FP), DX
	MOVQ grad_base+72(FP), BX
	VBROADCASTSD gamma+96(FP), Y4

loop:
	REFLECT(0, Y5)
	REFLECT(32, Y6)
	NEXT
	VZEROUPPER

none:
	RET

#define EXTRAPOLATE(at, y) \
	VMOVUPD     at(DX)(AX*8), y;     \
	VSUBPD      at(BX)(AX*8), y, y;  \
	VFMADD213PD at(SI)(AX*8), Y4, y; \
	VMOVUPD     y, at(DI)(AX*8)

// func extrapolateVector(dst, x []float64, t float64, a, b []float64) (done int)
TEXT ·extrapolateVector(SB), NOSPLIT, $0-112
	MOVQ dst_len+8(FP), CX
	BEGIN(done+104(FP))
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ a_base+56(FP), DX
	MOVQ b_base+80(FP), BX
	VBROADCASTSD t+48(FP), Y4

loop:
	EXTRAPOLATE(0, Y5)
	EXTRAPOLATE(32, Y6)
	NEXT
	VZEROUPPER

none:
	RET

#define SQUARE_GAP(at, y, sum) \
	VMOVUPD     at(SI)(AX*8), y;    \
	VSUBPD      at(DX)(AX*8), y, y; \
	VFMADD231PD y, y, sum

// func squaredDistanceVector(a, b []float64) (done int, sum float64)
TEXT ·squaredDistanceVector(SB), NOSPLIT, $0-64
	MOVQ $0, sum+56(FP)
	MOVQ a_len+8(FP), CX
	BEGIN(done+48(FP))
	MOVQ a_base+0(FP), SI
	MOVQ b_base+24(FP), DX
	CLEAR_SUMS

loop:
	SQUARE_GAP(0, Y5, Y0)
	SQUARE_GAP(32, Y6, Y1)
	NEXT
	TOTAL
	VZEROUPPER
	MOVSD X0, sum+56(FP)

none:
	RET

// VMAXPD gives its first operand if either is NaN, so a NaN in x survives. It
// does so for two zeros as well, and adding zero then turns −0 into 0.
#define POSITIVE(at, y) \
	VMAXPD  at(SI)(AX*8), Y4, y; \
	VADDPD  Y4, y, y;            \
	VMOVUPD y, at(DI)(AX*8)

// func positiveVector(dst, x []float64) (done int)
TEXT ·positiveVector(SB), NOSPLIT, $0-56
	MOVQ dst_len+8(FP), CX
	BEGIN(done+48(FP))
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	VXORPD Y4, Y4, Y4

loop:
	POSITIVE(0, Y5)
	POSITIVE(32, Y6)
	NEXT
	VZEROUPPER

none:
	RET

#define COMPLEMENT(at, negative, overlap) \
	VMINPD      at(DX)(AX*8), Y4, Y5; \
	VMAXPD      at(DX)(AX*8), Y4, Y6; \
	VMINPD      at(SI)(AX*8), Y6, Y6; \
	VFMADD231PD Y5, Y5, negative;     \
	VFMADD231PD Y6, Y6, overlap

// func complementarityVector(x, s []float64) (done int, negative, overlap float64)
TEXT ·complementarityVector(SB), NOSPLIT, $0-72
	MOVQ $0, negative+56(FP)
	MOVQ $0, overlap+64(FP)
	MOVQ x_len+8(FP), CX
	BEGIN(done+48(FP))
	MOVQ x_base+0(FP), SI
	MOVQ s_base+24(FP), DX
	CLEAR_SUMS
	VXORPD Y4, Y4, Y4

loop:
	COMPLEMENT(0, Y0, Y2)
	COMPLEMENT(32, Y1, Y3)
	NEXT
	TOTAL
	VZEROUPPER
	MOVSD X0, negative+56(FP)
	MOVSD X1, overlap+64(FP)

none:
	RET

#define DIFFERENCE(wide, narrow) \
	VMOVUPD    wide(SI)(AX*8), Y5;     \
	VSUBPD     wide(DX)(AX*8), Y5, Y5; \
	VMULPD     Y4, Y5, Y5;             \
	VCVTPD2PSY Y5, X5;                 \
	VMOVUPS    X5, narrow(DI)(AX*4)

// func mixedDifferenceVector(dst []float32, t float64, a, b []float64) (done int)
TEXT ·mixedDifferenceVector(SB), NOSPLIT, $0-88
	MOVQ dst_len+8(FP), CX
	BEGIN(done+80(FP))
	MOVQ dst_base+0(FP), DI
	MOVQ a_base+32(FP), SI
	MOVQ b_base+56(FP), DX
	VBROADCASTSD t+24(FP), Y4

loop:
	DIFFERENCE(0, 0)
	DIFFERENCE(32, 16)
	NEXT
	VZEROUPPER

none:
	RET

#define DOTS(wide, narrow, ab, ac) \
	VCVTPS2PD   narrow(SI)(AX*4), Y5; \
	VCVTPS2PD   narrow(DX)(AX*4), Y6; \
	VFMADD231PD Y6, Y5, ab;           \
	VFMADD231PD wide(BX)(AX*8), Y5, ac

// func mixedDotsVector(a, b []float32, c []float64) (done int, ab, ac float64)
TEXT ·mixedDotsVector(SB), NOSPLIT, $0-96
	MOVQ $0, ab+80(FP)
	MOVQ $0, ac+88(FP)
	MOVQ a_len+8(FP), CX
	BEGIN(done+72(FP))
	MOVQ a_base+0(FP), SI
	MOVQ b_base+24(FP), DX
	MOVQ c_base+48(FP), BX
	CLEAR_SUMS

loop:
	DOTS(0, 0, Y0, Y2)
	DOTS(32, 16, Y1, Y3)
	NEXT
	TOTAL
	VZEROUPPER
	MOVSD X0, ab+80(FP)
	MOVSD X1, ac+88(FP)

none:
	RET

#define ADD_SCALED(wide, narrow) \
	VCVTPS2PD   narrow(SI)(AX*4), Y5;   \
	VFMADD213PD wide(DI)(AX*8), Y4, Y5; \
	VMOVUPD     Y5, wide(DI)(AX*8)

// func mixedAddScaledVector(dst []float64, t float64, x []float32) (done int)
TEXT ·mixedAddScaledVector(SB), NOSPLIT, $0-64
	MOVQ dst_len+8(FP), CX
	BEGIN(done+56(FP))
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+32(FP), SI
	VBROADCASTSD t+24(FP), Y4

loop:
	ADD_SCALED(0, 0)
	ADD_SCALED(32, 16)
	NEXT
	VZEROUPPER

none:
	RET

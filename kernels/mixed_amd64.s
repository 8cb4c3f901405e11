#include "textflag.h"

// In both functions n is a positive multiple of 8.

// func mixedDotsVector(a, b *float32, c *float64, n int) (ab, ac float64)
TEXT ·mixedDotsVector(SB), NOSPLIT, $0-48
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DI
	MOVQ   c+16(FP), DX
	MOVQ   n+24(FP), CX
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

loop:
	VCVTPS2PD   (SI)(AX*4), Y4
	VCVTPS2PD   16(SI)(AX*4), Y5
	VCVTPS2PD   (DI)(AX*4), Y6
	VCVTPS2PD   16(DI)(AX*4), Y7
	VFMADD231PD Y6, Y4, Y0
	VFMADD231PD Y7, Y5, Y1
	VFMADD231PD (DX)(AX*8), Y4, Y2
	VFMADD231PD 32(DX)(AX*8), Y5, Y3
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         loop

	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VHADDPD      Y2, Y0, Y0    // ab, ac, ab, ac
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VZEROUPPER
	MOVSD        X0, ab+32(FP)
	UNPCKHPD     X0, X0
	MOVSD        X0, ac+40(FP)
	RET

// func mixedAddScaledVector(dst *float64, t float64, x *float32, n int)
TEXT ·mixedAddScaledVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	VBROADCASTSD t+8(FP), Y0
	MOVQ         x+16(FP), SI
	MOVQ         n+24(FP), CX
	XORQ         AX, AX

loop:
	VCVTPS2PD   (SI)(AX*4), Y1
	VCVTPS2PD   16(SI)(AX*4), Y2
	VFMADD213PD (DI)(AX*8), Y0, Y1
	VFMADD213PD 32(DI)(AX*8), Y0, Y2
	VMOVUPD     Y1, (DI)(AX*8)
	VMOVUPD     Y2, 32(DI)(AX*8)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         loop
	VZEROUPPER
	RET

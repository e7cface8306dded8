//go:build gc && !purego

#include "textflag.h"

// As on amd64, the goroutine cannot be stopped anywhere in this file.

// Entry n is entered with Go's register ABI: R0 is the receiver. It loads the receiver's nth closure
// into R26, the closure register, and jumps to its code, leaving the arguments where they are.
#define S1(n) MOVD (R0), R26; MOVD (8*(n))(R26), R26; MOVD (R26), R16; JMP (R16)
#define S4(n) S1(n); S1(n+1); S1(n+2); S1(n+3)
#define S16(n) S4(n); S4(n+4); S4(n+8); S4(n+12)
#define S64(n) S16(n); S16(n+16); S16(n+32); S16(n+48)
#define S256(n) S64(n); S64(n+64); S64(n+128); S64(n+192)
#define S1024(n) S256(n); S256(n+256); S256(n+512); S256(n+768)

TEXT entries<>(SB), NOSPLIT|NOFRAME, $0-0
	S1024(0)
	S1024(1024)

// func firstEntry() unsafe.Pointer
TEXT ·firstEntry(SB), NOSPLIT, $0-8
	MOVD $entries<>(SB), R0
	MOVD R0, ret+0(FP)
	RET

TEXT increment<>(SB), NOSPLIT|NOFRAME, $0-0
	ADD $1, R0
	RET

// func firstArgumentCode() unsafe.Pointer
TEXT ·firstArgumentCode(SB), NOSPLIT, $0-8
	MOVD $increment<>(SB), R0
	MOVD R0, ret+0(FP)
	RET

// func Goroutine() uintptr
TEXT ·Goroutine(SB), NOSPLIT, $0-8
	MOVD g, ret+0(FP)
	RET

// A frame pointer points at the caller's, and the return address follows it. The walk ends where one leaves
// the goroutine's stack, whose bounds are the first two words of a g (runtime/runtime2.go).
//
// func walk(skip int, pcs *Frames)
TEXT ·walk(SB), NOSPLIT|NOFRAME, $0-16
	MOVD skip+0(FP), R1
	MOVD pcs+8(FP), R2
	ADD  $24, R2, R3
	MOVD R29, R0
	LDP  (g), (R5, R6)
	SUB  $16, R6

next:
	CMP    R5, R0
	BLO    done
	CMP    R6, R0
	BHI    done
	SUBS   $1, R1
	BGE    up
	MOVD   8(R0), R4
	MOVD.P R4, 8(R2)
	CMP    R2, R3
	BEQ    done

up:
	MOVD (R0), R0
	B    next

done:
	RET

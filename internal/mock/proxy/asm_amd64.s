//go:build gc && !purego

#include "textflag.h"

// The goroutine cannot be stopped anywhere in this file, so the collector never has to find the pointers
// that are in registers here: no function calls another or checks the stack, and isAsyncSafePoint
// (runtime/preempt.go) refuses all assembly.

// enter runs with Go's register ABI: AX is the receiver. It loads the receiver's closure number R12 into DX,
// the closure register, and jumps to its code, leaving the arguments where they are.
TEXT enter<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVQ (AX), DX
	MOVQ (DX)(R12*8), DX
	MOVQ (DX), R12
	JMP  R12

// An entry holds no indirect jump, which -spectre=ret would make longer.
#define S1(n) PCALIGN $16; MOVL $(n), R12; JMP enter<>(SB)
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
	LEAQ entries<>(SB), AX
	MOVQ AX, ret+0(FP)
	RET

TEXT increment<>(SB), NOSPLIT|NOFRAME, $0-0
	INCQ AX
	RET

// func firstArgumentCode() unsafe.Pointer
TEXT ·firstArgumentCode(SB), NOSPLIT, $0-8
	LEAQ increment<>(SB), AX
	MOVQ AX, ret+0(FP)
	RET

// func Goroutine() uintptr
TEXT ·Goroutine(SB), NOSPLIT, $0-8
	MOVQ TLS, CX
	MOVQ 0(CX)(TLS*1), AX
	MOVQ AX, ret+0(FP)
	RET

// A frame pointer points at the caller's, and the return address follows it. The walk ends where one leaves
// the goroutine's stack, whose bounds are the first two words of a g (runtime/runtime2.go).
//
// func walk(skip int, pcs *Frames)
TEXT ·walk(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ TLS, CX
	MOVQ 0(CX)(TLS*1), AX
	MOVQ 0(AX), R8
	MOVQ 8(AX), R9
	SUBQ $16, R9
	MOVQ skip+0(FP), CX
	MOVQ pcs+8(FP), DI
	LEAQ 24(DI), SI
	MOVQ BP, AX

next:
	CMPQ AX, R8
	JCS  done
	CMPQ AX, R9
	JHI  done
	DECQ CX
	JGE  up
	MOVQ 8(AX), DX
	MOVQ DX, (DI)
	ADDQ $8, DI
	CMPQ DI, SI
	JEQ  done

up:
	MOVQ (AX), AX
	JMP  next

done:
	RET

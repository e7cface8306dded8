//go:build gc && !purego

#include "funcdata.h"
#include "textflag.h"

// Entry n is entered with Go's register ABI: AX is the receiver. It loads the receiver's nth closure
// into DX, the closure register, and jumps to its code, leaving the arguments where they are.
#define S1(n) PCALIGN $16; MOVQ (AX), DX; MOVQ (8*(n))(DX), DX; MOVQ (DX), R12; JMP R12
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

// A frame pointer points at the caller's, and the return address follows it.
//
// func walk(skip int, pcs *Frames)
TEXT ·walk(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ skip+0(FP), CX
	MOVQ pcs+8(FP), DI
	LEAQ 24(DI), SI
	MOVQ BP, AX

next:
	TESTQ AX, AX
	JZ    done
	DECQ  CX
	JGE   up
	MOVQ  8(AX), DX
	MOVQ  DX, (DI)
	ADDQ  $8, DI
	CMPQ  DI, SI
	JEQ   done

up:
	MOVQ (AX), AX
	JMP  next

done:
	RET

// direct is the code of a shortcut's closure, which is in DX. It hands the argument registers to
// dispatch, and returns what that leaves in them.
TEXT direct<>(SB), NOSPLIT, $88-0
	NO_LOCAL_POINTERS
	MOVQ AX, 16(SP)
	MOVQ BX, 24(SP)
	MOVQ CX, 32(SP)
	MOVQ DI, 40(SP)
	MOVQ SI, 48(SP)
	MOVQ R8, 56(SP)
	MOVQ R9, 64(SP)
	MOVQ R10, 72(SP)
	MOVQ R11, 80(SP)
	LEAQ 16(SP), AX
	MOVQ DX, 0(SP)
	MOVQ AX, 8(SP)
	CALL ·dispatch(SB)
	MOVQ 16(SP), AX
	MOVQ 24(SP), BX
	MOVQ 32(SP), CX
	MOVQ 40(SP), DI
	MOVQ 48(SP), SI
	MOVQ 56(SP), R8
	MOVQ 64(SP), R9
	MOVQ 72(SP), R10
	MOVQ 80(SP), R11
	RET

// func directCode() unsafe.Pointer
TEXT ·directCode(SB), NOSPLIT, $0-8
	LEAQ direct<>(SB), AX
	MOVQ AX, ret+0(FP)
	RET

//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"reflect"
	"unsafe"
)

// captures is a closure that has captured a pointer and then a reflect.Value. A func value points to its code's
// address, with the captured variables after it (funcval, in runtime/runtime2.go). They are in the order of their
// first use, and one of at most 128 bytes that is never assigned again is held by value (ClosureType, in
// cmd/compile/internal/typecheck/func.go, and flowClosure, in cmd/compile/internal/escape/escape.go).
type captures struct {
	code   uintptr
	first  unsafe.Pointer
	second reflect.Value
}

type captureWords [unsafe.Sizeof(captures{}) / unsafe.Sizeof(uintptr(0))]uintptr

// Captures reports whether closure has captured first and then second. It compares words, and takes none of them
// for a pointer, so it is safe to ask of a closure that has captured something else. Both must be on the heap.
//
//go:nocheckptr
//go:norace
func Captures[P any](closure func([]any) []any, first *P, second reflect.Value) bool {
	got := **(**captureWords)(unsafe.Pointer(&closure))
	want := captures{got[0], unsafe.Pointer(first), second}
	return got == *(*captureWords)(unsafe.Pointer(&want))
}

// SecondCapture returns the reflect.Value that closure captured after first. The closure must come from a func
// literal that [Captures] has been true of.
func SecondCapture[P any](closure func([]any) []any, first *P) (reflect.Value, bool) {
	c := *(**captures)(unsafe.Pointer(&closure))
	if c.first != unsafe.Pointer(first) {
		return reflect.Value{}, false
	}
	return c.second, true
}

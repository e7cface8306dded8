//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// walk follows the frame pointers and fills pcs with return addresses. The first, before skipping,
// is in the caller of the function that calls walk. It reads nothing outside the goroutine's stack, because
// C code that calls back into Go, or assembly that panics, may have left anything in the frame pointer; the
// runtime's tracer avoids such stacks for that reason (runtime/tracestack.go).
//
//go:noescape
func walk(skip int, pcs *Frames)

// Goroutine returns a number that no other running goroutine has.
func Goroutine() uintptr

// stubDepth is how many frames reflect puts between a MakeFunc's body and its caller. It is negative
// if the frame pointers cannot be trusted.
var stubDepth = sync.OnceValue(func() int {
	if layoutChecked() != nil {
		return -1
	}
	for depth := range 6 {
		var pcs Frames
		probe := reflect.MakeFunc(reflect.TypeFor[func()](), func([]reflect.Value) []reflect.Value {
			walk(depth, &pcs)
			return nil
		})
		callProbe(probe.Interface().(func()))
		if strings.HasSuffix(runtime.FuncForPC(pcs[0]-1).Name(), "proxy.callProbe") {
			return depth
		}
	}
	return -1
})

//go:noinline
func callProbe(probe func()) { probe() }

// Callers returns the stack from the function that calls it, less skip frames, none of which may be
// inlined. It follows frame pointers, which costs a small part of what runtime.Callers does.
//
//go:noinline
func Callers(skip int) (pcs Frames) {
	if stubDepth() < 0 {
		return slowCallers(skip + 1)
	}
	walk(skip, &pcs)
	return pcs
}

// BodyCallers returns the stack from the caller of a proxy's method or a reflect.MakeFunc. The body
// must call it directly.
//
//go:noinline
func BodyCallers() (pcs Frames) {
	depth := stubDepth()
	if depth < 0 {
		return slowCallers(2)
	}
	walk(depth+1, &pcs)
	return pcs
}

// panicReturn is where a deferred call returns to during a panic, or 0 if that cannot be found.
var panicReturn = sync.OnceValue(func() (pc uintptr) {
	defer func() {
		_ = recover()
		pcs := Callers(0)
		if i := slices.IndexFunc(pcs[:], inPanic); i >= 0 && stubDepth() >= 0 {
			pc = pcs[i]
		}
	}()
	panic("probe")
})

// Panicking reports whether the caller runs in a deferred call during a panic, at most twenty calls down.
// Every test asks this as it ends.
func Panicking() bool {
	want := panicReturn()
	if want == 0 {
		return slowPanicking()
	}
	for skip := 0; skip < panicDepth; skip += len(Frames{}) {
		var pcs Frames
		if walk(skip, &pcs); slices.Contains(pcs[:], want) {
			return true
		}
		if pcs[len(pcs)-1] == 0 {
			break
		}
	}
	return false
}

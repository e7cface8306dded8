package proxy

import (
	"runtime"
	"slices"
)

// Frames are the return addresses of a few nested calls, innermost first, and then zeros. A few are
// needed because the first may be in a wrapper that the compiler made.
type Frames [3]uintptr

// slowCallers returns the stack from the function that calls it, less skip frames.
func slowCallers(skip int) (pcs Frames) {
	runtime.Callers(skip+2, pcs[:])
	return pcs
}

const panicDepth = 24

func slowPanicking() bool {
	var pcs [panicDepth]uintptr
	return slices.ContainsFunc(pcs[:runtime.Callers(2, pcs[:])], inPanic)
}

// inPanic need not expand the frame: gopanic is never inlined.
func inPanic(pc uintptr) bool { return runtime.FuncForPC(pc-1).Name() == "runtime.gopanic" }

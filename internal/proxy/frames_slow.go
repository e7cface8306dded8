package proxy

import "runtime"

// Frames are the return addresses of a few nested calls, innermost first, and then zeros. A few are
// needed because the first may be in a wrapper that the compiler made.
type Frames [3]uintptr

// slowCallers returns the stack from the function that calls it, less skip frames.
func slowCallers(skip int) (pcs Frames) {
	runtime.Callers(skip+2, pcs[:])
	return pcs
}

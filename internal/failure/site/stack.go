package site

import (
	"iter"
	"runtime"
	"strings"

	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// Stack yields the frames of the calling goroutine, innermost first, from the caller of Stack. In a
// deferred call during a panic, they include the frames that panicked.
func Stack() iter.Seq[runtime.Frame] {
	pcs := make([]uintptr, 64)
	n := runtime.Callers(2, pcs)
	for n == len(pcs) {
		pcs = make([]uintptr, 4*len(pcs))
		n = runtime.Callers(2, pcs)
	}
	return func(yield func(runtime.Frame) bool) {
		for frames, more := runtime.CallersFrames(pcs[:n]), n > 0; more; {
			var frame runtime.Frame
			if frame, more = frames.Next(); !yield(frame) {
				return
			}
		}
	}
}

// Panicking reports whether the caller runs in a deferred call during a panic, at most twenty calls down.
func Panicking() bool { return proxy.Panicking() }

// Panicked yields the frames of a deferred call's stack from the one that panicked on.
func Panicked(stack iter.Seq[runtime.Frame]) iter.Seq[runtime.Frame] {
	return func(yield func(runtime.Frame) bool) {
		panicked := false
		for frame := range stack {
			if panicked && !yield(frame) {
				return
			}
			panicked = panicked || frame.Function == "runtime.gopanic"
		}
	}
}

// OfPanic returns the line that panicked, or the innermost of the user's lines that led to it. Call it
// from the deferred func that recovers.
func OfPanic(prefixes ...string) Location {
	calledUs := false
	for frame := range Panicked(Stack()) {
		generatedMock := calledUs && strings.Contains(frame.Function, ".(*Mock")
		if users(frame) && !generatedMock && !hasPrefix(frame.Function, prefixes) {
			return Location{frame.File, frame.Line}
		}
		calledUs = ours(frame)
	}
	return Location{}
}

// IsOurs reports whether a frame is in mockrig's own code.
func IsOurs(f runtime.Frame) bool { return ours(f) }

// GoroutineID returns the number in the calling goroutine's stack trace. It is slow, but no other goroutine ever has it.
func GoroutineID() string {
	var buf [40]byte
	id, _, _ := strings.Cut(strings.TrimPrefix(string(buf[:runtime.Stack(buf[:], false)]), "goroutine "), " ")
	return id
}

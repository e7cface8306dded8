package site

import (
	"runtime"
	"strings"
)

// InOwnCode returns the innermost of the return addresses that is in the user's own code: not in mockrig, the
// standard library or a module that is only required. If there is none, one in such a module will do.
func InOwnCode(stack []uintptr) Site {
	var inLibrary Site
	for _, pc := range stack {
		switch frame, _ := runtime.CallersFrames([]uintptr{pc}).Next(); {
		case ours(frame) || standard(frame) || plumbing(frame):
		case !required(frame.File):
			return Site{pc}
		case inLibrary == Site{}:
			inLibrary = Site{pc}
		}
	}
	return inLibrary
}

// required tells a file of another module by its folder, which has a version in the module cache and under
// -trimpath. A module's tests are compiled only when it is the user's.
func required(file string) bool {
	return !strings.HasSuffix(file, "_test.go") && (strings.Contains(file, "@v") || strings.Contains(file, "/vendor/"))
}

package site

import (
	"iter"
	"runtime"
)

// Callers returns the user's lines at the site, innermost first: [Site.Location], and as many of the lines that
// led to it as the site remembers.
func (s Site) Callers() (lines []Location) {
	for frames, more := runtime.CallersFrames(append(s[:], 0)), true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.File != "" && users(frame) {
			lines = append(lines, Location{frame.File, frame.Line})
		}
	}
	return lines
}

// UsersLines returns the first few of the user's lines on a stack.
func UsersLines(stack iter.Seq[runtime.Frame]) (lines []Location) {
	const most = 16
	for frame := range stack {
		if users(frame) && len(lines) < most {
			lines = append(lines, Location{frame.File, frame.Line})
		}
	}
	return lines
}

// IsUsers reports whether a function, as a traceback names it and its file, is neither mockrig's nor the
// standard library's.
func IsUsers(function, file string) bool { return users(runtime.Frame{Function: function, File: file}) }

func users(f runtime.Frame) bool { return !ours(f) && !standard(f) && !plumbing(f) }

package suspect

import (
	"iter"
	"runtime"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/value/match"
)

// A Symptom is what a failure knows of what went wrong. The more it says, the fewer innocent calls fit it.
type Symptom struct {
	Kind Kind
	// Test is the test that failed, if it may be another than the container's.
	Test any
	// Query is what a check looked for. For an expectation or a stub, Method and Args stand in for it.
	Query  *pattern.Query
	Method *method.Method
	Args   *match.Args
	// Events are the indexes of the events that were Unwanted.
	Events []int
	// Err is the error that the code returned.
	Err error

	stack    iter.Seq[runtime.Frame] // of the deferred call that saw a panic
	failedAt site.Location           // the test's line that called FailNow, if one did
}

// A Kind is a kind of symptom.
type Kind uint8

// The kinds of symptom.
const (
	// Unknown is for a test that failed by an assertion of its own, and for a golden file that differs.
	Unknown Kind = iota
	// Plain is for a failure that already says all that there is to say, such as a wrong order or a misuse.
	Plain
	// Missing is for an event that did not happen, or not often enough. Overdue is the same after waiting for it.
	Missing
	Overdue
	// Unwanted is for events that should not have happened, or not so often.
	Unwanted
	// Errored is for an error where none was wanted, WrongError for another than the one wanted, and NoError
	// for none where one was wanted.
	Errored
	WrongError
	NoError
	// WrongResult is for a result that is not the one wanted.
	WrongResult

	panicked
	runaway
)

// Panic returns the symptom of the panic under way. Call it from a deferred func.
func Panic() Symptom { return Symptom{Kind: panicked, stack: site.Stack()} }

// Runaway returns the symptom of a timeline that has reached its limit.
func Runaway() Symptom { return Symptom{Kind: runaway} }

// AtEnd returns the symptom of a test that failed by an assertion of its own, or panicked. Call it from a clean-up:
// package testing runs those in a deferred call, so the line that panicked or called FailNow is still on the stack.
func AtEnd(panicking bool) Symptom {
	if panicking {
		return Panic()
	}
	exited := false
	for frame := range site.Stack() {
		if exited && strings.HasSuffix(frame.File, "_test.go") {
			return Symptom{failedAt: site.Location{File: frame.File, Line: frame.Line}}
		}
		exited = exited || frame.Function == "runtime.Goexit"
	}
	return Symptom{}
}

func (s Symptom) isMissing() bool { return s.Kind == Missing || s.Kind == Overdue }

// method returns the method whose call the failure is about, or nil.
func (s Symptom) method() *method.Method {
	if s.Query != nil {
		return s.Query.Method()
	}
	return s.Method
}

// sought returns the name of that method, or "".
func (s Symptom) sought() string {
	if m := s.method(); m != nil {
		return m.Name
	}
	return ""
}

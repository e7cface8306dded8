package testkit

import (
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// subtest is t.Run, which in a synctest bubble is not allowed and would crash the test binary.
func subtest(t *testing.T, name string, body func(*testing.T)) (passed, allowed bool) {
	t.Helper()
	defer func() {
		value := recover()
		if text, _ := value.(string); value != nil && !strings.Contains(text, "synctest bubble") {
			panic(value)
		}
	}()
	return t.Run(name, body), true
}

func insideBubble(function string) *report.Failure {
	return report.Misusef("%s runs subtests, which a synctest bubble cannot have", function).
		Linef("Call it outside synctest.Test, with the option testkit.Bubble().")
}

var bubbleID = regexp.MustCompile(`synctest bubble \d+\b`)

// inBubble runs body, in a bubble if one is wanted. It returns the failure for a deadlock there, which
// synctest reports by a panic that would end every other test too.
func inBubble(t *testing.T, wanted bool, who string, body func(*testing.T)) (deadlock *report.Failure) {
	t.Helper()
	if !wanted {
		body(t)
		return nil
	}
	var id atomic.Pointer[string]
	defer func() {
		value := recover()
		if err, ok := value.(error); ok && strings.HasPrefix(err.Error(), "deadlock: ") {
			deadlock = report.Failf("%s: %v", who, err).
				Linef("Each goroutine must end by itself, when the test's context is cancelled, or in a clean-up,").
				Linef("such as a func() that the constructor returns beside the subject.").
				Section("Stacks:", stacksOf(bubbleID, *id.Load())...)
		} else if value != nil {
			panic(value)
		}
	}()
	synctest.Test(t, func(t *testing.T) {
		t.Helper()
		id.Store(new(ownID(bubbleID)))
		body(t)
	})
	return nil
}

//go:build go1.25

package testkit

import (
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// waitInBubble returns once every other goroutine of the caller's bubble has ended or is blocked.
func waitInBubble() { synctest.Wait() }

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
		own := ownID(bubbleID)
		id.Store(&own)
		body(t)
	})
	return nil
}

//go:build go1.25

package testkit

import (
	"strings"
	"testing"
	"testing/synctest"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// waitInBubble returns once every other goroutine of the caller's bubble has ended or is blocked.
func waitInBubble() { synctest.Wait() }

// runBubble runs body in a bubble, which w watches from outside. It returns the failure for a hang there, or for a
// deadlock, which synctest reports by a panic that would end every other test too.
func runBubble(t *testing.T, w *watchdog, who string, body func(*testing.T)) *report.Failure {
	t.Helper()
	end := perform(w, func() error {
		synctest.Test(t, func(t *testing.T) {
			t.Helper()
			id := thisGoroutine().bubble
			w.bubble.Store(&id)
			body(t)
		})
		return nil
	})
	switch {
	case end.returned:
		return nil
	case end.hang != nil:
		return end.hang.failure(who + ": the bubble")
	case end.crash == nil:
		t.FailNow() // synctest did so on the other goroutine, since body failed
	}
	err, ok := end.crash.value.(error)
	if !ok || !strings.HasPrefix(err.Error(), "deadlock: ") {
		panic(end.crash.value)
	}
	stacks, idle := stacksOfBubble(*w.bubble.Load())
	if len(stacks) == 0 {
		if stacks = idle; t.Failed() && len(idle) > 0 {
			return nil // such a goroutine attends what was left open, as a transaction is, and that has been reported
		}
	}
	return report.Failf("%s: %v", who, err).Lead(nilChannels(w.events())...).
		Linef("Each goroutine must end by itself, when the test's context is cancelled, or in a clean-up,").
		Linef("such as a func() that the constructor returns beside the subject.").
		Section("Stacks:", report.Shorten(stacks, mostStackLines)...)
}

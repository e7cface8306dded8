//go:build !go1.25

package testkit

import (
	"runtime"
	"testing"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// waitInBubble is never reached, since there are no bubbles.
func waitInBubble() {}

// inBubble runs body, unless a bubble is wanted.
func inBubble(t *testing.T, wanted bool, _ string, body func(*testing.T)) *report.Failure {
	t.Helper()
	if wanted {
		return report.Misusef("testkit.Bubble needs testing/synctest, which came with Go 1.25, and this is %s", runtime.Version()).
			Linef("Use a later Go, or put this test in a file that starts with //go:build go1.25.")
	}
	body(t)
	return nil
}

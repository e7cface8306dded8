//go:build !go1.25

package testkit

import (
	"runtime"
	"testing"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// waitInBubble is never reached, since there are no bubbles.
func waitInBubble() {}

func runBubble(*testing.T, *watchdog, string, func(*testing.T)) *report.Failure {
	return report.Misusef("testkit.Bubble needs testing/synctest, which came with Go 1.25, and this is %s", runtime.Version()).
		Linef("Use a later Go, or put this test in a file that starts with //go:build go1.25.")
}

//go:build !go1.25

package backport

import "testing"

// Bubble skips the test, since this Go has no testing/synctest.
func Bubble(t *testing.T, _ func(*testing.T)) {
	t.Helper()
	t.Skip("bubbles need Go 1.25")
}

// Wait is never reached, as it may be called only in a bubble.
func Wait() { panic("backport.Wait outside a bubble") }

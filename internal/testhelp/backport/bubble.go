//go:build go1.25

package backport

import (
	"testing"
	"testing/synctest"
)

// Bubble is [synctest.Test].
func Bubble(t *testing.T, f func(*testing.T)) {
	t.Helper()
	synctest.Test(t, f)
}

// Wait is [synctest.Wait].
func Wait() { synctest.Wait() }

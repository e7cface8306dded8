package testkit

import (
	"testing"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/global"
)

// Swap sets a package variable to value until the test and its subtests end. It stops a test that is
// parallel, or under one that is. As after t.Setenv, a later t.Parallel panics.
func Swap[T any](t testing.TB, variable *T, value T) {
	t.Helper()
	if variable == nil {
		report.Misusef("testkit.Swap: the pointer is nil; pass the variable's address, as in &now").To(t)
		t.FailNow()
	}
	global.Claim(t, "testkit.Swap", "pass the value to the subject's constructor")
	old := *variable
	t.Cleanup(func() { *variable = old })
	*variable = value
}

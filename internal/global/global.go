// Package global keeps a test that replaces a process-wide variable from running beside another.
package global

import "github.com/mockrig/mockrig/internal/failure/report"

// T is the part of a test that [Claim] needs.
type T interface {
	report.Test
	Setenv(key, value string)
}

// Claim stops t if it is parallel, and keeps it from becoming so. function and remedy are for the message.
func Claim(t T, function, remedy string) {
	t.Helper()
	if isParallel(t) {
		report.Misusef("%s replaces globals, so it cannot be used in a parallel test, or under one", function).
			Linef("Remove t.Parallel(), or %s.", remedy).To(t)
		t.FailNow()
	}
}

// isParallel uses the only way that package testing has to tell: Setenv panics.
func isParallel(t T) (parallel bool) {
	defer func() { parallel = recover() != nil }()
	t.Setenv("MOCKRIG_GLOBALS_CAPTURED", "1")
	return false
}

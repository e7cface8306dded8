package testkit

import (
	"strings"
	"testing"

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

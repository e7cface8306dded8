package report

import (
	"fmt"
	"os"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// FailLate reports a mistake that another test, or a late clean-up, makes after [Guard.End].
//
// Package testing fails the parents of a test that has ended, the test binary being the last of them, and only then
// panics (common.Fail, in testing/testing.go). So the run fails, and the panic is recovered. A goroutine that is no
// test's own may only be outliving its test, which is no mistake, and reports nothing.
func (g *Guard) FailLate(f *Failure) {
	onTest := false
	for frame := range site.Stack() {
		onTest = onTest || frame.Function == "testing.tRunner"
	}
	if !onTest {
		return
	}
	defer func() {
		if recover() != nil { // what was logged may never be printed
			fmt.Fprintf(os.Stderr, "%s: %s\n", f.At, f.Error())
		}
	}()
	g.t.Errorf("%s: %s", f.At, f.Error())
}

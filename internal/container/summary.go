package container

import (
	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

// nameCause tells a test that failed by its own assertion, or panicked, what the likely cause was.
func (c *Container) nameCause(bool) {}

// failAtEnd reports what the end of the test found.
func (c *Container) failAtEnd(f *report.Failure) { c.group.Guard.Fail(f) }

// withCause adds the likely cause to the failure of a constructor or set-up that ran for s, which may be nil.
func (c *Container) withCause(f *report.Failure, _ *plan.Slot, symptom suspect.Symptom) *report.Failure {
	return suspect.Explain(f, c.journal, symptom)
}

// summarise shows a failed test what its container did.
func (c *Container) summarise(panicking bool) {
	if !panicking && !c.test.Failed() {
		return
	}
	var wiring []string
	if report.Verbose() {
		wiring = c.wiring()
	}
	if f := explain.Summary(wiring, c.journal); f != nil {
		f.Blame(c.at).LogTo(c.test)
	}
}

// Overflow implements journal.Owner. It spares most events after the first, so that the deferred calls
// of the goroutine that it ends can finish, yet it soon ends any other loop.
func (c *Container) Overflow(e journal.Event, n int) {
	const spared = 1000
	if n == 1 {
		c.Stop(explain.Overflow(c.journal, e))
	}
	if n%spared == 0 {
		c.group.Guard.Stop()
	}
}

package container

import (
	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// summarise shows a failed test what its container did.
func (c *Container) summarise(panicking bool) {
	if !panicking && !c.test.Failed() {
		return
	}
	if f := explain.Summary(c.wiring(), c.journal); f != nil {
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

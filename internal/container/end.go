package container

import (
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// end runs when the test does. Each step is deferred, so that none is lost to a FailNow in the user's clean-up.
func (c *Container) end() {
	panicking := site.Panicking()
	defer c.journal.Close()
	defer c.group.Guard.End()
	defer c.summarise(panicking)
	defer c.checkAtEnd(panicking)
	defer c.reportDiscarded()
	c.beginEnding(panicking)
	c.cleanUpFrom(0)
}

// AtEnd has f called when the test ends, after the clean-ups, or at once if it has ended. f is told whether the
// test was cut short, and so had no chance to finish what it began.
func (c *Container) AtEnd(f func(cutShort bool)) {
	ended := false
	if c.locked(func() { ended, c.atEnd = c.ended, append(c.atEnd, f) }); ended {
		f(true)
	}
}

func (c *Container) checkAtEnd(panicking bool) {
	var stopped, built bool
	var atEnd []func(bool)
	c.locked(func() { stopped, built, atEnd, c.ended = c.stopped, c.plan.Built, c.atEnd, true })
	if t, ok := c.test.(interface{ Skipped() bool }); ok && t.Skipped() {
		stopped = true
	}
	for _, f := range atEnd {
		f(stopped || panicking)
	}
	// A test that was cut short had no chance to use what it arranged.
	if stopped || c.journal.Faulted() || panicking && !built {
		return
	}
	if !panicking {
		c.locked(c.excuseDefaults)
		c.group.Finish()
	}
	var failures []*report.Failure
	c.locked(func() { failures = c.explain.Unused() })
	for _, f := range slices.Concat(failures, c.unmatchedStubs(), c.unsoundBans()) {
		c.group.Guard.Fail(f)
	}
}

// excuseDefaults lets the expectations that Defaults set on a type that is not reachable go unmet.
func (c *Container) excuseDefaults() {
	for _, r := range c.plan.Requests {
		if r.Default && r.Mock.Err == nil && !c.plan.Heard(r) {
			c.mocks[r.Mock.ID].double.Excuse()
		}
	}
	for _, m := range c.adopted.Mocks {
		if !m.Reachable() {
			m.Excuse()
		}
	}
}

package container

import (
	"context"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/site"
)

type cleanup struct {
	of  *registry.Entry
	run func()
}

// takeContext finds the context that the container hands out. Package testing has one for the test, which it cancels
// before any clean-up. Ginkgo makes another at each call, and cancels it in a clean-up that runs after all that were
// registered later (Context, in internal/testingtproxy). There the container has to cancel its own.
func (c *Container) takeContext() {
	if c.ctx = c.test.Context(); c.ctx != nil && c.ctx.Done() != c.test.Context().Done() {
		c.ctx, c.cancel = context.WithCancel(c.ctx)
		c.maker = site.GoroutineID()
	}
}

// called notes that a constructor or set-up has returned, with a clean-up or nil. The clean-up takes its place among
// the test's own, as if the constructor had given it to t.Cleanup, so that it runs before whatever the constructor's
// dependencies gave.
func (c *Container) called(e *registry.Entry, run func()) {
	if run == nil && c.cancel == nil {
		return
	}
	first, ending := 0, false
	c.locked(func() {
		if first, ending = len(c.cleanups), c.ending; run != nil {
			c.cleanups = append(c.cleanups, cleanup{e, run})
		}
	})
	// Ginkgo ties a clean-up to the node that is running, and stops the suite if that is a clean-up itself. Each node
	// has a goroutine of its own. What is not registered here runs with the next that is, or at the end.
	if !ending && (c.cancel == nil || c.maker == site.GoroutineID()) {
		c.group.Guard.Cleanup(func() {
			c.beginEnding(site.Panicking())
			c.cleanUpFrom(first)
		})
	}
}

// beginEnding is called before each of the container's clean-ups, and acts before the first.
func (c *Container) beginEnding(panicking bool) {
	begun := false
	if c.locked(func() { begun, c.ending = c.ending, true }); begun {
		return
	}
	c.nameCause(panicking)
	if c.cancel != nil {
		c.cancel()
	}
}

// cleanUpFrom runs the clean-ups from this one on, the latest first.
func (c *Container) cleanUpFrom(first int) {
	var next cleanup
	c.locked(func() {
		if last := len(c.cleanups) - 1; last >= first {
			next, c.cleanups = c.cleanups[last], c.cleanups[:last]
		}
	})
	if next.run == nil {
		return
	}
	defer c.cleanUpFrom(first) // so that none is lost to a FailNow
	c.runCleanup(next)
}

func (c *Container) runCleanup(next cleanup) {
	defer func() {
		if value := recover(); value != nil {
			c.group.Guard.Fail(explain.CleanupPanicked(next.of, value))
		}
	}()
	next.run()
}

// CleanUpThrough has each clean-up so far run by through, which may give up on it. The func that it gets never panics.
func (c *Container) CleanUpThrough(through func(cleanUp func())) {
	c.locked(func() {
		for i, plain := range c.cleanups {
			c.cleanups[i].run = func() { through(func() { c.runCleanup(plain) }) }
		}
	})
}

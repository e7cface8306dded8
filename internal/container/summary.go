package container

import (
	"iter"
	"runtime"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

// nameCause tells a test that failed by its own assertion, or panicked, what the likely cause was.
func (c *Container) nameCause(panicking bool) {
	if !panicking && (!c.test.Failed() || c.group.Guard.Failed()) {
		return
	}
	var stopped bool
	c.locked(func() { stopped = c.stopped })
	if f := suspect.Alone(c.journal, suspect.AtEnd(panicking), !stopped && !c.journal.Faulted()); f != nil {
		f.Blame(c.at).LogTo(c.test)
	}
}

// Setting implements suspect.Container.
func (c *Container) Setting(panicStack iter.Seq[runtime.Frame]) suspect.Setting {
	s := suspect.Setting{Test: c.test, At: c.at}
	c.mu.Lock()
	defer c.mu.Unlock()
	s.Misnamed, s.Zeros = c.explain.Misnamed(), c.explain.Zeros()
	if panicStack != nil {
		s.StandIn = c.explain.StandInPanic(panicStack)
	}
	for _, m := range c.mocks {
		s.Mocked = append(s.Mocked, m.Type)
	}
	for i, r := range c.registry.Rules {
		if c.stubs[i] == nil {
			continue
		}
		stub := suspect.Stub{Method: r.Method, Args: c.stubs[i].Args, Site: r.Site, Default: r.Default, Matched: c.stubs[i].Matched(), Fails: c.stubs[i].Fails()}
		if stub.Returns, stub.UsesArguments = c.stubs[i].Says(); r.Scope != nil {
			stub.Scope = r.Scope.String()
		}
		for _, m := range c.mocks {
			if m.Obeys(r) {
				stub.Governs = append(stub.Governs, m)
			}
		}
		s.Stubs = append(s.Stubs, stub)
	}
	return s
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

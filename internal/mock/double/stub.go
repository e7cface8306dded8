package double

import (
	"slices"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Stub is a script in play in one container. All the mocks that it addresses share its place in the
// list of answers.
type Stub struct {
	*Script

	matches  atomic.Int64
	missed   atomic.Bool
	panicked atomic.Bool
}

// Matched reports whether the stub has answered a call, or failed the test trying to.
func (s *Stub) Matched() bool { return s.matches.Load() > 0 || s.panicked.Load() }

// Missed reports whether a call to the stub's method fitted no stub at all.
func (s *Stub) Missed() bool { return s.missed.Load() }

// tryStubs answers from the latest stub that matches.
func (c *pending) tryStubs() (r reply, ok bool) {
	rules := c.rules.Load()
	if rules == nil {
		return r, false
	}
	for _, stubs := range [...][]*Stub{rules.Stubs, rules.Defaults} {
		if s := c.latest(stubs); s != nil {
			return c.play(s), true
		}
	}
	for _, s := range rules.Stubs {
		if s.Method.Same(c.method.Method) && !s.missed.Load() {
			s.missed.Store(true)
		}
	}
	return r, false
}

func (c *pending) latest(stubs []*Stub) *Stub {
	for _, s := range slices.Backward(stubs) {
		if s.Method.Same(c.method.Method) && c.fits(s) {
			return s
		}
	}
	return nil
}

func (c *pending) fits(s *Stub) bool {
	ok, err := s.Args.Match(c.args)
	if err != nil && !s.panicked.Swap(true) {
		c.fail(func(c *pending) *report.Failure {
			return report.Failf("a matcher of this stub panicked, on the call to %s at %s", s.Method, c.record.Site).
				Linef("%v", err).
				Linef("Make the matcher return false for values that it does not expect.").Blame(s.Site)
		})
	}
	return ok
}

func (c *pending) play(s *Stub) reply {
	// Once the last answer is reached, there is nothing more to count.
	n := s.matches.Load()
	if n == 0 || n < int64(len(s.answers)) {
		n = s.matches.Add(1)
	}
	if len(s.answers) == 0 {
		return c.allowed(s)
	}
	c.by, c.stub = journal.ByStub, &s.Site
	a := &s.answers[min(n, int64(len(s.answers)))-1]
	switch {
	case a.reply.shared != nil && c.group.adopted() != nil:
		return reply{results: c.group.wrapped(c.method.Method, a.reply.results)}
	case a.reply.shared != nil:
		c.stub = a.reply.shared.outcome.Stub
		return a.reply
	case a.do.IsValid():
		return reply{results: c.group.wrapped(c.method.Method, invoke(a.do, c.method.Method, c.args))}
	}
	panic(a.panic)
}

// allowed answers for a stub that has no answers of its own.
func (c *pending) allowed(s *Stub) reply {
	r := c.unarranged()
	if c.by == journal.ByDefault {
		c.by, c.stub = journal.ByStub, &s.Site
	}
	return r
}

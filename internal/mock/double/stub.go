package double

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Stub is a script in play in one container. All the mocks that it addresses share its place in the
// list of answers, and its count of calls.
type Stub struct {
	*Script
	// Batch is the same for the stubs that came to the container in one list of options, or in one Defaults.
	Batch any

	played atomic.Int64 // calls that it answered; the count stops at its last answer
	calls  atomic.Int64 // that count for its Times
	missed atomic.Bool
	failed atomic.Bool // it could not match a call, and failed the test
}

// Matched reports whether the stub has answered a call, or failed the test trying to.
func (s *Stub) Matched() bool { return s.played.Load() > 0 || s.calls.Load() > 0 || s.failed.Load() }

// Failed reports whether the stub has failed the test, because it could not match a call.
func (s *Stub) Failed() bool { return s.failed.Load() }

// Missed reports whether a call to the stub's method fitted no stub at all.
func (s *Stub) Missed() bool { return s.missed.Load() }

// Calls returns how many calls a stub with Times has had.
func (s *Stub) Calls() int { return int(s.calls.Load()) }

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
	c.noteMissed()
	return r, false
}

func (c *pending) noteMissed() {
	for _, s := range c.Rules().Stubs {
		if s.Method.Same(c.method.Method) && !s.missed.Load() {
			s.missed.Store(true)
		}
	}
}

func (c *pending) latest(stubs []*Stub) *Stub {
	for _, s := range slices.Backward(stubs) {
		if s.Method.Same(c.method.Method) && c.fits(s) {
			return s
		}
	}
	return nil
}

// fits reports whether the call is surely one of the stub's. One with Times must be sure either way.
func (c *pending) fits(s *Stub) bool {
	wanted := s.Args
	if s.counted {
		careful := wanted.Careful(c.group.Container.Context())
		wanted = &careful
	}
	v, err := wanted.Judge(c.args)
	if (err != nil || s.counted && v.Doubt() != "") && !s.failed.Swap(true) {
		c.fail(func(c *pending) *report.Failure {
			if err != nil {
				return c.matcherPanicked("stub", err).Blame(s.Site)
			}
			return c.cannotTell("stub", v.Doubt()).Blame(s.Site)
		})
	}
	return v.Fits()
}

// play counts the call that s has taken, and answers it.
func (c *pending) play(s *Stub) reply {
	if over := c.count(s); over != nil {
		return c.refuse(over.tooMany)
	}
	if s.counted && len(s.answers) == 0 {
		s = c.nextWithAnswers(s)
	}
	n := s.played.Load()
	if n == 0 || n < int64(len(s.answers)) {
		n = s.played.Add(1)
	}
	if len(s.answers) == 0 {
		return c.allowed(s)
	}
	c.by, c.stub = journal.ByStub, &s.Site
	a := &s.answers[min(n, int64(len(s.answers)))-1]
	if len(a.steps) == 0 {
		return c.give(s, a, progress{})
	}
	done := c.takeSteps(s, a.steps)
	failed := slices.IndexFunc(done.results, funcResult.isError)
	if failed < 0 || !c.group.Journal.Faulted() {
		return c.give(s, a, done)
	}
	funcErr, _ := done.results[failed].value.(error)
	results := c.give(s, a, done).results
	c.withheld = !slices.ContainsFunc(results, func(result any) bool {
		err, _ := result.(error)
		return errors.Is(err, funcErr)
	})
	return reply{results: results}
}

// give returns the stub's answer, once its steps have been taken.
func (c *pending) give(s *Stub, a *answer, done progress) reply {
	switch {
	case done.failed != nil:
		return reply{results: failing(c.method.Method, c.method.Error, done.failed)}
	case a.reply.shared != nil && c.group.adopted() != nil:
		return reply{results: c.group.wrapped(c.method.Method, a.reply.results)}
	case a.reply.shared != nil:
		c.stub = a.reply.shared.outcome.Stub
		return a.reply
	case a.do != nil:
		results, err := a.do.call(c.method.Method, c.args)
		if err != nil {
			c.cannotAnswer(s, err)
		} else if len(results) > 0 {
			return c.checked(results, s.Site.Location)
		}
	case a.panics:
		panic(a.panic)
	}
	return c.passOn(s, done.results)
}

// allowed answers for a stub that has no answers of its own.
func (c *pending) allowed(s *Stub) reply {
	r := c.unarranged()
	if c.by == journal.ByDefault {
		c.by, c.stub = journal.ByStub, &s.Site
	}
	return r
}

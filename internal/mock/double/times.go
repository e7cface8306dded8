package double

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/value/match"
)

// Times makes the script count its calls, of which there must be n.
func (s *Script) Times(n int) (*Script, error) {
	switch {
	case n < 0:
		return nil, fmt.Errorf("nothing happens %d times; give a count of 0 or more", n)
	case s.counted:
		return nil, errors.New("the stub has Times already; it counts all the stub's calls, whichever answer they get, so give their sum once")
	}
	counted := *s
	counted.counted, counted.times = true, n
	return &counted, nil
}

// Demand returns how many calls the script must have, if it has Times.
func (s *Script) Demand() (n int, ok bool) { return s.times, s.counted }

// Replaces reports whether s, which is later than other, gives another count for the same calls.
func (s *Script) Replaces(other *Script) bool {
	return s.counted && s.Method.Same(other.Method) && (s.Args == other.Args || s.Args.Covers(other.Args) && other.Args.Covers(s.Args))
}

func (s *Stub) tooMany(c *pending) *report.Failure {
	return c.unexpected("it is one call too many").
		Linef("The stub at %s allows %s.", s.Site, report.Count(s.times, "call")).
		Linef("If the call is right, raise the stub's Times.")
}

// count counts the call for the stub that took it, and for the earlier ones that it hides. It returns one that has
// now had too many. A stub that was applied later is for a later part of the test, and simply takes over.
func (c *pending) count(taker *Stub) (over *Stub) {
	stubs := c.Rules().Stubs
	if !slices.Contains(stubs, taker) {
		stubs = c.Rules().Defaults
	}
	for _, s := range stubs[:max(slices.Index(stubs, taker), 0)] {
		if s.counted && s.Batch == taker.Batch && c.hides(taker.Args, s) && !taker.Replaces(s.Script) && s.countCall() {
			over = s
		}
	}
	if taker.counted && taker.countCall() {
		return taker
	}
	return over
}

// countForStubs is the same for a call that an expectation of the test's took, which beats every stub.
func (c *pending) countForStubs(taker *expectation) (over *Stub) {
	for _, s := range c.Rules().Stubs {
		if !s.counted || taker.isDefault {
			continue
		}
		if wanted, _ := taker.wanted(c.method.Method); c.hides(wanted, s) && s.countCall() {
			over = s
		}
	}
	return over
}

// hides reports whether the call counts for s, though it went to what wants other arguments. Otherwise a wider
// stub further down the list would keep a Times(0) from ever failing. A narrower one makes an exception.
func (c *pending) hides(taken *match.Args, s *Stub) bool {
	return s.Method.Same(c.method.Method) && c.fits(s) && !narrower(taken, s.Args)
}

// narrower reports whether a is surely for only some of the calls that b is for. Nil is not known.
func narrower(a, b *match.Args) bool {
	return a != nil && b != nil && a != b && b.Covers(a) && !a.Covers(b)
}

// countCall reports whether the call is one too many.
func (s *Stub) countCall() bool { return s.calls.Add(1) > int64(s.times) }

// nextWithAnswers returns the stub that answers for s, which only counts: the one that would have taken the call in
// its place, or else s. So a row can demand a call without repeating the answer that the table gives.
func (c *pending) nextWithAnswers(s *Stub) *Stub {
	rules := c.Rules()
	all := slices.Concat(rules.Defaults, rules.Stubs)
	for _, next := range slices.Backward(all[:max(slices.Index(all, s), 0)]) {
		if len(next.answers) > 0 && next.Method.Same(c.method.Method) && c.fits(next) {
			return next
		}
	}
	return s
}

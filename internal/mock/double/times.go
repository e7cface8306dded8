package double

import (
	"errors"
	"fmt"

	"github.com/mockrig/mockrig/internal/failure/report"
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
	return s.counted && s.Method.Same(other.Method) && covers(s.Args, other.Args) && covers(other.Args, s.Args)
}

func (s *Stub) tooMany(c *pending) *report.Failure {
	return c.unexpected("it is one call too many").
		Linef("The stub at %s allows %s.", s.Site, report.Count(s.times, "call")).
		Linef("If the call is right, raise the stub's Times.")
}

// countCoveredByStub counts the call for each stub with Times that winner leaves no call at all, and returns one
// that has now had too many. Otherwise a wider stub further down the list would keep a Times(0) from ever
// failing. A stub that was applied later is for a later part of the test, and simply takes over.
func (c *pending) countCoveredByStub(winner *Stub) (over *Stub) {
	for _, s := range c.rules.Load().Stubs {
		if s.counted && s != winner && s.Batch == winner.Batch && s.Method.Same(c.method.Method) &&
			covers(winner.Args, s.Args) && !winner.Replaces(s.Script) && c.overruns(s) {
			over = s
		}
	}
	return over
}

// countCoveredByExpectation is the same for an expectation of the test's, which beats every stub.
func (c *pending) countCoveredByExpectation(winner *expectation) (over *Stub) {
	for _, s := range c.Rules().Stubs {
		if !s.counted || winner.isDefault || !s.Method.Same(c.method.Method) {
			continue
		}
		if wanted, err := winner.wanted(c.method.Method); err == nil && covers(wanted, s.Args) && c.overruns(s) {
			over = s
		}
	}
	return over
}

// overruns counts the call for s if it fits, and reports whether that is one too many.
func (c *pending) overruns(s *Stub) bool { return c.fits(s) && s.matches.Add(1) > int64(s.times) }

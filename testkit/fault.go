package testkit

import (
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Fault tells a check given to [AfterFault] which call was made to fail, and what came of it.
type Fault struct {
	// Name is the call's, as in the subtest's name: "Repo.Save", or "Repo.Save#2" for the second.
	Name string
	// Injected is the error that the call returned. It is nil for one of the [Statuses].
	Injected error
	// Returned is the error that the act returned. It is nil, or the [Ending], if the act absorbed the fault.
	Returned error

	t     *testing.T
	c     *automock.Container
	event journal.Event
}

// In reports whether the fault was in a call to one of the methods, which are named as for [Tolerate]. It
// stops the test if one of them could never fail.
func (f Fault) In(methods ...any) bool {
	if f.t == nil {
		panic("testkit: the zero Fault is in no call; use the one that AfterFault is given")
	}
	f.t.Helper()
	s := selector{verb: "Fault.In", at: site.Here()}
	if len(methods) == 0 {
		graphOf(f.c).Stop(report.Misusef("Fault.In was given no method, so it could never hold; name one, as in Repo.Save").Blame(s.at))
	}
	return fitsAny(f.t, f.c, s.each(methods), f.event)
}

// fitsAny tries every selector, so that a wrong one stops the test wherever it stands.
func fitsAny(t *testing.T, c *automock.Container, selectors []selector, e journal.Event) (some bool) {
	t.Helper()
	for _, s := range selectors {
		fits, f := s.fits(c, e)
		if f != nil {
			graphOf(c).Stop(f)
		}
		some = some || fits
	}
	return some
}

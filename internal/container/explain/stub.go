package explain

import (
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/match"
)

// ZeroStub is for a Stub that When did not make.
func ZeroStub() *report.Failure {
	return report.Misusef("the zero automock.Stub names no method; make one with automock.When")
}

// LateTimes is for a stub with Times that is given to a container whose test has ended.
func LateTimes() *report.Failure {
	return report.Misusef("this stub's Times would never be checked: its container's test has ended").
		Linef("Build a container in each test that counts calls.")
}

const correctStub = "Correct the stub's arguments, or remove it. If it may go unused, put it in automock.Defaults."

// StubCalls are a stub and the calls to its method, on the mocks that obey it. The methods run the stub's matchers,
// so no lock must be held.
type StubCalls struct {
	Stub  *double.Stub
	Calls []*journal.Call
}

// wanted returns the stub's arguments in a form that leaves the record of the call as it is.
func (s StubCalls) wanted(call *journal.Call) *match.Args {
	wanted := s.Stub.Args.OnRecord(call.Passed)
	return &wanted
}

// compare adds how the call differs from the stub.
func (s StubCalls) compare(f *report.Failure, heading string, call *journal.Call) *report.Failure {
	f.Section(heading+" ("+call.Site.String()+"), -want +got:", s.wanted(call).Diff(call.Args))
	if doubt := s.wanted(call).Doubt(call.Args); doubt != nil {
		f.Linef("It cannot be told whether they fit; %v.", doubt)
	}
	return f
}

// Unmatched says that a stub which never matched was passed over, or returns nil. own are the test's own stubs.
func (s StubCalls) Unmatched(j *journal.Journal, own []*double.Stub) *report.Failure {
	if j.Off() && s.Stub.Missed() {
		return report.Failf("the stub %s never matched, and a call got the default answer", s.Stub).Linef(correctStub)
	}
	var closest *journal.Call
	least := 0
	for _, call := range s.Calls {
		distance := s.wanted(call).Distance(call.Args)
		switch o := call.Outcome(); {
		case o == nil:
		case o.By != journal.ByDefault && distance == 0:
			return nil // it would have matched, but a later stub or an expectation came first
		case o.By == journal.ByDefault && (closest == nil || distance < least):
			closest, least = call, distance
		}
	}
	if closest == nil {
		return s.mistyped(own)
	}
	f := report.Failf("the stub %s never matched, and %s got the default answer", s.Stub, timeline.Event(closest))
	if least == 0 {
		return f.Linef("That call, at %s, came before the stub. Pass the stub to automock.New or automock.Build.", closest.Site)
	}
	return s.compare(f, "Closest call", closest).Linef(correctStub)
}

// mistyped is for a stub whose calls something else answered, such as a stub in Defaults or a spy's real value. A
// correct test may have such a stub, for a call that must not be made, so it is reported only if it plainly meant
// one of the calls, and the test has not spelt that call out elsewhere.
func (s StubCalls) mistyped(own []*double.Stub) *report.Failure {
	for _, call := range s.Calls {
		o := call.Outcome()
		if o == nil || o.By != journal.ByStub && o.By != journal.ByReal || o.Stub != nil &&
			slices.ContainsFunc(own, func(other *double.Stub) bool { return other.Site == *o.Stub && !other.Args.Any() }) {
			continue
		}
		if s.wanted(call).Doubt(call.Args) != nil || s.Stub.Means(call) {
			f := report.Failf("the stub %s never matched, and looks meant for %s", s.Stub, timeline.Event(call))
			return s.compare(f, "That call", call).Linef(correctStub)
		}
	}
	return nil
}

// Missing says that the stub had fewer calls than its Times.
func (s StubCalls) Missing() *report.Failure {
	want, _ := s.Stub.Demand()
	f := report.Failf("missing call(s) to %s: expected %d, got %d", s.Stub, want, s.Stub.Calls())
	var closest *journal.Call
	least, fitting := 0, 0
	for _, call := range s.Calls {
		if distance := s.wanted(call).Distance(call.Args); distance == 0 {
			fitting++
		} else if closest == nil || distance < least {
			closest, least = call, distance
		}
	}
	switch {
	case fitting > s.Stub.Calls():
		return f.Linef("Of the calls that fit it, %d came before the stub, or went to a later stub or an expectation.", fitting-s.Stub.Calls())
	case closest != nil:
		f = s.compare(f, "Closest call", closest)
	}
	return f.Linef("If the call is optional, leave Times out. In automock.Defaults, Times is only a ceiling.")
}

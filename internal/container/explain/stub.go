package explain

import (
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// ZeroStub is for a Stub that When did not make.
func ZeroStub() *report.Failure {
	return report.Misusef("the zero automock.Stub names no method; make one with automock.When")
}

// Unmatched says that a stub which never matched was passed over for the default answer, or returns nil. The calls
// are those to its method, on the mocks that obey it. It runs the stub's matchers, so no lock must be held.
func Unmatched(stub *double.Stub, j *journal.Journal, calls []*journal.Call) *report.Failure {
	const remedy = "Correct the stub's arguments, or remove it. If it may go unused, put it in automock.Defaults."
	if j.Off() && stub.Missed() {
		return report.Failf("the stub %s never matched, and a call got the default answer", stub).Linef(remedy)
	}
	var closest *journal.Call
	least := 0
	for _, call := range calls {
		distance := stub.Args.Distance(call.Args)
		switch o := call.Outcome(); {
		case o == nil:
		case o.By != journal.ByDefault && distance == 0:
			return nil // it would have matched, but a later stub or an expectation came first
		case o.By == journal.ByDefault && (closest == nil || distance < least):
			closest, least = call, distance
		}
	}
	if closest == nil || j.Off() {
		return nil
	}
	f := report.Failf("the stub %s never matched, and %s got the default answer", stub, timeline.Event(closest))
	if least == 0 {
		return f.Linef("That call, at %s, came before the stub. Pass the stub to automock.New or automock.Build.", closest.Site)
	}
	return f.Section("Closest call ("+closest.Site.String()+"), -want +got:", stub.Args.Diff(closest.Args)).Linef(remedy)
}

// MissingCalls says that a stub had fewer calls than its Times. The calls are as for [Unmatched].
func MissingCalls(stub *double.Stub, calls []*journal.Call) *report.Failure {
	want, _ := stub.Demand()
	f := report.Failf("missing call(s) to %s: expected %d, got %d", stub, want, stub.Calls())
	var closest *journal.Call
	least, fitting := 0, 0
	for _, call := range calls {
		if distance := stub.Args.Distance(call.Args); distance == 0 {
			fitting++
		} else if closest == nil || distance < least {
			closest, least = call, distance
		}
	}
	switch {
	case fitting > stub.Calls():
		return f.Linef("Of the calls that fit it, %d came before the stub, or went to a later stub or an expectation.", fitting-stub.Calls())
	case closest != nil:
		f.Section("Closest call ("+closest.Site.String()+"), -want +got:", stub.Args.Diff(closest.Args))
	}
	return f.Linef("If the call is optional, leave Times out. In automock.Defaults, Times is only a ceiling.")
}

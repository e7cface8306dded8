package automock

import (
	"errors"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	methods "github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

// A Call is one recorded call to a mock, spy or func.
type Call struct {
	// Args are as they were at the call, the context included. Variadic ones are listed one by one.
	Args []any
	// Results is nil if the call panicked, or has not returned yet.
	Results []any
	// Panic is the value that the call panicked with, if it did.
	Panic any
	// Slot tells the mock from others of its type, and is empty if there are none.
	Slot string
	// File and Line are where the call was made.
	File string
	Line int
}

// Calls returns the calls to a method so far, oldest first. The method is as for [When]. Like a check, it
// fails the test if no call could have been recorded: the type is not reachable, or is real and not spied on.
func (c *Container) Calls(method any) []Call {
	calls, err := callsTo(c, method)
	if err != nil {
		testOf(c).Helper()
		viewOf(c).inner.Group().Guard.Fail(report.Misuse("Container.Calls", err))
	}
	return calls
}

func callsTo(c *Container, method any) (calls []Call, err error) {
	guard := viewOf(c).inner.Group().Guard
	j, mocks := journal.Open(c)
	m, err := methods.Parse(method)
	if err != nil {
		return nil, err
	}
	if j.Off() {
		return nil, errors.New("automock.NoRecording is on, so there are no calls to return; remove the option")
	}
	selected, err := mocks.Select(m)
	if err != nil {
		return nil, err
	}
	if j.LateCall(m) {
		guard.FailLate(report.Misusef("Container.Calls cannot tell: %s was called after the container's test ended, and that was not recorded", m).
			Linef("Build a container in each test that reads its calls.").Blame(site.Outside()))
	}
	var budget snapshot.Budget
	for _, e := range j.Events() {
		if call, ok := e.(*journal.Call); ok && m.Same(call.Method) && selected(call.Mock) {
			dropped.Take(j, call, call.Args)
			calls = append(calls, export(call, &budget))
		}
	}
	return calls, nil
}

// export copies again, so that a test that changes what it is given does not rewrite the timeline.
func export(call *journal.Call, budget *snapshot.Budget) Call {
	copies := func(values []any) []any {
		copied := make([]any, len(values))
		for i, v := range values {
			copied[i] = match.Lend(v, budget)
		}
		return copied
	}
	at := call.Site.Location()
	exported := Call{Args: copies(call.Args), Slot: call.Mock.Slot(), File: at.File, Line: at.Line}
	switch o := call.Outcome(); {
	case o == nil:
	case o.Panicked:
		exported.Panic = o.Panic
	default:
		exported.Results = copies(o.Results)
	}
	return exported
}

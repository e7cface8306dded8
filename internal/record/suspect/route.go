package suspect

import (
	"slices"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// This file has the suspects that are a call which went elsewhere than a check looked.

// uncalled returns the method that a check or an expectation wanted a call of, if it had none at all.
func (q *inquiry) uncalled() *method.Method {
	concerns := func(e journal.Event) bool {
		call, ok := e.(*journal.Call)
		return ok && call.Method == q.Method && call.Outcome() != nil && call.Outcome().By != journal.ByDefault
	}
	if q.Query != nil {
		concerns = q.Query.Concerns
	}
	if !q.isMissing() || slices.ContainsFunc(q.events, concerns) {
		return nil
	}
	return q.method()
}

// hasArguments reports whether anything is wanted of the missing call's arguments.
func (q *inquiry) hasArguments() bool {
	if q.Query != nil {
		return q.Query.HasArguments()
	}
	return q.Args != nil && !q.Args.Any()
}

// fitsArguments reports whether a call with the same parameters has the arguments that are wanted.
func (q *inquiry) fitsArguments(call *journal.Call) bool {
	if q.Query != nil {
		return q.Query.FitsArguments(call)
	}
	return q.Args != nil && (&Stub{Args: q.Args}).distance(call) == 0
}

// anotherRoute is the call that a check wants, made to another mock.
func (q *inquiry) anotherRoute() *cause {
	m := q.uncalled()
	for _, a := range q.answers {
		if m == nil || a.call == nil || !m.Same(a.call.Method) || !q.fitsArguments(a.call) {
			continue
		}
		other := a.call.Method
		switch {
		case other.Owner != m.Owner && (wider(m, other) != nil || q.hasArguments()):
			return causef(a.index, "the code called %s at %s: the same method, through another interface.", q.name(a), a.call.Site).
				linef("Name %s%s.", other, orShareTheMock(m, other))
		case other.Owner == m.Owner && q.Query != nil && q.hasArguments():
			return q.anotherSlot(a)
		}
	}
	return nil
}

func (q *inquiry) anotherSlot(a *answer) *cause {
	return causef(a.index, "the code called %s at %s, on another slot than the check names.", q.name(a), a.call.Site).
		linef("If the code is right, check %s with c.At.", slotOf(a.call))
}

// anotherMethod is a call with the arguments that a check wants, to another method of the same mock.
func (q *inquiry) anotherMethod() *cause {
	m := q.uncalled()
	for _, a := range q.answers {
		if m == nil || a.call == nil || !slices.Equal(m.In, a.call.Method.In) || !q.fitsArguments(a.call) {
			continue
		}
		if a.call.Method == m {
			if q.Query == nil {
				continue
			}
			return q.anotherSlot(a)
		}
		// A call that the test stubs or checks is one that it means, and a look-up is not what was meant to be a change.
		stub := a.stub
		meant := q.run.Test.Calls(a.call.Method.Name) && (stub == nil || !stub.Default) && a.outcome.By != journal.ByDefault ||
			q.run.Test.Checks(a.call.Method.Name)
		alike := slices.Equal(m.Out, a.call.Method.Out) || q.hasArguments() && (len(m.Out) > 1 || a.byDefault() && len(a.call.Method.Out) < 2)
		if a.call.Method.Owner == m.Owner && (q.Query == nil || q.Query.Names(a.call)) && alike && !meant {
			return causef(a.index, "the code called %s at %s, another method of that mock.", q.name(a), a.call.Site).
				linef("Either the code or the test has the wrong one.")
		}
	}
	return nil
}

package suspect

import (
	"slices"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// This file has the suspects that are a call which went elsewhere than a check looked.

// uncalled returns the method that a check looked for, if it was not called at all.
func (q *inquiry) uncalled() *method.Method {
	if !q.isMissing() || q.Query == nil || slices.ContainsFunc(q.events, q.Query.Concerns) {
		return nil
	}
	return q.Query.Method()
}

// anotherRoute is the call that a check wants, made to another mock.
func (q *inquiry) anotherRoute() *cause {
	m := q.uncalled()
	for _, a := range q.answers {
		if m == nil || a.call == nil || !m.Same(a.call.Method) || !q.Query.FitsArguments(a.call) {
			continue
		}
		other := a.call.Method
		switch related := m.Owner.Implements(other.Owner) || other.Owner.Implements(m.Owner); {
		case other.Owner != m.Owner && (related || q.Query.HasArguments()):
			return causef(a.index, "the code called %s at %s: the same method, through another interface.", q.name(a), a.call.Site).
				linef("Check %s%s.", other, orShareTheMock(m, other))
		case other.Owner == m.Owner && q.Query.HasArguments():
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
		if m == nil || a.call == nil || !slices.Equal(m.In, a.call.Method.In) || !q.Query.FitsArguments(a.call) {
			continue
		}
		if a.call.Method == m {
			return q.anotherSlot(a)
		}
		// A call that the test stubs or checks is one that it means, and a look-up is not what was meant to be a change.
		stub := q.stubOf(a)
		meant := q.run.Test.Calls(a.call.Method.Name) && (stub == nil || !stub.Default) && a.outcome.By != journal.ByDefault ||
			q.run.Test.Checks(a.call.Method.Name)
		alike := slices.Equal(m.Out, a.call.Method.Out) || q.Query.HasArguments() && (len(m.Out) > 1 || a.byDefault() && len(a.call.Method.Out) < 2)
		if q.Query.Names(a.call) && alike && !meant {
			return causef(a.index, "the code called %s at %s, another method of that mock.", q.name(a), a.call.Site).
				linef("Either the code or the check has the wrong one.")
		}
	}
	return nil
}

package pattern

import "github.com/mockrig/mockrig/internal/record/journal"

// This file has what the search for a failure's cause asks of a query of a call.

// HasArguments reports whether q asks anything of a call's arguments.
func (q *Query) HasArguments() bool { return !q.own[0].(arguments).want.Any() }

// FitsArguments reports whether a call to any mock or method has the arguments that q wants. Its parameters must be
// those of q's method.
func (q *Query) FitsArguments(call *journal.Call) bool {
	verdict, _ := q.own[0].judge(viewOf(call, false))
	return verdict.Fits()
}

// DiffersIn reports whether the ith argument of a call that q concerns is not what q wants.
func (q *Query) DiffersIn(call *journal.Call, i int) bool {
	want := q.own[0].(arguments).on(viewOf(call, false))
	return want.DiffersIn(call.Args, i)
}

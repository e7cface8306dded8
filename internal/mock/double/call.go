package double

import (
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

// A reply is what a call returns. It is small enough to travel in registers.
type reply struct {
	results []any
	shared  *shared // set if many calls get this reply
}

// shared is what is worked out once for a reply that many calls get.
type shared struct {
	outcome journal.Outcome
	// settled is set if the results need no copy, so that the calls can share the outcome too.
	settled bool
	values  atomic.Pointer[[]reflect.Value] // the results again, once an instance has needed them so
}

// sharedReply prepares a reply for many calls.
func sharedReply(m *method.Method, results []any, by journal.Layer, stub *site.Site) reply {
	s := &shared{outcome: journal.Outcome{Results: results, By: by, Stub: stub}, settled: true}
	for i, t := range m.Out {
		s.settled = s.settled && (results[i] == nil || unchanging(t) || reflect.ValueOf(results[i]).IsZero())
	}
	return reply{results, s}
}

func (r reply) reflected(m *method.Method) []reflect.Value {
	if r.shared == nil {
		return valuesOf(m, r.results)
	}
	values := r.shared.values.Load()
	if values == nil {
		made := valuesOf(m, r.results)
		values = &made
		r.shared.values.Store(values)
	}
	return *values
}

func valuesOf(m *method.Method, results []any) []reflect.Value {
	values := make([]reflect.Value, len(m.Out))
	for i, t := range m.Out {
		values[i] = method.Typed(results[i], t)
	}
	return values
}

// A pending call is one that has been recorded and is being answered.
type pending struct {
	*Double
	method *methodInfo
	args   []any // as passed, not copies
	record *journal.Call

	by       journal.Layer
	withheld bool
	stub     *site.Site
}

// call records a call and answers it. No lock is held while it runs the user's code.
func (d *Double) call(m *methodInfo, args []any, at site.Site) reply {
	if m.prints && d.group.reporter.Load() != nil && gomockIsPrinting() {
		return d.printName(args)
	}
	if m.custom != nil {
		at = m.custom.Site(at)
	}
	c, j := pending{Double: d, method: m, args: args}, d.group.Journal
	recording := !j.Off()
	if recording {
		copies, passed := d.recorded(m, args)
		c.record = j.AddCall(d.label, m.Method, copies, passed, at)
	} else {
		c.record = &journal.Call{Mock: d.label, Method: m.Method, Args: args, Site: at}
	}
	if m.custom != nil {
		m.custom.Recorded(j, c.record)
	}
	defer c.notePanic()
	r := c.answer()
	switch s := r.shared; {
	case s != nil && s.settled && s.outcome.By == c.by && s.outcome.Stub == c.stub:
		c.record.Finish(&s.outcome)
	case recording:
		c.record.Finish(c.outcome(r))
	}
	if recording {
		j.Returning(c.record, r.results)
	}
	if m.Yields >= 0 && j.HasFault() {
		return reply{results: faultable(j, c.record, r.results)}
	}
	return r
}

// recorded returns copies of the arguments as they are now, and the arguments themselves if one of them has an
// identity. Unchanging ones keep their slice, but the budget still counts the long strings that the journal keeps alive.
func (d *Double) recorded(m *methodInfo, args []any) (copies, passed []any) {
	if m.plainArgs {
		for _, i := range m.texts {
			d.group.Journal.Copies.Copy(args[i])
		}
		return args, nil
	}
	for i, arg := range args {
		if kind := reflect.ValueOf(arg).Kind(); i != m.Context && (kind == reflect.Pointer || kind == reflect.Map) {
			passed = args
		}
	}
	return d.group.Journal.Copies.Record(args, 2*m.Index), passed
}

// outcome returns the record of a reply whose results need copies. Calls share it while those stay the same.
func (c *pending) outcome(r reply) *journal.Outcome {
	results := c.group.Journal.Copies.Record(r.results, 2*c.method.Index+1)
	if r.shared == nil || len(results) == 0 {
		return &journal.Outcome{Results: results, By: c.by, Withheld: c.withheld, Stub: c.stub}
	}
	o := c.group.lastOutcome.Load()
	if o == nil || &o.Results[0] != &results[0] || o.By != c.by || o.Stub != c.stub {
		o = &journal.Outcome{Results: results, By: c.by, Stub: c.stub}
		c.group.lastOutcome.Store(o)
	}
	return o
}

// notePanic puts a panic on the timeline and lets it go on.
func (c *pending) notePanic() {
	if c.record.Outcome() != nil {
		return
	}
	if value := recover(); value != nil {
		c.record.Finish(&journal.Outcome{Panicked: true, Panic: value, By: c.by, Stub: c.stub})
		panic(value)
	}
}

// answer tries the layers in order.
func (c *pending) answer() reply {
	if c.method.canFail && c.group.Journal.HasFault() {
		if r, ok := c.injectFault(); ok {
			return r
		}
	}
	if c.expected() {
		if r, ok := c.answerExpected(); ok {
			return r
		}
	} else if r, ok := c.tryStubs(); ok {
		return r
	}
	if c.Rules().Strict {
		return c.refuse(strictFailure)
	}
	return c.unarranged()
}

// unarranged gives the answer of a spy's real value, or else the default.
func (c *pending) unarranged() reply {
	target := c.real.Load()
	if target == nil {
		c.by = journal.ByDefault
		return c.defaultReply()
	}
	c.by, c.stub = journal.ByReal, nil
	m, fn := c.method.Method, *target
	in := m.Values(c.args)
	switch {
	case m.Name == "":
	case m.Exported():
		fn = target.Method(m.Index)
	default:
		unbound, receiver, ok := proxy.Method(*target, m.Index)
		if !ok {
			return c.refuse(func(*pending) *report.Failure {
				return report.Failf("a spy cannot call the unexported method %s with this version of Go", m).
					Linef("Stub it with automock.When.")
			})
		}
		fn, in = unbound, slices.Insert(in, 0, receiver)
	}
	results := callWith(fn, in)
	c.checkCustom(results, c.record.Site.Location)
	return reply{results: results}
}

// checked returns the reply for results that the test's own code gave, at a line that is found only if need be.
func (c *pending) checked(results []any, at func() site.Location) reply {
	c.checkCustom(results, at)
	return reply{results: c.group.wrapped(c.method.Method, results)}
}

func (c *pending) checkCustom(results []any, at func() site.Location) {
	if c.method.custom == nil {
		return
	}
	if err := c.method.custom.Check(results); err != nil {
		f := report.Misusef("%s: %v", c.method.Method, err)
		f.At = at()
		c.fail(func(*pending) *report.Failure { return f })
	}
}

// printName answers gomock's attempt to print a mock, which is no call by the code under test.
func (d *Double) printName(args []any) reply {
	name := mockid.Name(reflect.TypeOf(d.value))
	if len(args) > 0 {
		_, _ = fmt.Fprint(args[0].(fmt.State), name)
		return reply{}
	}
	return reply{results: []any{name}}
}

// refuse fails the test, at the line of the call unless the failure blames another, and carries on.
func (c *pending) refuse(failure func(*pending) *report.Failure) reply {
	c.fail(failure)
	c.by = journal.ByRefusal
	return c.defaultReply()
}

func (c *pending) fail(failure func(*pending) *report.Failure) {
	// The copy keeps c itself off the heap in calls that do not fail.
	call := *c
	c.group.Fail(func() *report.Failure {
		f := failure(&call)
		if f.At == (site.Location{}) {
			f.Blame(call.record.Site)
		}
		return f
	})
}

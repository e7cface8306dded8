package double

import (
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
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
		values = new(valuesOf(m, r.results))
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

	by   journal.Layer
	stub *site.Site
}

// call records a call and answers it. No lock is held while it runs the user's code.
func (d *Double) call(p *methodInfo, args []any, at site.Site) reply {
	if p.prints && d.group.reporter.Load() != nil && gomockIsPrinting() {
		return d.printName(args)
	}
	c := pending{Double: d, method: p, args: args}
	recording := !d.group.Journal.Off()
	if recording {
		c.record = d.group.Journal.AddCall(d.label, p.Method, d.recorded(p, args), at)
	} else {
		c.record = &journal.Call{Mock: d.label, Method: p.Method, Args: args, Site: at}
	}
	defer c.notePanic()
	r := c.answer()
	switch s := r.shared; {
	case s != nil && s.settled && s.outcome.By == c.by && s.outcome.Stub == c.stub:
		c.record.Finish(&s.outcome)
	case recording:
		c.record.Finish(&journal.Outcome{Results: d.copies(r.results), By: c.by, Stub: c.stub})
	}
	return r
}

// recorded returns the arguments as they are now. Unchanging ones keep their slice, but the budget still
// counts the long strings that the journal keeps alive.
func (d *Double) recorded(p *methodInfo, args []any) []any {
	if !p.plainArgs {
		return d.copies(args)
	}
	for _, i := range p.texts {
		d.group.Journal.Copies.Copy(args[i])
	}
	return args
}

func (d *Double) copies(values []any) []any {
	budget := &d.group.Journal.Copies
	copies := make([]any, len(values))
	for i, v := range values {
		copies[i] = budget.Copy(v)
	}
	return copies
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
	if c.method.Error >= 0 {
		if err := c.group.Journal.Fault(c.record); err != nil {
			c.by = journal.ByFault
			return reply{results: failing(c.method.Method, c.method.Error, err)}
		}
	}
	if expected := c.expected.Load(); expected != nil {
		if r, ok := c.overrideDefaults(*expected); ok {
			return r
		}
		c.by = journal.ByExpectation
		switch v := c.askGomock(*expected); {
		case v.matched:
			return reply{results: c.group.wrapped(c.method.Method, v.results)}
		case v.final:
			return c.refuse(v.failure)
		case v.failure != nil:
			if r, ok := c.tryStubs(); ok {
				return r
			}
			return c.refuse(v.failure)
		}
	}
	if r, ok := c.tryStubs(); ok {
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
	m := c.method.Method
	switch {
	case m.Name == "":
		return reply{results: invoke(*target, m, c.args)}
	case m.Exported():
		return reply{results: invoke(target.Method(m.Index), m, c.args)}
	}
	fn, receiver, ok := proxy.Method(*target, m.Index)
	if !ok {
		return c.refuse(func(*pending) *report.Failure {
			return report.Failf("a spy cannot call the unexported method %s with this version of Go", m).
				Linef("Stub it with automock.When.")
		})
	}
	return reply{results: invoke(fn, m, c.args, receiver)}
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

func strictFailure(c *pending) *report.Failure {
	f := report.Failf("unexpected call to %s: the mock is strict", timeline.Event(c.record))
	c.describeStubs(f)
	return f.Linef("If the call is right, allow it with automock.When(%s) or an expectation.", Expression(c.method.Method))
}

// describeStubs adds how the call differs from the closest stub of its method.
func (c *pending) describeStubs(f *report.Failure) {
	rules := c.Rules()
	var closest *Stub
	best := 0
	for _, s := range slices.Concat(rules.Defaults, rules.Stubs) {
		if !s.Method.Same(c.method.Method) {
			continue
		}
		if distance := s.Args.Distance(c.record.Args); closest == nil || distance <= best {
			closest, best = s, distance
		}
	}
	if closest != nil {
		f.Section("Closest stub ("+closest.Site.String()+"), -want +got:", closest.Args.Diff(c.record.Args))
	}
}

// Expression returns how a test names m.
func Expression(m *method.Method) string {
	if m.Name == "" {
		return "automock.Func[" + method.TypeName(m.Owner) + "]()"
	}
	return m.String()
}

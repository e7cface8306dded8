package double

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// injectFault answers with the fault that the journal has for the call, if it has one.
func (c *pending) injectFault() (reply, bool) {
	m := c.method.Method
	if m.Error < 0 && (!m.IsIterator() || rangedThroughFaultable()) {
		return reply{}, false
	}
	err := c.group.Journal.Fault(c.record)
	if err == nil {
		return reply{}, false
	}
	c.by = journal.ByFault
	if results, ok := err.(journal.Answer); ok { //nolint:errorlint // it is never wrapped
		return reply{results: results}, true
	}
	if m.Error < 0 {
		yieldError(reflect.ValueOf(c.args[0]), err)
		return reply{}, true
	}
	return reply{results: failing(m, m.Error, err)}, true
}

// faultable returns the results with their iterator in a wrapper, which asks the journal for a fault each time
// that the code ranges over it. An iterator that nothing ranges over cannot fail.
func faultable(j *journal.Journal, call *journal.Call, results []any) []any {
	m := call.Method
	seq := reflect.ValueOf(results[m.Yields])
	if !seq.IsValid() || seq.IsNil() {
		return results
	}
	results = slices.Clone(results)
	results[m.Yields] = reflect.MakeFunc(m.Out[m.Yields], (&faultableSeq{j, call, seq}).run).Interface()
	return results
}

type faultableSeq struct {
	journal *journal.Journal
	call    *journal.Call
	seq     reflect.Value
}

func (s *faultableSeq) run(in []reflect.Value) []reflect.Value {
	err := s.journal.Fault(s.call)
	if err == nil {
		return s.seq.Call(in)
	}
	s.call.Finish(&journal.Outcome{Results: yielding(s.call.Method, err), By: journal.ByFault})
	yieldError(in[0], err)
	return nil
}

// rangedThroughFaultable reports whether the call under way, to a mock of an iterator, has been offered a fault
// already, as the result of the method that returned the mock.
func rangedThroughFaultable() bool {
	for frame := range site.Stack() {
		if strings.HasSuffix(frame.Function, "/double.(*faultableSeq).run") {
			return true
		}
		if !strings.HasPrefix(frame.Function, "reflect.") && !strings.Contains(frame.File, "/mock/double/") {
			break
		}
	}
	return false
}

// yielding returns zero results, with an iterator that yields only err.
func yielding(m *method.Method, err error) []any {
	results := zeros(m)
	results[m.Yields] = reflect.MakeFunc(m.Out[m.Yields], func(in []reflect.Value) []reflect.Value {
		if err != nil {
			yieldError(in[0], err)
		}
		return nil
	}).Interface()
	return results
}

func yieldError(yield reflect.Value, err error) {
	yield.Call([]reflect.Value{reflect.Zero(yield.Type().In(0)), method.Typed(err, errorType)})
}

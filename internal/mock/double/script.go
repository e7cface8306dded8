package double

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

// A Script is what a When says: which calls, and their answers in order. It is immutable, and holds no
// state of any test. Each method returns a longer copy, or an error that ends with the remedy.
type Script struct {
	Method *method.Method
	Args   *match.Args
	Site   site.Site

	given   []any // the arguments, as the test wrote them
	answers []answer
	counted bool // it has Times
	times   int
}

// An answer takes its steps, and then returns, calls a func or panics. One that does none of the three is still
// open: what is added next joins it.
type answer struct {
	steps  []step
	reply  reply
	do     *doFunc
	panics bool
	panic  any
}

func (a *answer) isOpen() bool { return a.reply.shared == nil && a.do == nil && !a.panics }

// NewScript returns a script with no answers, which only allows the call.
func NewScript(expression any, args []any, at site.Site) (*Script, error) {
	m, err := method.Parse(expression)
	if err != nil {
		return nil, err
	}
	matcher, err := match.NewArgs(m, args)
	if err != nil {
		return nil, err
	}
	return &Script{Method: m, Args: matcher, Site: at, given: args}, nil
}

// String returns the calls that the script is for.
func (s *Script) String() string { return s.Method.String() + "(" + s.Args.String() + ")" }

// then returns a copy of s with a as its last answer.
func (s *Script) then(a answer) *Script {
	longer := *s
	if last := len(s.answers) - 1; last >= 0 && s.answers[last].isOpen() {
		a.steps, longer.answers = slices.Concat(s.answers[last].steps, a.steps), s.answers[:last]
	}
	longer.answers = append(slices.Clip(longer.answers), a)
	return &longer
}

func (s *Script) withStep(next step) *Script { return s.then(answer{steps: []step{next}}) }

func (s *Script) thenReply(results []any) *Script {
	longer := s.then(answer{})
	longer.answers[len(longer.answers)-1].reply = sharedReply(s.Method, results, journal.ByStub, &longer.Site)
	return longer
}

// Return adds an answer with these results.
func (s *Script) Return(results []any) (*Script, error) {
	converted, err := convertResults(s.Method, results)
	if custom := customs[s.Method]; err == nil && custom != nil {
		err = custom.Check(converted)
	}
	if err != nil {
		return nil, err
	}
	return s.thenReply(converted), nil
}

func convertResults(m *method.Method, results []any) ([]any, error) {
	if len(results) != len(m.Out) {
		return nil, fmt.Errorf("%s has %s, not %d; give one value for each result of %s",
			m, report.Count(len(m.Out), "result"), len(results), method.Signature(m.Type))
	}
	converted := make([]any, len(results))
	for i, result := range results {
		if reflect.TypeOf(result) == m.Out[i] || result == nil && m.Out[i].Kind() == reflect.Interface {
			converted[i] = result
			continue
		}
		v, err := match.Convert(result, m.Out[i])
		if err != nil {
			return nil, fmt.Errorf("result %d of %s: %w", i+1, m, err)
		}
		converted[i] = v.Interface()
	}
	return converted, nil
}

// Fail adds an answer with zero results and err. Where no result is an error, an iterator yields it.
func (s *Script) Fail(err error) (*Script, error) {
	m := s.Method
	if m.Error >= 0 {
		return s.thenReply(failing(m, m.Error, err)), nil
	}
	for i, t := range slices.Backward(m.Out) {
		if t.Implements(errorType) {
			results := zeros(m)
			results[i] = err
			return s.Return(results)
		}
	}
	switch {
	case m.Yields >= 0:
		return s.thenReply(yielding(m, err)), nil
	case m.IsIterator():
		return s.Do(reflect.MakeFunc(m.Type, func(in []reflect.Value) []reflect.Value {
			yieldError(in[0], err)
			return nil
		}).Interface())
	}
	return nil, fmt.Errorf("%s returns no error, being a %s; use Return or Panic", m, method.Signature(m.Type))
}

// Panic adds an answer that panics with value.
func (s *Script) Panic(value any) *Script { return s.then(answer{panics: true, panic: value}) }

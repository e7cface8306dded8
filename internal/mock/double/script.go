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

	answers []answer
}

// An answer returns, calls a func, or else panics.
type answer struct {
	reply reply
	do    reflect.Value
	panic any
}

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
	return &Script{Method: m, Args: matcher, Site: at}, nil
}

// String returns the calls that the script is for.
func (s *Script) String() string { return s.Method.String() + "(" + s.Args.String() + ")" }

func (s *Script) then(a answer) *Script {
	longer := *s
	longer.answers = append(slices.Clip(s.answers), a)
	return &longer
}

func (s *Script) thenReply(results []any) *Script {
	longer := s.then(answer{})
	longer.answers[len(s.answers)].reply = sharedReply(s.Method, results, journal.ByStub, &longer.Site)
	return longer
}

// Return adds an answer with these results.
func (s *Script) Return(results []any) (*Script, error) {
	converted, err := convertResults(s.Method, results)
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

// Fail adds an answer with zero results and err.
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
	return nil, fmt.Errorf("%s returns no error, being a %s; use Return or Panic", m, method.Signature(m.Type))
}

// Do adds an answer that calls fn.
func (s *Script) Do(fn any) (*Script, error) {
	v := reflect.ValueOf(fn)
	want := method.Signature(s.Method.Type)
	switch {
	case fn == nil || v.Kind() == reflect.Func && v.IsNil():
		return nil, fmt.Errorf("the func is nil; %s needs a %s", s.Method, want)
	case v.Kind() != reflect.Func || !v.Type().ConvertibleTo(s.Method.Type):
		return nil, fmt.Errorf("%s needs a %s, not a %s; give it the method's signature, without the receiver",
			s.Method, want, method.TypeName(v.Type()))
	}
	return s.then(answer{do: v}), nil
}

// Panic adds an answer that panics with value.
func (s *Script) Panic(value any) *Script { return s.then(answer{panic: value}) }

package double

import (
	"context"
	"io"
	"net/http"
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

var (
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
	readOrWrite = reflect.TypeFor[func([]byte) (int, error)]()
)

// A fallback is how one result of a default answer is found.
type fallback struct {
	source   source
	zero     any
	supplied bool // the container is asked first
}

type source uint8

const (
	zeroValue   source = iota
	callContext        // the call's own context, else the test's
	dependency         // the container's value or mock
	newStruct          // the container's value, else a new zero struct
	emptyMap
	written // the length of the argument
	product // what a provided constructor makes for a factory, else the zero value
)

// Supplied reports whether the default answer asks the container for a result of m that has type t.
func Supplied(m *method.Method, t reflect.Type) bool {
	source := sourceOf(m, t)
	return source == dependency || source == newStruct || m.Name == "" && (source == product || source == emptyMap)
}

func sourceOf(m *method.Method, t reflect.Type) source {
	switch {
	case t.Implements(errorType):
		return zeroValue
	case t == contextType:
		return callContext
	case method.Mockable(t):
		return dependency
	case t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct:
		return newStruct
	case t.Kind() == reflect.Map:
		return emptyMap
	case m.Name == "":
		return product
	}
	return zeroValue
}

func (p *methodInfo) prepareDefault() {
	// A loop that reads until the end must end.
	if p.Name == "Read" && p.Type == readOrWrite || p.Name == "Recv" && len(p.In) == 0 && p.Error >= 0 {
		p.fixed = sharedReply(p.Method, failing(p.Method, p.Error, io.EOF), journal.ByDefault, nil)
		return
	}
	varies := false
	for i, t := range p.Out {
		f := fallback{sourceOf(p.Method, t), reflect.Zero(t).Interface(), Supplied(p.Method, t)}
		if i == 0 && p.Name == "Write" && p.Type == readOrWrite {
			f.source = written
		}
		p.fallbacks = append(p.fallbacks, f)
		varies = varies || f.source != zeroValue
	}
	if !varies {
		p.fixed = sharedReply(p.Method, zeros(p.Method), journal.ByDefault, nil)
	}
}

func zeros(m *method.Method) []any {
	results := make([]any, len(m.Out))
	for i, t := range m.Out {
		results[i] = reflect.Zero(t).Interface()
	}
	return results
}

// failing returns zero results, with err as the ith.
func failing(m *method.Method, i int, err error) []any {
	results := zeros(m)
	results[i] = err
	return results
}

// defaultReply is chosen so that the code under test carries on.
func (c *pending) defaultReply() reply {
	p := c.method
	if p.fixed.shared != nil {
		return p.fixed
	}
	results := make([]any, len(p.Out))
	for i, f := range p.fallbacks {
		if f.supplied {
			v, err := c.group.Container.Result(c.Double, p.Method, i, c.args)
			if err != nil {
				return reply{results: failing(p.Method, p.Error, err)}
			}
			if results[i] = v; v != nil {
				continue
			}
		}
		results[i] = c.fallBack(f, p.Out[i])
	}
	return reply{results: results}
}

func (c *pending) fallBack(f fallback, t reflect.Type) any {
	switch f.source {
	case callContext:
		if i := c.method.Context; i >= 0 && c.args[i] != nil {
			return c.args[i]
		}
		return c.group.Container.Context()
	case newStruct:
		if t == reflect.TypeFor[*http.Response]() {
			// Callers may count on a body, and close it at once. This is also what fakes.HTTP answers.
			return &http.Response{Status: "200 OK", StatusCode: http.StatusOK, Header: http.Header{}, Body: http.NoBody}
		}
		return reflect.New(t.Elem()).Convert(t).Interface()
	case emptyMap:
		return reflect.MakeMap(t).Interface()
	case written:
		return len(c.args[0].([]byte))
	default:
		return f.zero
	}
}

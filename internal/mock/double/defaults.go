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

// A resultDefault is how one result of a default answer is found.
type resultDefault struct {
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
	source := sourceOfType(t)
	if source == zeroValue && m.Name == "" && !t.Implements(errorType) {
		return product
	}
	return source
}

func sourceOfType(t reflect.Type) source {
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
	}
	return zeroValue
}

func defaultFor(m *method.Method, t reflect.Type) resultDefault {
	return resultDefault{sourceOf(m, t), reflect.Zero(t).Interface(), Supplied(m, t)}
}

func (m *methodInfo) prepareDefault() {
	if m.custom != nil {
		m.fixed = sharedReply(m.Method, m.custom.Default, journal.ByDefault, nil)
		return
	}
	// A loop that reads until the end must end.
	if m.Name == "Read" && m.Type == readOrWrite || m.Name == "Recv" && len(m.In) == 0 && m.Error >= 0 {
		m.fixed = sharedReply(m.Method, failing(m.Method, m.Error, io.EOF), journal.ByDefault, nil)
		return
	}
	varies := false
	for i, t := range m.Out {
		f := defaultFor(m.Method, t)
		if i == 0 && m.Name == "Write" && m.Type == readOrWrite {
			f.source = written
		}
		m.defaults = append(m.defaults, f)
		varies = varies || f.source != zeroValue
	}
	if !varies {
		m.fixed = sharedReply(m.Method, zeros(m.Method), journal.ByDefault, nil)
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
	m := c.method
	if m.fixed.shared != nil {
		return m.fixed
	}
	results := make([]any, len(m.Out))
	for i, f := range m.defaults {
		var err error
		if results[i], err = c.defaultValue(f, m.Method, i); err != nil {
			return reply{results: failing(m.Method, m.Error, err)}
		}
	}
	return reply{results: results}
}

// defaultValue returns the ith result of a default answer of m. An error is a constructor's.
func (c *pending) defaultValue(f resultDefault, m *method.Method, i int) (any, error) {
	if f.supplied {
		if v, err := c.group.Container.Result(c.Double, m, i, c.args); v != nil || err != nil {
			return v, err
		}
	}
	return c.defaultOfSource(f, m.Out[i]), nil
}

func (c *pending) defaultOfSource(f resultDefault, t reflect.Type) any {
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

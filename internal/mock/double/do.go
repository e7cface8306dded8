package double

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A doFunc is the func of a Do.
type doFunc struct {
	fn reflect.Value
	// takes has, for each of the func's parameters, the position of the method's.
	takes []int
}

// Do adds an answer that calls fn, which takes some of the method's parameters, and has all its results or none.
func (s *Script) Do(fn any) (*Script, error) {
	m, v := s.Method, reflect.ValueOf(fn)
	want := method.Signature(m.Type)
	switch {
	case fn == nil || v.Kind() == reflect.Func && v.IsNil():
		return nil, fmt.Errorf("the func is nil; %s needs a %s", m, want)
	case v.Kind() != reflect.Func:
		return nil, fmt.Errorf("%s needs a %s, not a %s; for a fixed answer, use Return", m, want, method.TypeName(v.Type()))
	case v.Type().NumOut() > 0 && !slices.Equal(method.Results(v.Type()), m.Out):
		return nil, fmt.Errorf("%s needs a %s, not a %s; give it all the method's results, or none", m, want, method.TypeName(v.Type()))
	}
	takes, err := pair(method.Params(v.Type()), m.In)
	if err != nil {
		return nil, fmt.Errorf("%s is a %s, %w", m, want, err)
	}
	return s.then(answer{do: &doFunc{v, takes}}), nil
}

// pair finds the method's parameter for each of a func's. Those of one type go in order, so the func must take
// them all, or none of them.
func pair(taken, offered []reflect.Type) ([]int, error) {
	takes := make([]int, len(taken))
	for i, t := range taken {
		from, to := candidates(t, taken, offered), positions(taken, func(u reflect.Type) bool { return u == t })
		switch {
		case len(from) == 0:
			return nil, fmt.Errorf("which has no parameter of type %s; take only the method's parameters, without the receiver", show.Type(t))
		case len(from) != len(to):
			return nil, fmt.Errorf("with %d that fit the type %s where the func has %d; take all of those, in order, or none", len(from), show.Type(t), len(to))
		}
		takes[i] = from[slices.Index(to, i)]
	}
	return takes, nil
}

// candidates returns the positions of the parameters that a func's t can stand for: those of that very type, or
// else those that are assignable to it, or else the interfaces that may hold one, as Decode's any does.
func candidates(t reflect.Type, taken, offered []reflect.Type) (found []int) {
	for _, fits := range [...]func(reflect.Type) bool{
		func(u reflect.Type) bool { return u == t },
		func(u reflect.Type) bool { return !slices.Contains(taken, u) && u.AssignableTo(t) },
		func(u reflect.Type) bool {
			return !slices.Contains(taken, u) && u.Kind() == reflect.Interface && t.Implements(u)
		},
	} {
		if found = positions(offered, fits); len(found) > 0 {
			break
		}
	}
	return found
}

func positions(types []reflect.Type, fits func(reflect.Type) bool) (found []int) {
	for i, t := range types {
		if fits(t) {
			found = append(found, i)
		}
	}
	return found
}

// call returns the func's results, or why it cannot take the arguments.
func (d *doFunc) call(m *method.Method, args []any) ([]any, error) {
	offered := m.Values(args)
	in := make([]reflect.Value, len(d.takes))
	for i, from := range d.takes {
		switch t := d.fn.Type().In(i); {
		case offered[from].Type().AssignableTo(t): // for an interface, it is the value held
			in[i] = offered[from]
		case args[from] == nil && shape.Nilable(t.Kind()):
			in[i] = reflect.Zero(t)
		default:
			return nil, fmt.Errorf("Do's func takes the type %s, but argument %d is %s; take the type %s, as the method does", //nolint:staticcheck // it starts with a name
				show.Type(t), from+1, withType(args[from]), show.Type(m.In[from]))
		}
	}
	return callWith(d.fn, in), nil
}

// callWith calls fn with one value for each parameter, so with a slice for a variadic one.
func callWith(fn reflect.Value, in []reflect.Value) []any {
	call := fn.Call
	if fn.Type().IsVariadic() {
		call = fn.CallSlice
	}
	out := call(in)
	results := make([]any, len(out))
	for i, v := range out {
		results[i] = v.Interface()
	}
	return results
}

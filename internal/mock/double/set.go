package double

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An assignment is the step that stores values through pointer arguments.
type assignment []any

// Set adds a step that stores each value through the next pointer argument that can take it.
func (s *Script) Set(values []any) (*Script, error) {
	if len(values) == 0 {
		return nil, errors.New("it was given no value; give one for each pointer that the method fills")
	}
	m := s.Method
	for n, value := range values {
		mayTake := false
		for i := range m.In {
			t := m.Param(i)
			mayTake = mayTake || t.Kind() == reflect.Interface && t != contextType || t.Implements(reflect.TypeFor[scanner]()) ||
				t.Kind() == reflect.Pointer && storable(value, t.Elem()).IsValid()
		}
		if !mayTake {
			return nil, fmt.Errorf("value %d, %s, fits no pointer parameter of %s, which is a %s; give what a pointer should point to, or use Do",
				n+1, withType(value), m, method.Signature(m.Type))
		}
	}
	return s.withStep(assignment(slices.Clone(values))), nil
}

func (values assignment) take(c *pending, done *progress) error {
	for n, value := range values {
		for ; done.pointer < len(c.args) && !store(value, c.args[done.pointer]); done.pointer++ {
			continue
		}
		if done.pointer == len(c.args) {
			types := show.List(len(c.args), func(i int) string { return show.Type(reflect.TypeOf(c.args[i])) })
			return fmt.Errorf("Set's value %d, %s, fits no pointer that is left among the arguments (%s).\n"+ //nolint:staticcheck // it starts with a name
				"Give the values in the pointers' order. To give a later call other values, put Return between two Sets", n+1, withType(value), types)
		}
		done.pointer++
	}
	return nil
}

// store reports whether arg is a pointer or a scanner that can take value, and has.
func store(value, arg any) bool {
	p := reflect.ValueOf(arg)
	if _, isContext := arg.(context.Context); isContext || shape.IsNil(p) || shape.Of(p.Type()).Class == shape.Mock {
		return false
	}
	if p.Kind() != reflect.Pointer {
		return scan(value, arg)
	}
	// Given a pointer to an any that holds a pointer, decoders fill what that points to.
	if held := p.Elem(); value != nil && held.Kind() == reflect.Interface && held.Type().NumMethod() == 0 {
		if inner := held.Elem(); inner.Kind() == reflect.Pointer && inner.Elem().Kind() != reflect.Interface && store(value, held.Interface()) {
			return true
		}
	}
	v := storable(value, p.Type().Elem())
	if !v.IsValid() {
		// A Scan that refuses the value may have changed its receiver already, so it is given a copy.
		scratch := reflect.New(p.Type().Elem())
		if scratch.Elem().Set(p.Elem()); !scan(value, scratch.Interface()) {
			return false
		}
		v = scratch.Elem()
	}
	p.Elem().Set(v)
	return true
}

// storable returns value as a t, or a Value that is not valid. One pointer more or less makes no difference.
func storable(value any, t reflect.Type) reflect.Value {
	if v, err := match.Convert(value, t); err == nil {
		return v
	}
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && !v.IsNil() && v.Type().Elem().AssignableTo(t) {
		return v.Elem()
	}
	if t.Kind() == reflect.Pointer {
		if v, err := match.Convert(value, t.Elem()); err == nil {
			p := reflect.New(t.Elem())
			p.Elem().Set(v)
			return p
		}
	}
	return reflect.Value{}
}

// A scanner is a database/sql.Scanner, such as a *sql.NullString.
type scanner interface{ Scan(src any) error }

// scan reports whether dest is a scanner that has taken value.
func scan(value, dest any) bool {
	defer func() { _ = recover() }() // a Scan may assert the type that its driver gives
	if n, ok := value.(int); ok {
		value = int64(n) // as every driver gives it
	}
	s, ok := dest.(scanner)
	return ok && s.Scan(value) == nil
}

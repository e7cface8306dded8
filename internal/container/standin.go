package container

import (
	"reflect"
	"sync"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
)

// standIn makes the value of a node that fills a struct's fields: a stand-in, or the result of automock.Struct.
func (e evaluation) standIn(s *plan.Slot) ([]reflect.Value, *fault) {
	entry := s.Node.Entry
	v, f := e.fill(reflect.New(entry.Outs[0].Type).Elem(), s.Node.Params)
	if f != nil {
		return nil, f
	}
	if v.Elem().Kind() == reflect.Map {
		v.Elem().Set(reflect.MakeMap(v.Type().Elem()))
	}
	if entry.Kind == registry.StandIn {
		return []reflect.Value{v}, nil
	}
	return e.from.c.call(entry, []reflect.Value{reflect.ValueOf(registry.Filled{Pointer: v.Interface()})}, s)
}

// A wrapped is the identity of a value that the host makes around another.
type wrapped struct {
	mock  *plan.Mock
	offer registry.Offer
	node  *plan.Node
}

// wrapper returns the host's value around the slot's inner one. Slots that share the inner value share that too.
func (e evaluation) wrapper(s *plan.Slot) (reflect.Value, *fault) {
	c, inner := e.from.c, &s.Parts[0]
	v, f := e.of(inner)
	if f != nil {
		return v, f
	}
	key, wrap := wrapped{inner.Mock, inner.Offer, inner.Node}, sync.OnceValue(func() any { return c.host.Wrap(v.Interface()) })
	c.locked(func() {
		if c.wrappers == nil {
			c.wrappers = map[wrapped]func() any{}
		}
		if c.wrappers[key] == nil {
			c.wrappers[key] = wrap
		}
		wrap = c.wrappers[key]
	})
	return reflect.ValueOf(wrap()), nil
}

package graph

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// An evaluation turns planned slots into values. It holds the lock only for moments.
type evaluation struct {
	from  View
	setup *reg            // the Setup whose parameters these are
	args  []reflect.Value // of the factory that was called
}

// of returns a value that can be assigned to the slot.
func (e evaluation) of(s *slot) (reflect.Value, *problem) {
	if s.problem != nil {
		return reflect.Value{}, s.problem
	}
	g := e.from.graph
	v, p := e.unspied(s)
	if p == nil && s.mock != nil && s.how != byMock {
		v, p = g.spy(s, v)
	}
	if p == nil && (s.how == byStruct || s.how == byMembers || s.node != nil && s.node.fresh) {
		g.mu.Lock()
		s.value = new(v)
		g.mu.Unlock()
	}
	return v, p
}

func (e evaluation) unspied(s *slot) (reflect.Value, *problem) {
	g := e.from.graph
	switch s.how {
	case byValue:
		return s.offer.value, nil
	case byConstructor:
		results, p := g.construct(s, e.args)
		if p != nil {
			return reflect.Value{}, p
		}
		return s.offer.out.from(results), nil
	case byMock:
		return g.mockValue(s)
	case byBuiltIn:
		return reflect.ValueOf(g.host.BuiltIn(s.typ, e.from)), nil
	case byOwnType:
		return e.ownType(s)
	case byStruct:
		return e.structure(s)
	case byMembers:
		return e.collection(s)
	case byArgument:
		return e.args[s.argument], nil
	case byFilling:
		return *s.value, e.fill(s)
	case byNothing, byKept:
	}
	return reflect.Zero(s.typ), nil
}

func (g *Graph) mockValue(s *slot) (reflect.Value, *problem) {
	if s.mock.double != nil {
		return s.mock.value, nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if s.mock.bare != nil {
		return reflect.ValueOf(s.mock.bare), nil
	}
	return reflect.Value{}, unmockable(s)
}

// spy returns the slot's spy around v.
func (g *Graph) spy(s *slot, v reflect.Value) (reflect.Value, *problem) {
	m := s.mock
	if m.double == nil {
		return v, unmockable(s)
	}
	target := reflect.New(s.typ).Elem()
	if target.Set(v); target.IsNil() {
		return v, &problem{slot: s, describe: func() *report.Failure {
			return report.Failf("the real %s is nil, so there is nothing to spy on or stub", method.TypeName(s.typ)).
				Linef("It comes from %s. Register a value, or use automock.Mocked.", s.offer.given)
		}}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if m.spy == nil || s.node != nil && s.node.fresh {
		m.spy = new(reflect.ValueOf(m.double.Spy(target)))
	}
	return *m.spy, nil
}

func (e evaluation) structure(s *slot) (reflect.Value, *problem) {
	v := reflect.New(s.typ).Elem()
	fields := v
	if s.typ.Kind() == reflect.Pointer {
		v.Set(reflect.New(s.typ.Elem()))
		fields = v.Elem()
	}
	return v, e.setFields(fields, s.parts)
}

func (e evaluation) setFields(v reflect.Value, parts []slot) *problem {
	for i := range parts {
		part := &parts[i]
		if part.how == byKept || part.how == byNothing {
			continue
		}
		value, p := e.of(part)
		if p != nil {
			return p
		}
		if part.how != byFilling {
			fieldOf(v, part.index).Set(value)
		}
	}
	return nil
}

// fieldOf returns a field of an addressable struct, settable even if it is not exported.
func fieldOf(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	if f.CanSet() {
		return f
	}
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

func (e evaluation) collection(s *slot) (reflect.Value, *problem) {
	var v reflect.Value
	if s.typ.Kind() == reflect.Map {
		v = reflect.MakeMap(s.typ)
	} else {
		v = reflect.MakeSlice(s.typ, 0, len(s.parts))
	}
	for i := range s.parts {
		member := &s.parts[i]
		value, p := e.of(member)
		switch {
		case p != nil:
			return v, p
		case s.typ.Kind() == reflect.Map:
			v.SetMapIndex(reflect.ValueOf(member.name).Convert(s.typ.Key()), value)
		case member.typ != s.typ.Elem():
			v = reflect.AppendSlice(v, value) // dig's "flatten"
		default:
			v = reflect.Append(v, value)
		}
	}
	return v, nil
}

package container

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/adopt"
	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/mockid"
	"github.com/mockrig/mockrig/internal/value/shape"
)

// This file finds the ways in which a call could have gone past the mocks, so that its absence proves nothing.

// Unseen implements journal.Mocks.
func (v View) Unseen(called *method.Method) error {
	if f := v.c.unseen(called, v.scope); f != nil {
		return f
	}
	return nil
}

func (c *Container) unseen(called *method.Method, scope *registry.Scope) (f *report.Failure) {
	t, events, general := called.Owner, c.journal.Events(), false
	c.locked(func() {
		if f = c.explain.Unseen(called, scope); f != nil || scope != nil {
			return // a check with a scope is about its own slots alone
		}
		for _, s := range c.plan.PastTheSpy(called) {
			if f == nil && (s.Mock == nil || wasCalled(events, c.mocks[s.Mock.ID], called.Name)) {
				f = c.explain.PastTheSpy(called, s)
			}
		}
		// A type such as io.Writer or func() serves many ends. If a slot has its mock, that is what the test means.
		general = (t.PkgPath() == "" || site.IsStandard(t.PkgPath())) &&
			slices.ContainsFunc(c.plan.SlotsOf(t), func(s *plan.Slot) bool { return s.Role >= plan.Param && s.Mock != nil })
	})
	if f != nil || scope != nil || general {
		return f
	}
	if call, real := c.returnedReal(events, t); call != nil {
		return explain.ReturnedReal(called, call, real)
	}
	return nil
}

func wasCalled(events []journal.Event, m *mock, name string) bool {
	return slices.ContainsFunc(events, func(e journal.Event) bool {
		call, ok := e.(*journal.Call)
		return ok && call.Mock == m && call.Method.Name == name
	})
}

// returnedReal returns the first call that answered with a t which records nothing, and that value's own type.
func (c *Container) returnedReal(events []journal.Event, t reflect.Type) (*journal.Call, reflect.Type) {
	carries := map[*method.Method]bool{}
	for _, e := range events {
		call, ok := e.(*journal.Call)
		if !ok || call.Outcome() == nil || call.Outcome().By == journal.ByDefault {
			continue
		}
		if _, known := carries[call.Method]; !known {
			carries[call.Method] = slices.Contains(plan.Carried(call.Method), t)
		}
		for i := 0; carries[call.Method] && i < len(call.Outcome().Results); i++ {
			result := reflect.New(call.Method.Out[i]).Elem()
			if v := reflect.ValueOf(call.Outcome().Results[i]); v.IsValid() && v.Type().AssignableTo(result.Type()) {
				result.Set(v)
			}
			if real := c.realIn(result, t, 0); real != nil && !c.decorates(call, result, t) {
				return call, real
			}
		}
	}
	return nil, nil
}

// decorates reports whether a call's result is a t around the mock of t that the call was given, as middleware
// makes. As with a constructor that decorates, a check is then about what is innermost.
func (c *Container) decorates(call *journal.Call, result reflect.Value, t reflect.Type) bool {
	wrapper := reflect.Indirect(shape.Held(result))
	if result.Type() != t || wrapper.Kind() != reflect.Struct {
		return false
	}
	wrapper = shape.Addressable(wrapper)
	for i := range wrapper.NumField() {
		if wrapper.Type().Field(i).Type != t {
			continue
		}
		inner := shape.FieldOf(wrapper, i).Elem()
		if inner.IsValid() && c.records(inner) && slices.ContainsFunc(call.Args, func(arg any) bool {
			return reflect.TypeOf(arg) == inner.Type() && mockid.Same(reflect.ValueOf(arg), inner)
		}) {
			return true
		}
	}
	return false
}

// realIn returns the type of a value in v that is held as a t, and whose calls are not recorded.
func (c *Container) realIn(v reflect.Value, t reflect.Type, depth int) (real reflect.Type) {
	const deepest = 6 // which also ends a cycle
	look := func(part reflect.Value) {
		if real == nil {
			real = c.realIn(part, t, depth+1)
		}
	}
	switch kind := v.Kind(); {
	case depth > deepest || v.IsZero():
	case v.Type() == t:
		if v = reflect.ValueOf(v.Interface()); !c.records(v) {
			return v.Type()
		}
	case kind == reflect.Pointer:
		look(v.Elem())
	case kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map:
		for _, element := range v.Seq2() {
			look(element)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanInterface() {
				look(v.Field(i))
			}
		}
	}
	return real
}

// records reports whether v is one of the container's mocks or spies.
func (c *Container) records(v reflect.Value) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.ContainsFunc(c.mocks, func(m *mock) bool {
		if m.double == nil {
			return false
		}
		own := reflect.ValueOf(m.double.Value())
		if v.Kind() == reflect.Func { // all that reflect makes have one code pointer, and real ones have another
			return own.Kind() == reflect.Func && own.Pointer() == v.Pointer()
		}
		return mockid.Is(v.Type()) && own.Kind() == reflect.Pointer && (m.IsSpy() && own.Type() == v.Type() || mockid.Same(own, v))
	}) || slices.ContainsFunc(c.adopted.Mocks, func(m *adopt.Mock) bool { return m.Type == v.Type() && m.Mock() == v.Interface() })
}

// unsoundBans returns a failure for each expectation of Times(0) that a call could have gone past. One that was set
// through At is about its slot alone.
func (c *Container) unsoundBans() (failures []*report.Failure) {
	for _, ban := range c.group.Bans() {
		general := false
		c.locked(func() {
			general = slices.ContainsFunc(c.mocks, func(m *mock) bool {
				return m.double == ban.Double && (m.extra().askedByType ||
					slices.ContainsFunc(c.adopted.Mocks, func(a *adopt.Mock) bool { return a.Scope == nil && a.Behind(m.Mock) }))
			})
		})
		if !general {
			continue
		}
		if f := c.unseen(ban.Method, nil); f != nil {
			f.At, failures = ban.At, append(failures, f)
		}
	}
	return failures
}

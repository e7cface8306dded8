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
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// This file hands out mocks under their own types, such as *MockRepo: generated ones, and those that are adopted.

// Mock returns the container's mock of the type that maker, a func like NewMockRepo, makes.
func (v View) Mock(maker reflect.Value, at site.Site) (any, *report.Failure) {
	if maker.IsNil() || !double.MakesMock(maker.Type()) {
		return nil, explain.NotAMaker(maker)
	}
	by := v.by("Mock", at)
	if registered := adopt.Registered(maker); registered != nil {
		return v.c.generatedMock(registered, by, false)
	}
	m, f := v.c.adopt(maker, by)
	if f != nil {
		return nil, f
	}
	return v.c.handOver(m, by, false)
}

// mockType returns the mock for a slot of a mock's own type.
func (e evaluation) mockType(s *plan.Slot) (any, *report.Failure) {
	c, by := e.from.c, e.from.by("Get", e.from.c.at)
	if e.setup != nil {
		by = e.setup.Given
	}
	scope := by.Scope
	if scope == nil && s.Offer.Entry != nil {
		scope = s.Offer.Scope
	}
	var m *adopt.Mock
	if c.locked(func() { m = c.adopted.Of(s.Type, scope) }); m == nil {
		return c.generatedMock(generated.Making(s.Type), by, !s.Quiet)
	}
	if by.Scope != nil && !m.Scope.Equal(by.Scope) {
		var f *report.Failure
		if m, f = c.adopt(m.Maker, by); f != nil {
			return nil, f
		}
	}
	return c.handOver(m, by, !s.Quiet)
}

// generatedMock returns the container's mock of the maker's interface, as one of the maker's own type.
func (c *Container) generatedMock(maker *generated.Maker, by registry.Given, reach bool) (any, *report.Failure) {
	c.mu.Lock()
	defer c.mu.Unlock()
	m, f := c.theMock(maker.Interface, by)
	if m == nil {
		return maker.New(detached()), f
	}
	if c.plan.Hold(m.Mock, reach); reflect.TypeOf(m.double.Value()) == maker.Mock {
		return m.double.Value(), nil
	}
	// The container's instance is another package's mock, or one of a wider interface.
	for _, second := range c.adopted.Mocks {
		if second.Type == maker.Mock && second.Pinned == m.Mock {
			return second.Mock(), nil
		}
	}
	second := &adopt.Mock{Adopted: c.group.Adopt(maker.New(c.group.Controller())), Given: by, Type: maker.Mock, Pinned: m.Mock}
	second.StandBehind([]*double.Double{m.double})
	c.adopted.Mocks = append(c.adopted.Mocks, second)
	return second.Mock(), nil
}

// adopt returns the mock that maker makes for a scope, calling it if need be.
func (c *Container) adopt(maker reflect.Value, by registry.Given) (m *adopt.Mock, f *report.Failure) {
	if c.locked(func() { m = c.adopted.MadeBy(maker, by) }); m != nil {
		return m, nil
	}
	e, _ := registry.NewConstructor(registry.Mockgen, maker.Interface())
	e.Given = by
	out, fault := c.call(&e, []reflect.Value{reflect.ValueOf(c.group.Controller())}, nil)
	switch {
	case fault != nil:
		return nil, c.cannot("make a "+method.TypeName(e.Outs[0].Type), fault).Blame(by.Site)
	case out[0].IsNil():
		return nil, explain.NilMock(by)
	}
	c.locked(func() {
		if m = c.adopted.MadeBy(maker, by); m != nil {
			return // another goroutine was quicker
		}
		m = &adopt.Mock{Adopted: c.group.Adopt(out[0].Interface()), Given: by, Type: out[0].Type(), Maker: maker}
		if !adopt.IsPlain(maker) {
			m.WillExpectAll(by.Default)
		}
		c.adopted.Mocks = append(c.adopted.Mocks, m)
		c.plan.TypesChanged()
	})
	return m, nil
}

// handOver returns an adopted mock for the test to set expectations on.
func (c *Container) handOver(m *adopt.Mock, by registry.Given, reach bool) (_ any, f *report.Failure) {
	supplied := false
	c.locked(func() {
		m.HandTo(by, reach)
		f, supplied = c.explain.Misbound(m), by.Default && m.Supplied(&c.plan)
		for _, front := range m.Bound {
			if bare := c.mocks[front.ID].extra().bare; f == nil && bare != nil && bare != m.Mock() {
				f = explain.BareShared(by, front)
			}
		}
	})
	if supplied {
		return m.Maker.Call([]reflect.Value{reflect.ValueOf(detached())})[0].Interface(), nil
	}
	return m.Mock(), f
}

// Front implements double.Container.
func (c *Container) Front(of *double.Adopted, t reflect.Type) *double.Double {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.adopted.Mocks, func(m *adopt.Mock) bool { return m.Adopted == of })
	if i < 0 {
		return nil
	}
	m := c.adopted.Mocks[i]
	if len(m.Bound) == 0 && slices.Contains(m.Fits, t) {
		c.plan.MethodResult(t)
		c.settle()
	}
	for _, front := range append(slices.Clip(m.Bound), m.Pinned) {
		if front != nil && front.Err == nil && front.Type.Implements(t) {
			return c.mocks[front.ID].double
		}
	}
	return nil
}

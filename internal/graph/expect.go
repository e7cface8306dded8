package graph

import (
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Expect returns the controller and the receiver to record an expectation of m with.
func (v View) Expect(called *method.Method, at site.Site) (*gomock.Controller, any, *report.Failure) {
	g := v.graph
	g.mu.Lock()
	defer g.mu.Unlock()
	m, f := g.theMock(called.Owner, v.by("Expect", at))
	if m == nil {
		return detached(), new(int), f
	}
	if !m.expected {
		m.expected, g.foreseen = true, nil
	}
	return g.rig.Controller(), m.double.WillExpect(called.Name, at), nil
}

// detached returns a controller that nothing calls or checks: it takes the expectations that Defaults
// set on a type which the test supplies itself.
func detached() *gomock.Controller { return gomock.NewController(deaf{}) }

type deaf struct{}

func (deaf) Errorf(string, ...any) {}
func (deaf) Fatalf(string, ...any) {}

// Mock returns the container's mock of the type that newMock, a func like NewMockRepo, makes.
func (v View) Mock(newMock reflect.Value, at site.Site) (any, *report.Failure) {
	if newMock.IsNil() {
		return nil, report.Misusef("automock.Mock: the func is nil; pass a mock's constructor, such as NewMockRepo")
	}
	if !double.MakesMock(newMock.Type()) {
		return nil, report.Misusef("automock.Mock: %s is not a gomock mock", method.TypeName(newMock.Type().Out(0))).
			Linef("Pass a constructor that automock or mockgen generated, such as NewMockRepo. Give other doubles to automock.Use.")
	}
	by := v.by("Mock", at)
	if maker := generated.Making(newMock.Type().Out(0)); maker != nil && isPlainMaker(newMock, maker.Mock) {
		return v.graph.generatedMock(maker, by, false)
	}
	f, failure := v.graph.foreignFrom(newMock, by)
	if failure != nil {
		return nil, failure
	}
	return v.graph.handOver(f, by, false)
}

// ownType returns the mock for a slot of a mock's own type, such as *MockRepo.
func (e evaluation) ownType(s *slot) (reflect.Value, *problem) {
	g, by := e.from.graph, e.from.by("Get", e.from.graph.at)
	if e.setup != nil {
		by = e.setup.given
	}
	var value any
	var failure *report.Failure
	if f := g.foreignFor(s, by.scope); f != nil {
		if !f.scope.equal(by.scope) && by.scope != nil {
			f, failure = g.foreignFrom(f.maker, by)
		}
		if failure == nil {
			value, failure = g.handOver(f, by, !s.quiet)
		}
	} else {
		value, failure = g.generatedMock(generated.Making(s.typ), by, !s.quiet)
	}
	if failure != nil {
		return reflect.Value{}, &problem{slot: s, whole: failure}
	}
	return reflect.ValueOf(value), nil
}

// generatedMock returns the container's mock of the maker's interface, as one of the maker's own type.
func (g *Graph) generatedMock(maker *generated.Maker, by given, reach bool) (any, *report.Failure) {
	m, failure := g.hold(maker.Interface, by, reach)
	switch {
	case failure != nil:
		return nil, failure
	case m == nil:
		return maker.New(detached()), nil
	case reflect.TypeOf(m.double.Value()) == maker.Mock:
		return m.double.Value(), nil
	}
	// The container's shell is another package's mock, or one of a wider interface.
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, f := range g.foreigns {
		if f.typ == maker.Mock && f.pinned == m {
			return f.Mock(), nil
		}
	}
	f := &foreign{Adopted: g.rig.Adopt(maker.New(g.rig.Controller())), given: by, typ: maker.Mock, pinned: m}
	f.StandBehind([]*double.Double{m.double})
	g.foreigns = append(g.foreigns, f)
	return f.Mock(), nil
}

func (g *Graph) hold(t reflect.Type, by given, reach bool) (*mock, *report.Failure) {
	g.mu.Lock()
	defer g.mu.Unlock()
	m, f := g.theMock(t, by)
	if m != nil && (!m.held || reach && !m.reached) {
		m.held, m.reached, g.foreseen = true, m.reached || reach, nil
	}
	return m, f
}

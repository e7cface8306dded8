package container

import (
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A mock is what was made for one mock or spy of the plan.
type mock struct {
	*plan.Mock
	c      *Container
	double *double.Double // nil if none can be made
	more   *mockExtra

	room double.Double
}

// A mockExtra is what few mocks need.
type mockExtra struct {
	spy         any  // made around a real value that serves every slot
	bare        any  // the adopted mock that its slots were given, for want of a double
	askedByType bool // the test has asked for it with no At
}

// extra needs the lock.
func (m *mock) extra() *mockExtra {
	if m.more == nil {
		m.more = new(mockExtra)
	}
	return m.more
}

// Slot implements journal.Mock.
func (m *mock) Slot() (name string) {
	m.c.locked(func() { name = m.c.plan.NameOf(m.Mock) })
	return name
}

// SlotName returns the name of the mock's first slot, even if it has no sibling, or "" if that has no name.
func (m *mock) SlotName() (name string) {
	m.c.locked(func() {
		if len(m.Slots) > 0 {
			name = m.Slots[0].OwnName()
		}
	})
	return name
}

// settle makes the mocks that were planned since it last ran, and gives those that changed their rules.
func (c *Container) settle() {
	changed, grown := c.plan.Changes()
	if !grown {
		return
	}
	if c.mocks == nil {
		c.mocks = make([]*mock, 0, len(c.plan.Mocks))
	}
	made := make([]mock, len(c.plan.Mocks)-len(c.mocks))
	for i := range made {
		c.mocks = append(c.mocks, c.make(&made[i], c.plan.Mocks[len(c.mocks)]))
	}
	for i := 0; len(c.registry.Rules) > 0 && i < len(changed); i++ {
		c.setRules(c.mocks[changed[i].ID])
	}
	c.adopted.Bind(&c.plan, (*types)(c).DoubleOf)
}

func (c *Container) make(m *mock, planned *plan.Mock) *mock {
	m.Mock, m.c = planned, c
	m.double, m.Err = c.group.NewIn(&m.room, m.Type, m)
	return m
}

func (c *Container) setRules(m *mock) {
	all := c.plan.RulesFor(m.Mock)
	if len(all) == 0 || m.double == nil {
		return
	}
	var rules double.Rules
	for _, r := range all {
		rules = c.with(rules, r)
	}
	m.double.SetRules(rules)
}

// with returns rules with r as the latest.
func (c *Container) with(rules double.Rules, r *registry.Rule) double.Rules {
	switch {
	case r.Kind == registry.Strict:
		rules.Strict = true
	case r.Kind == registry.Stub && r.Default:
		rules.Defaults = append(rules.Defaults, c.stubs[r.Seq])
	case r.Kind == registry.Stub:
		rules.Stubs = append(rules.Stubs, c.stubs[r.Seq])
	}
	return rules
}

// theMock returns the one mock or spy of t that the test can mean. It is nil, with no failure, if Defaults ask
// for a type that is real. The lock must be held.
func (c *Container) theMock(t reflect.Type, by registry.Given) (*mock, *report.Failure) {
	m, problem := c.plan.TheMock(t, by)
	if c.settle(); m != nil && m.Err != nil {
		problem = &plan.Problem{Kind: plan.NoMock, Mocks: []*plan.Mock{m}}
	}
	if m == nil || problem != nil {
		return nil, c.explain.Problem("automock."+by.Verb, problem)
	}
	if by.Scope == nil && !by.Default {
		c.mocks[m.ID].extra().askedByType = true
	}
	return c.mocks[m.ID], nil
}

// Expect returns the controller and the receiver to record an expectation of a method with.
func (v View) Expect(called *method.Method, at site.Site) (*gomock.Controller, any, *report.Failure) {
	c := v.c
	c.mu.Lock()
	defer c.mu.Unlock()
	m, f := c.theMock(called.Owner, v.by("Expect", at))
	if m == nil {
		return detached(), new(int), f
	}
	c.plan.Expect(m.Mock)
	return c.group.Controller(), m.double.WillExpect(called.Name, at), nil
}

// detached returns a controller that nothing calls or checks: it takes the expectations that Defaults
// set on a type which the test supplies itself.
func detached() *gomock.Controller { return gomock.NewController(deaf{}) }

type deaf struct{}

func (deaf) Errorf(string, ...any) {}
func (deaf) Fatalf(string, ...any) {}

package graph

import (
	"reflect"
	"slices"
	"strconv"

	"github.com/mockrig/mockrig/internal/mock/double"
)

// A mock is one mock or spy in a plan.
type mock struct {
	graph  *Graph
	typ    reflect.Type
	serves []reflect.Type // narrower interfaces that it was handed out as
	slots  []*slot        // that got it, less those the test asked for
	target spyTarget      // zero for a mock
	// own is set if the mock is a slot's own, and so goes by the slot's name.
	own     bool
	reached bool
	changed bool
	// early is set if the test asked for the mock before any slot did. The first slot in askedAt is given it.
	early   bool
	askedAt *scope
	// held is set if the test has the mock in its hands, and expected if it may have expectations.
	held, expected bool

	double *double.Double
	value  reflect.Value // the double's
	// bare is a mock of the user's, for when no double can be made; why says why none can.
	bare any
	why  error
	spy  *reflect.Value // made around a real value that serves every slot

	room [1]*slot
}

// A spyTarget is the identity of a real value.
type spyTarget struct {
	isSet bool
	offer offer // zero for a built-in
	node  *node
}

// supplied reports whether the test itself, and not its defaults, chose the real value.
func (t spyTarget) supplied() bool { return t.offer.reg != nil && !t.offer.isDefault }

// A mockKey is the identity of a mock that some slots share, but not all of the type.
type mockKey struct {
	typ     reflect.Type
	target  spyTarget
	members *reg
	name    string
	scopes  string
}

func (m *mock) standsFor(t reflect.Type) bool { return m.typ == t || slices.Contains(m.serves, t) }

// in reports whether some of the mock's slots are in the scope, and whether all are.
func (m *mock) in(c *scope) (some, all bool) {
	if c == nil {
		return true, true
	}
	if len(m.slots) == 0 {
		same := m.early && m.askedAt.equal(c)
		return same, same
	}
	all = true
	for _, s := range m.slots {
		slotSome, slotAll := c.behind(s)
		some, all = some || slotSome, all && slotAll
	}
	return some, all
}

func (m *mock) touches(c *scope) bool {
	some, _ := m.in(c)
	return some
}

// mocksAt returns the mocks and spies that stand in for t in any of the scope's slots.
func (p *plan) mocksAt(t reflect.Type, c *scope) (mocks []*mock) {
	e := p.entries.get(t)
	switch {
	case e == nil:
		return nil
	case c == nil:
		return slices.Clip(e.mocks)
	}
	for _, m := range e.mocks {
		if m.touches(c) {
			mocks = append(mocks, m)
		}
	}
	return mocks
}

// planMock gives the slot a mock of t, which is the slot's type or a wider one.
func (p *plan) planMock(s *slot, t reflect.Type) {
	s.how = byMock
	p.give(s, t, spyTarget{})
}

// spyOn puts a spy around the slot's real value, if a rule asks for one.
func (p *plan) spyOn(s *slot) {
	target := spyTarget{isSet: true, offer: s.offer, node: s.node}
	for _, r := range p.rulesOf.get(s.typ) {
		// Only Spy itself may wrap the subject: a stub on it would leave nothing under test.
		implied := s.role != subjectRole && (s.offer.reg == nil || s.offer.reg != p.subject) && (!r.isDefault || !target.supplied())
		if some, _ := r.scope.behind(s); some && (r.kind == spyRule || implied) {
			p.give(s, s.typ, target)
			return
		}
	}
}

func (p *plan) give(s *slot, t reflect.Type, target spyTarget) {
	var m *mock
	if s.byTest() {
		if m = p.mockForTest(s, t, target); m == nil {
			return
		}
	} else {
		m = p.mockForSlot(s, t, target)
		m.slots = append(m.slots, s)
	}
	if !m.standsFor(s.typ) {
		m.serves = append(m.serves, s.typ)
		e := p.entryOf(s.typ)
		e.mocks = append(e.mocks, m)
	}
	s.mock, m.reached = m, m.reached || !s.quiet
	p.touch(m)
}

// mockForTest returns the one mock that the test can mean, which may be one that no slot has yet.
func (p *plan) mockForTest(s *slot, t reflect.Type, target spyTarget) *mock {
	from := s.root().asked
	mocks := p.mocksAt(s.typ, from)
	if len(mocks) == 0 {
		mocks = p.mocksAt(t, from)
	}
	mocks = slices.DeleteFunc(slices.Clone(mocks), func(m *mock) bool { return m.target != target })
	switch len(mocks) {
	case 0:
		m := p.newMock(t, target)
		m.early, m.askedAt, p.askedEarly = true, from, true
		return m
	case 1:
		return mocks[0]
	}
	p.several(s, mocks)
	return nil
}

func (p *plan) mockForSlot(s *slot, t reflect.Type, target spyTarget) *mock {
	key := mockKey{typ: t, target: target, name: s.digName(), scopes: p.scopesOf(s)}
	if s.role == memberRole {
		key.members, key.name = s.parent.offer.reg, s.name
	}
	e := p.entryOf(t)
	shared := key == mockKey{typ: t}
	alone := key.name == "" && (s.hasTwin() || key.scopes != "")
	m := e.shared
	if !shared {
		m = p.keyed[key]
	}
	if early := p.unclaimed(s, e, t, target); early != nil && (m == nil || alone || early.askedAt != nil) {
		m, alone = early, alone || key.name == "" && early.askedAt != nil
		m.target = target // a constructor that is called anew has a node for each slot
	} else if m == nil || alone {
		m = p.newMock(t, target)
	}
	switch m.own = alone || key.name != ""; {
	case alone:
	case shared:
		e.shared = m
	case p.keyed == nil:
		p.keyed = map[mockKey]*mock{key: m}
	default:
		p.keyed[key] = m
	}
	return m
}

// unclaimed returns a mock that the test asked for early, and that is waiting for this slot.
func (p *plan) unclaimed(s *slot, e *entry, t reflect.Type, target spyTarget) (found *mock) {
	if !p.askedEarly {
		return nil
	}
	for _, m := range e.mocks {
		if !m.early || len(m.slots) > 0 || m.typ != t || m.target.isSet != target.isSet || m.target.offer != target.offer {
			continue
		}
		if some, _ := m.askedAt.behind(s); some && (found == nil || m.askedAt != nil) {
			found = m
		}
	}
	return found
}

// scopesOf spells out which uses of At name the slot, or the slot of its decorator.
func (p *plan) scopesOf(s *slot) string {
	var list []byte
	for i, at := range p.scopes {
		for named := s; named != nil; named = named.decorated() {
			if at.scope.has(named) {
				list = append(strconv.AppendInt(list, int64(i), 10), ' ')
				break
			}
		}
	}
	return string(list)
}

func (p *plan) newMock(t reflect.Type, target spyTarget) *mock {
	m := takeFrom(&p.spareMocks)
	m.graph, m.typ, m.target, m.slots = p.graph, t, target, m.room[:0]
	e := p.entryOf(t)
	if p.mocks == nil {
		p.mocks, p.changed = make([]*mock, 0, batch), make([]*mock, 0, batch)
	}
	e.mocks, p.mocks = append(e.mocks, m), append(p.mocks, m)
	return m
}

func (p *plan) touch(m *mock) {
	if !m.changed {
		m.changed, p.changed = true, append(p.changed, m)
	}
}

// touchInnermost has the rules looked at again for what lies behind a decorator that s was given.
func (p *plan) touchInnermost(s *slot) {
	for _, inner := range s.node.takes {
		switch {
		case inner.typ != s.typ:
		case inner.mock != nil:
			p.touch(inner.mock)
		case inner.node != nil:
			p.touchInnermost(inner)
		}
	}
}

// Slot implements journal.Mock.
func (m *mock) Slot() string {
	m.graph.mu.Lock()
	defer m.graph.mu.Unlock()
	if !m.own || len(m.graph.entries.get(m.typ).mocks) < 2 {
		return ""
	}
	return m.nameAmong(m.graph.entries.get(m.typ).mocks)
}

// nameAmong returns a name for At that tells the mock from its siblings, if any does.
func (m *mock) nameAmong(siblings []*mock) string {
	if len(m.slots) == 0 {
		return ""
	}
	name := m.slots[0].shortName()
	for _, other := range siblings {
		if other != m && slices.ContainsFunc(other.slots, func(s *slot) bool { return s.shortName() == name }) {
			return m.slots[0].fullName()
		}
	}
	return name
}

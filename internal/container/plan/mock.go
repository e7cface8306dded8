package plan

import (
	"reflect"
	"slices"
	"strconv"

	"github.com/mockrig/mockrig/internal/container/registry"
)

// A Mock is one mock or spy in a plan.
type Mock struct {
	ID    int // its place among the plan's mocks
	Type  reflect.Type
	Slots []*Slot // that got it, less those the test asked for
	// Err is set by whoever finds that it cannot be made, and Expected by whoever gives it gomock expectations.
	Err      error
	Expected bool
	// Reached is set if the code under test has it, or the test took it from Get.
	Reached bool

	own     bool // it is a slot's own, and so goes by the slot's name
	held    bool // the test has it in its hands
	changed bool
	extra   *mockExtra

	room [1]*Slot
}

// A mockExtra is what few mocks need.
type mockExtra struct {
	serves []reflect.Type
	spied  realValue
	// early is set if the test asked for the mock before any slot did. The first slot in askedAt is given it.
	early   bool
	askedAt *registry.Scope
	aliases []*registry.Scope // other names that the test has used for the slots in askedAt
}

var noExtra mockExtra

// has returns m's extra to be read, and more to be changed.
func (m *Mock) has() *mockExtra {
	if m.extra == nil {
		return &noExtra
	}
	return m.extra
}

func (m *Mock) more() *mockExtra {
	if m.extra == nil {
		m.extra = new(mockExtra)
	}
	return m.extra
}

// Serves returns the narrower interfaces that m was handed out as.
func (m *Mock) Serves() []reflect.Type { return m.has().serves }

// A realValue is the identity of what a spy stands in front of.
type realValue struct {
	isSet bool
	offer registry.Offer // zero for a built-in
	node  *Node
}

func (v realValue) supplied() bool { return v.offer.Entry != nil && !v.offer.Default }

// A mockKey is the identity of a mock that some slots share, but not all of the type.
type mockKey struct {
	typ     reflect.Type
	real    realValue
	members *registry.Entry
	name    string
	scopes  string
}

// IsSpy reports whether a real value stands behind m.
func (m *Mock) IsSpy() bool { return m.has().spied.isSet }

// Supplied reports whether m spies on a value that the test itself chose, which its defaults must leave alone.
func (m *Mock) Supplied() bool { return m.has().spied.supplied() }

// StandsFor reports whether m was handed out as a t.
func (m *Mock) StandsFor(t reflect.Type) bool {
	return m.Type == t || slices.Contains(m.has().serves, t)
}

// in reports whether some of the mock's slots are in the scope, and whether all are.
func (m *Mock) in(c *registry.Scope) (some, all bool) {
	if c == nil || len(m.Slots) == 0 {
		same := c == nil || m.has().askedAt.Equal(c) || slices.ContainsFunc(m.has().aliases, c.Equal)
		return same, same
	}
	return allBehind(m.Slots, c)
}

// Touches reports whether some of the mock's slots are in the scope.
func (m *Mock) Touches(c *registry.Scope) bool {
	some, _ := m.in(c)
	return some
}

// Obeys reports whether the rule applies to m.
func (m *Mock) Obeys(r *registry.Rule) bool {
	return (r.Type == nil || m.StandsFor(r.Type) && (!r.Default || !m.Supplied())) && m.Touches(r.Scope)
}

// RulesFor returns the rules that m obeys, oldest first.
func (p *Plan) RulesFor(m *Mock) []*registry.Rule {
	own, general := p.RulesOf(m.Type), p.RulesOf(nil)
	if len(general)+len(m.has().serves) == 0 {
		if own == nil {
			return nil
		}
		return only(own, m.Obeys)
	}
	rules := slices.Concat(own, general)
	for _, t := range m.has().serves {
		rules = append(rules, p.RulesOf(t)...)
	}
	slices.SortFunc(rules, func(a, b *registry.Rule) int { return a.Seq - b.Seq })
	return slices.DeleteFunc(rules, func(r *registry.Rule) bool { return !m.Obeys(r) })
}

// only returns the elements that keep holds for, and leaves the list as it is.
func only[T any](list []*T, keep func(*T) bool) []*T {
	for _, e := range list {
		if !keep(e) {
			return slices.DeleteFunc(slices.Clone(list), func(e *T) bool { return !keep(e) })
		}
	}
	return slices.Clip(list)
}

// MocksAt returns the mocks and spies that stand for t in any of the scope's slots; with a nil t, for any type.
func (p *Plan) MocksAt(t reflect.Type, c *registry.Scope) []*Mock {
	var mocks []*Mock
	if t == nil {
		mocks = p.Mocks
	} else if state := p.types.Find(t); state != nil {
		mocks = state.mocks()
	}
	return only(mocks, func(m *Mock) bool { return m.Touches(c) })
}

// planMock gives the slot a mock of t, which is the slot's type or a wider one.
func (p *Plan) planMock(s *Slot, t reflect.Type) {
	s.Source = MockValue
	p.give(s, t, realValue{})
}

// spyOn puts a spy around the slot's real value, if a rule asks for one.
func (p *Plan) spyOn(s *Slot) {
	real := realValue{isSet: true, offer: s.Offer, node: s.Node}
	for _, r := range p.RulesOf(s.Type) {
		// Only Spy itself may wrap the subject: a stub on it would leave nothing under test.
		implied := !p.isSubject(s) && (!r.Default || !real.supplied())
		if s.Touches(r.Scope) && (r.Kind == registry.Spy || implied) {
			p.give(s, s.Type, real)
			return
		}
	}
}

func (p *Plan) isSubject(s *Slot) bool { return s.Offer.Entry != nil && s.Offer.Entry == p.Subject }

func (p *Plan) give(s *Slot, t reflect.Type, real realValue) {
	var m *Mock
	if !s.ByTest() {
		m = p.mockForSlot(s, t, real)
		m.Slots = append(m.Slots, s)
	} else if m = p.mockForTest(s, t, real); m == nil {
		return
	}
	if !m.StandsFor(s.Type) {
		extra := m.more()
		extra.serves = append(extra.serves, s.Type)
		p.typeOf(s.Type).add(m)
	}
	s.Mock, m.Reached = m, m.Reached || !s.Quiet
	p.touch(m)
}

// mockForTest returns the one mock that the test can mean, which may be one that no slot has yet.
func (p *Plan) mockForTest(s *Slot, t reflect.Type, real realValue) *Mock {
	from := s.Root().asked
	mocks := p.MocksAt(s.Type, from)
	if len(mocks) == 0 {
		mocks = p.MocksAt(t, from)
	}
	switch mocks = only(mocks, func(m *Mock) bool { return m.has().spied == real }); len(mocks) {
	case 0:
		if m := p.askedByAnotherName(t, real, from); m != nil {
			extra := m.more()
			extra.aliases = append(extra.aliases, from)
			return m
		}
		m := p.newMock(t, real)
		p.typeOf(t).add(m)
		m.more().early, m.more().askedAt, p.early = true, from, true
		return m
	case 1:
		return mocks[0]
	}
	s.Problem = &Problem{Kind: SeveralMocks, Slot: s, Type: s.Type, Mocks: mocks}
	return nil
}

// askedByAnotherName returns the mock that the test asked for early, if that was for the very slots that the scope
// is going to stand for.
func (p *Plan) askedByAnotherName(t reflect.Type, real realValue, c *registry.Scope) *Mock {
	for _, m := range p.MocksAt(t, nil) {
		if !m.has().early || len(m.Slots) > 0 || m.has().spied != real {
			continue
		}
		trial := p.blank()
		trial.PlanEverything(nil)
		if named := trial.MocksAt(t, c); len(named) == 1 && slices.Equal(named, trial.MocksAt(t, m.has().askedAt)) {
			return m
		}
	}
	return nil
}

// mockForSlot returns the mock that the slot shares with its like, or else one of its own.
func (p *Plan) mockForSlot(s *Slot, t reflect.Type, real realValue) *Mock {
	state := p.typeOf(t)
	// Most slots are the first of their type.
	if state.mocks() == nil && !real.isSet && p.nothingSetsApart(s) {
		state.shared[0] = p.newMock(t, real)
		return state.shared[0]
	}
	key := mockKey{typ: t, real: real, name: s.DigName(), scopes: p.scopesOf(s)}
	if s.Role == Member {
		key.members, key.name = s.Parent.Offer.Entry, s.Name
	}
	plain := !real.isSet && key.members == nil && key.name == "" && key.scopes == ""
	alone := key.name == "" && (s.hasTwin() || key.scopes != "")
	m := state.shared[0]
	if !plain {
		m = p.keyed[key]
	}
	if waiting := p.unclaimed(s, state.mocks(), t, real); waiting != nil && (m == nil || alone || waiting.has().askedAt != nil) {
		m, alone = waiting, alone || key.name == "" && waiting.has().askedAt != nil
		m.more().spied = real // a constructor that is called anew has a node for each slot
	} else if m == nil || alone {
		m = p.newMock(t, real)
		state.add(m)
	}
	switch m.own = alone || key.name != ""; {
	case alone:
	case plain:
		state.shared[0] = m
	case p.keyed == nil:
		p.keyed = map[mockKey]*Mock{key: m}
	default:
		p.keyed[key] = m
	}
	return m
}

func (p *Plan) nothingSetsApart(s *Slot) bool {
	return s.Role != Member && s.DigName() == "" && len(p.Scopes) == 0 && !s.hasTwin()
}

// unclaimed returns the one of the mocks that the test asked for early, and that is waiting for this slot.
func (p *Plan) unclaimed(s *Slot, mocks []*Mock, t reflect.Type, real realValue) (found *Mock) {
	for i := 0; p.early && i < len(mocks); i++ {
		m := mocks[i]
		waiting := m.has().early && len(m.Slots) == 0 && m.Type == t && m.IsSpy() == real.isSet && m.has().spied.offer == real.offer
		if waiting && s.Touches(m.has().askedAt) && (found == nil || m.has().askedAt != nil) {
			found = m
		}
	}
	return found
}

// scopesOf spells out which uses of At name the slot, or the slot of its decorator.
func (p *Plan) scopesOf(s *Slot) string {
	var list []byte
	for i, at := range p.Scopes {
		for named := s; named != nil; named = named.outer() {
			if named.In(at.Scope) {
				list = append(strconv.AppendInt(list, int64(i), 10), ' ')
				break
			}
		}
	}
	return string(list)
}

func (p *Plan) newMock(t reflect.Type, real realValue) *Mock {
	if p.Mocks == nil {
		lists := make([]*Mock, 2*p.waiting)
		p.Mocks, p.changed = lists[:0:p.waiting], lists[p.waiting:p.waiting]
	}
	if len(p.spareMocks) == 0 {
		p.spareMocks = make([]Mock, max(p.waiting, 1))
	}
	m := &p.spareMocks[0]
	p.spareMocks = p.spareMocks[1:]
	m.ID, m.Type, m.Slots = len(p.Mocks), t, m.room[:0]
	if real.isSet {
		m.more().spied = real
	}
	p.Mocks = append(p.Mocks, m)
	return m
}

func (p *Plan) touch(m *Mock) {
	if !m.changed {
		m.changed, p.changed = true, append(p.changed, m)
	}
}

// touchBehind notes that the mocks behind the decorator that s was given have one more way in.
func (p *Plan) touchBehind(s *Slot) {
	for _, inner := range s.Node.takes {
		switch {
		case inner.Type != s.Type:
		case inner.Mock != nil:
			p.touch(inner.Mock)
		case inner.Node != nil:
			p.touchBehind(inner)
		}
	}
}

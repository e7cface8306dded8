package graph

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A plan is what was chosen for each slot. Planning calls none of the user's code, so it is done under
// the container's lock, and a plan can be made only to see what would happen.
type plan struct {
	*registry
	graph *Graph
	// verifying switches off mocks, built-ins and zero values.
	verifying bool
	// askedEarly is set once the test has asked for a mock that no slot had.
	askedEarly bool

	states   []regState // by the registration's seq
	entries  typeMap[*entry]
	roots    []*slot
	kept     []*slot // by Fill; they make nothing reachable
	mocks    []*mock
	keyed    map[mockKey]*mock
	products map[productKey]*slot
	changed  []*mock // since they were last given their doubles and rules
	problems []*problem

	spareEntries []entry
	spareMocks   []mock
}

type regState struct {
	node     *node // for a constructor that is called once
	planning bool
	used     bool
	running  int // calls under way
}

// An entry is what is known of one type.
type entry struct {
	slots  *slot   // the latest, which links to the rest
	mocks  []*mock // all that stand in for the type
	shared *mock
	// asked and result are the slots that serve every Get, and every default answer.
	asked, result *slot
	reached       bool

	room [1]*mock
}

func (p *plan) stateOf(r *reg) *regState {
	if r.seq >= len(p.states) {
		p.states = append(p.states, make([]regState, len(p.regs)-len(p.states))...)
	}
	return &p.states[r.seq]
}

func (p *plan) entryOf(t reflect.Type) *entry {
	if e := p.entries.get(t); e != nil {
		return e
	}
	if p.entries.keys == nil {
		p.entries.keys, p.entries.values = make([]reflect.Type, 0, batch), make([]*entry, 0, batch)
	}
	e := takeFrom(&p.spareEntries)
	e.mocks = e.room[:0]
	p.entries.add(t, e)
	return e
}

// batch is how many entries or mocks are made at once: enough for most tests.
const batch = 12

func takeFrom[T any](spare *[]T) *T {
	if len(*spare) == 0 {
		*spare = make([]T, batch)
	}
	first := &(*spare)[0]
	*spare = (*spare)[1:]
	return first
}

// slotsOf returns the slots of a type, oldest first.
func (p *plan) slotsOf(t reflect.Type) (slots []*slot) {
	if e := p.entries.get(t); e != nil {
		for s := e.slots; s != nil; s = s.next {
			slots = append(slots, s)
		}
	}
	slices.Reverse(slots)
	return slots
}

// eachSlot visits every slot once, in the order of the wiring.
func (p *plan) eachSlot(visit func(*slot)) {
	var walk func(*slot)
	walk = func(s *slot) {
		visit(s)
		for i := range s.below() {
			walk(&s.below()[i])
		}
	}
	for _, root := range p.roots {
		walk(root)
	}
}

// below returns the slots that were planned for s's sake.
func (s *slot) below() []slot {
	if s.node != nil && s.node.first == s {
		return s.node.params
	}
	return s.parts
}

func (p *plan) planRoot(s *slot) *slot {
	p.roots = append(p.roots, s)
	p.planSlot(s)
	return s
}

// planSlot chooses for s by the first rule that fits.
func (p *plan) planSlot(s *slot) {
	if n := s.consumer; n != nil && n.factory != nil && (p.takeArgument(s) || s.decorated() != nil && p.planProduct(s, n.factory.params)) {
		return
	}
	switch c := p.choose(s); {
	case c.rivals != nil:
		p.ambiguous(s, c.rivals)
	case c.reg != nil:
		p.accept(s, c.offer)
	case p.verifying:
		p.verifyUnregistered(s, c.passedOver)
	default:
		p.planUnregistered(s)
	}
	p.note(s)
}

// note records a slot that has been planned.
func (p *plan) note(s *slot) {
	if s.how == byNothing && s.role == resultRole {
		return // the container had no part in it
	}
	e := p.entryOf(s.typ)
	s.next, e.slots = e.slots, s
	e.reached = e.reached || !s.quiet
	if s.consumer != nil && method.Mockable(s.typ) {
		s.consumer.takes = append(s.consumer.takes, s)
	}
}

// accept gives the slot what was registered.
func (p *plan) accept(s *slot, o offer) {
	s.offer = o
	p.stateOf(o.reg).used = p.stateOf(o.reg).used || !s.quiet
	switch {
	case o.kind == valueReg:
		s.how = byValue
		p.spyOn(s)
	case o.kind == membersReg:
		p.planMembers(s, o.reg)
	case o.kind == foreignReg && o.out.typ == s.typ:
		s.how = byOwnType
	case o.kind == foreignReg:
		p.planMock(s, s.typ)
	case o.kind == mockedReg:
		p.planMock(s, o.out.typ)
	default:
		p.planConstructor(s, nil)
	}
}

// planConstructor plans a call of the slot's offer, unless one was planned before and serves every slot.
func (p *plan) planConstructor(s *slot, f *factory) {
	r := s.offer.reg
	if p.stateOf(r).planning {
		p.cyclic(s, r)
		return
	}
	n := p.stateOf(r).node
	if n == nil || f != nil {
		n = &node{reg: r, first: s, factory: f, fresh: f != nil || r.kind == transientReg, params: make([]slot, len(r.sig.params))}
		n.takes = make([]*slot, 0, len(n.params))
		p.stateOf(r).planning = true
		for i, t := range r.sig.params {
			param := &n.params[i]
			*param = slot{typ: t, parent: s, consumer: n, index: i, role: paramRole, twin: r.sig.twins[i]}
			if p.planSlot(param); n.problem == nil {
				n.problem = param.problem
			}
		}
		p.stateOf(r).planning = false
		if !n.fresh {
			p.stateOf(r).node = n
		}
	}
	s.how, s.node, s.problem = byConstructor, n, n.problem
	if !s.byTest() {
		n.users = append(n.users, s)
	}
	if method.Mockable(s.typ) && n.decorates(s.typ) {
		p.touchInnermost(s)
	} else {
		p.spyOn(s)
	}
}

func (p *plan) planUnregistered(s *slot) {
	t := s.typ
	switch {
	case p.graph.host.IsBuiltIn(t):
		s.how = byBuiltIn
		p.spyOn(s)
	case method.Mockable(t):
		p.planMock(s, t)
	case t.Kind() == reflect.Pointer && (generated.Making(t) != nil || p.graph.hasForeign(t)):
		s.how = byOwnType
	case s.role == resultRole:
	case isCollection(t) && (p.hasGroup(s) || t.Kind() == reflect.Map && isDependency(t.Elem())):
		p.planMembers(s, nil)
	case s.value != nil:
		p.planFilling(s)
	case t.Kind() == reflect.Pointer && s.role == fieldRole && (s.tags == nil || s.tags.optional):
	case layoutOf(t) != nil && !s.insideItsOwnType():
		p.planStruct(s)
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.UnsafePointer && s.role != fieldRole:
		p.missing(s)
	}
}

func isDependency(t reflect.Type) bool { return method.Mockable(t) || t.Kind() == reflect.Pointer }

func (s *slot) insideItsOwnType() bool {
	for at := s; at.role > paramRole; at = at.parent {
		if at.parent.typ == s.typ {
			return true
		}
	}
	return false
}

// part returns a field or member of s, yet to be planned.
func (s *slot) part(t reflect.Type, r role, name string) slot {
	return slot{typ: t, parent: s, consumer: s.consumer, role: r, name: name, quiet: s.quiet}
}

func (s *slot) fieldPart(f field) slot {
	part := s.part(f.typ, fieldRole, f.name)
	part.index, part.tags, part.twin = f.index, f.tags, f.twin
	return part
}

func (p *plan) planStruct(s *slot) {
	s.how = byStruct
	for _, f := range layoutOf(s.typ).fields {
		if f.settable {
			s.parts = append(s.parts, s.fieldPart(f))
		}
	}
	p.planParts(s)
}

// planMembers plans a collection: what was offered to its dig group, then the members that r names.
func (p *plan) planMembers(s *slot, r *reg) {
	s.how = byMembers
	for _, o := range p.group(s) {
		member := s.part(s.typ.Elem(), memberRole, "")
		if member.offer = o; o.out.flatten {
			member.typ = reflect.SliceOf(member.typ)
		}
		s.parts = append(s.parts, member)
	}
	if r != nil {
		for _, name := range r.names {
			s.parts = append(s.parts, s.part(s.typ.Elem(), memberRole, name))
		}
		p.stateOf(r).planning = true
		defer func() { p.stateOf(r).planning = false }()
	}
	p.planParts(s)
}

func (p *plan) planParts(s *slot) {
	for i := range s.parts {
		switch part := &s.parts[i]; {
		case part.how == byKept:
			p.kept = append(p.kept, part)
		case part.how == byFilling:
			p.planFilling(part)
		case part.offer.reg != nil:
			p.accept(part, part.offer)
			p.note(part)
		default:
			p.planSlot(part)
		}
		if s.problem == nil {
			s.problem = s.parts[i].problem
		}
	}
}

// Package plan decides, from a registry and from types alone, what each slot gets. A slot is a place that needs
// a value: a parameter, a field, a member of a collection, or a request of the test's.
//
// Planning builds nothing and calls none of the user's code, so a plan can also be made only to see what would
// happen. What is wrong comes out as a [Problem], for package explain to word. The rules are in rules.go.
package plan

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/container/typemap"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Types is what the planner must be told about types, because reflection does not show it.
type Types interface {
	// IsBuiltIn reports whether the container has a value of t without being given one.
	IsBuiltIn(t reflect.Type) bool
	// Wraps returns the type of the value that the container makes a t around, as a *sql.DB is around a fakes.SQL, or nil.
	Wraps(t reflect.Type) reflect.Type
	// NeedsProviding reports whether a stand-in of t would only hide a mistake.
	NeedsProviding(t reflect.Type) bool
	// IsOwn reports whether a package is in the test's own module or workspace.
	IsOwn(pkg string) bool
	// IsMockType reports whether t is a mock's own type, such as *MockRepo.
	IsMockType(t reflect.Type) bool
	// Likeness is above zero if a mock's own type was made for the interface, and higher the surer that is.
	Likeness(mock, iface reflect.Type) int
	// HasMockFor reports whether the test has made a mock of its own for the interface.
	HasMockFor(iface reflect.Type) bool
	// Supplies reports whether m's default answer asks the container for a result of type t.
	Supplies(m *method.Method, t reflect.Type) bool
}

// A Plan is what was chosen for each slot so far. Set Registry and Types before use. It is for one goroutine at
// a time, but what it has chosen for a slot never changes.
type Plan struct {
	*registry.Registry
	Types Types
	// Production switches off mocks, built-ins and zero values.
	Production bool
	// Built is set once the subject exists, after which no more of its slots can come.
	Built bool

	Roots    []*Slot
	Mocks    []*Mock
	Requests []*Request
	Problems []*Problem // those of slots

	entries  []entryState // by the entry's Seq
	types    typemap.Map[typeState]
	nodes    int
	kept     []*Slot // by Fill; they make nothing reachable
	keyed    map[mockKey]*Mock
	products map[productKey]*Slot
	early    bool // the test has asked for a mock that no slot had

	grown        bool    // since the last call of Changes
	changed      []*Mock // likewise
	forecast     *Plan   // nil when it is out of date
	forecastSize int     // of the registry that it was made from

	// Types and mocks are allocated in batches, of the number of slots that are waiting to be planned.
	waiting    int
	spareMocks []Mock
}

type entryState struct {
	node     *Node // for a constructor that is called once
	planning bool
	used     bool
}

// A typeState is what is known of one type. It moves when another type is added.
type typeState struct {
	latest *Slot    // which links to the earlier ones
	shared [1]*Mock // by the slots that nothing sets apart
	extra  *typeExtra
}

// A typeExtra is what few types need. It stays where it is.
type typeExtra struct {
	mocks []*Mock // all that stand for the type; nil while there is at most the shared one
	// asked and result are the slots that serve every Get, and every default answer.
	asked, result *Slot
	standIn       standIn
}

func (s *typeState) more() *typeExtra {
	if s.extra == nil {
		s.extra = new(typeExtra)
	}
	return s.extra
}

// mocks returns all that stand for the type, oldest first.
func (s *typeState) mocks() []*Mock {
	switch {
	case s.extra != nil && s.extra.mocks != nil:
		return s.extra.mocks
	case s.shared[0] != nil:
		return s.shared[:]
	}
	return nil
}

func (s *typeState) add(m *Mock) { s.more().mocks = append(s.mocks(), m) }

// A standIn is the entry that makes the stand-ins of one type.
type standIn struct {
	*registry.Entry
	entryState
}

func (p *Plan) stateOf(e *registry.Entry) *entryState {
	if e.Kind == registry.StandIn {
		return &p.typeOf(e.Outs[0].Type).extra.standIn.entryState
	}
	if e.Seq >= len(p.entries) {
		p.entries = append(p.entries, make([]entryState, len(p.Entries)-len(p.entries))...)
	}
	return &p.entries[e.Seq]
}

func (p *Plan) typeOf(t reflect.Type) *typeState {
	if p.types.Entries == nil {
		p.types.Entries = make([]typemap.Entry[typeState], 0, p.waiting+1) // and the slot that they are planned for
	}
	return p.types.At(t)
}

func (p *Plan) addRoot(s *Slot) *Slot {
	p.Roots, p.grown, p.forecast = append(p.Roots, s), true, nil
	return s
}

// note records a slot that has been planned.
func (p *Plan) note(s *Slot) {
	if s.Source == Zero && s.Role == Result {
		return // the container had no part in it
	}
	state := p.typeOf(s.Type)
	s.earlier, state.latest = state.latest, s
	if s.Consumer != nil && method.Mockable(s.Type) {
		s.Consumer.takes = append(s.Consumer.takes, s)
	}
}

// Changes reports whether the plan has grown since the last call, and which mocks are new or have new slots.
// The list is good until the plan grows again.
func (p *Plan) Changes() (mocks []*Mock, grown bool) {
	mocks, grown = p.changed, p.grown
	for _, m := range mocks {
		m.changed = false
	}
	p.changed, p.grown = mocks[:0], false
	return mocks, grown
}

// TypesChanged is for when [Types] has come to answer otherwise.
func (p *Plan) TypesChanged() { p.grown, p.forecast = true, nil }

// SlotTypes returns the type of every slot, once, oldest first.
func (p *Plan) SlotTypes() []reflect.Type {
	types := make([]reflect.Type, len(p.types.Entries))
	for i := range types {
		types[i] = p.types.Entries[i].Key
	}
	return types
}

// SlotsOf returns the slots of a type, oldest first.
func (p *Plan) SlotsOf(t reflect.Type) (slots []*Slot) {
	for s := p.types.Get(t).latest; s != nil; s = s.earlier {
		slots = append(slots, s)
	}
	slices.Reverse(slots)
	return slots
}

// Slots returns every slot once, each followed by those that were planned for its sake. It leaves out the quiet ones.
func (p *Plan) Slots() (slots []*Slot) {
	var walk func(*Slot)
	walk = func(s *Slot) {
		if !s.Quiet {
			slots = append(slots, s)
		}
		below := s.Parts
		if s.Node != nil && s.Node.first == s {
			below = s.Node.Params
		}
		for i := range below {
			walk(&below[i])
		}
	}
	for _, root := range p.Roots {
		walk(root)
	}
	return slots
}

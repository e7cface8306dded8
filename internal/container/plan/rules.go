package plan

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// planSlot chooses for s by the first rule that fits. The numbers are those of docs/container.md.
func (p *Plan) planSlot(s *Slot) {
	if p.planInFactory(s) {
		return
	}
	switch c, t := p.choose(s), s.Type; {
	case c.rivals != nil:
		p.raise(s, Ambiguous, c.rivals...)
	case p.closesCycle(s, c): // it stays nil
	case c.Entry != nil: // 1 to 3
		p.accept(s, c.Offer)
	case p.Production:
		p.planForProduction(s, c.passedOver)
	case p.Types.IsBuiltIn(t): // 4
		s.Source = BuiltIn
		p.spyOn(s)
	case method.Mockable(t): // 5
		p.planMock(s, t)
	case t.Kind() == reflect.Pointer && p.Types.IsMockType(t):
		s.Source = MockType
	case s.Role == Result: // the default answer has its own rules for the rest
	case p.group(s) != nil || isMapOfDependencies(t): // 6
		p.planMembers(s, nil)
	default:
		p.planData(s)
	}
	p.note(s)
}

func isMapOfDependencies(t reflect.Type) bool {
	return t.Kind() == reflect.Map && IsCollection(t) && (method.Mockable(t.Elem()) || t.Elem().Kind() == reflect.Pointer)
}

func (p *Plan) planData(s *Slot) {
	switch kind := s.Type.Kind(); {
	case s.Target != nil: // 7, under Fill
		p.planInPlace(s)
	case kind == reflect.Pointer && s.Role == Field && (s.Tags == nil || s.Tags.Optional) && !s.InStandIn(): // 7: it stays nil
	case kind == reflect.Pointer && p.Types.Wraps(s.Type) != nil: // 9
		p.planWrapper(s, p.Types.Wraps(s.Type))
	case s.InStandIn():
		p.planStandInData(s)
	case registry.LayoutOf(s.Type) != nil && !s.insideItsOwnType(): // 7
		p.planStruct(s)
	case kind != reflect.Pointer && (kind != reflect.UnsafePointer || s.Role == Field): // 8
	case kind == reflect.Pointer && p.mayStandIn(s): // 10
		p.planStandIn(s)
	default: // 11
		p.raise(s, Missing)
	}
}

// A choice is what the registrations say of a slot: one offer, several that it cannot choose between, or nothing.
type choice struct {
	registry.Offer
	rivals []registry.Offer
	// passedOver implements the slot's interface, but needs the slot's own constructor.
	passedOver registry.Offer
}

func (c choice) made() bool { return c.Entry != nil || c.rivals != nil }

// choose applies the rules that go by what was registered: to the test's own options, and then to its defaults.
func (p *Plan) choose(s *Slot) choice {
	if len(p.Entries) == 1 && p.Subject != nil && p.Offers(s.Type) == nil {
		return choice{} // as for most slots of most tests
	}
	exact := p.Best(s.Type, "", p.limitFor(s))
	named := p.named(s, exact)
	// In production a dig name, or a group, is filled only by its own kind.
	byType := s.Tags == nil || s.Tags.Plain() || !p.Production && p.group(s) == nil
	var passedOver registry.Offer
	for _, isDefault := range [...]bool{false, true} {
		c := p.fromAt(s, isDefault)
		switch {
		case c.made(): // 1
		case named.Entry != nil && named.Default == isDefault: // 2
			c.Offer = named
		case exact.Entry != nil && exact.Default == isDefault && byType: // 2
			c.Offer = exact
		case hasMethods(s.Type) && byType: // 3
			c = p.implementer(s, isDefault)
		case IsCollection(s.Type): // 6
			for _, e := range p.MembersOf(s.Type.Elem()) {
				if e.Default == isDefault && !p.stateOf(e).planning {
					c.Offer = e.Offer(0)
				}
			}
		}
		if c.made() {
			return c
		}
		if c.passedOver.Entry != nil {
			passedOver = c.passedOver
		}
	}
	return choice{passedOver: passedOver}
}

// fromAt returns the latest registration for the slot itself. One for all of a constructor's slots is
// taken as it would be anywhere: for its exact type, or as the one implementation.
func (p *Plan) fromAt(s *Slot, isDefault bool) (c choice) {
	var implementers []registry.Offer
	for _, e := range p.Scoped {
		if e.Default != isDefault || !p.mayFill(e, s) {
			continue
		}
		fit := s.fit(e.Scope)
		for i := range e.Outs {
			switch o := e.Offer(i); {
			case !suits(o, s.Type, fit):
			case e.Kind == registry.Members || o.Out.Type == s.Type || fit == itself && c.Entry != e:
				c.Offer = o
			case fit == among:
				implementers = slices.DeleteFunc(implementers, func(other registry.Offer) bool { return other.Out.Type == o.Out.Type })
				implementers = append(implementers, o)
			}
		}
	}
	if c.made() {
		return c
	}
	return p.oneOf(implementers, s.Type)
}

// mayFill keeps a registration in At from filling the slots that it needs itself, and a decorator from
// getting what was registered after it.
func (p *Plan) mayFill(e *registry.Entry, s *Slot) bool {
	if outer := s.outer(); outer != nil && s.Consumer.Entry.Scope != nil && outer.In(e.Scope) && p.Rank(e) > p.Rank(s.Consumer.Entry) {
		return false
	}
	return !p.stateOf(e).planning
}

// suits reports whether an offer can fill a slot of type t that its scope fits in this way.
func suits(o registry.Offer, t reflect.Type, f fit) bool {
	switch {
	case f == noFit || o.Out.Group != "":
		return false
	case o.Kind == registry.Members:
		return IsCollection(t) && t.Elem() == o.Out.Type
	}
	return Serves(o.Out.Type, t) || f == itself && !o.Mocks() && o.Out.Type.AssignableTo(t)
}

// limitFor returns the rank that a registration must be below to fill s. A decorator gets only what was
// registered before it.
func (p *Plan) limitFor(s *Slot) int {
	limit := registry.NoLimit
	if s.Role == Result && method.Mockable(s.Type) {
		// A dependency that answered with the value it was given to would have that call itself.
		for _, o := range p.Offers(s.Type) {
			if o.Entry == p.Subject && s.ofMethod || o.DrawsOn(s.Type) {
				limit = min(limit, p.Rank(o.Entry))
			}
		}
	}
	for at := s; at != nil && at.Consumer != nil; at = at.outer() {
		if e := at.Consumer.Entry; e.Scope == nil {
			limit = min(limit, p.limitIn(e, s.Type, ""))
		}
	}
	return limit
}

// limitIn returns the limit for what a constructor takes: its own rank, if it also gives that.
func (p *Plan) limitIn(e *registry.Entry, t reflect.Type, name string) int {
	if e.Gives(t, name) {
		return p.Rank(e)
	}
	return registry.NoLimit
}

// named returns the offer under the slot's dig name, unless the offer for its type is a later Mocked.
func (p *Plan) named(s *Slot, byType registry.Offer) registry.Offer {
	name, limit := s.DigName(), registry.NoLimit
	if s.asked != nil {
		name = s.asked.Name
	}
	if name == "" {
		return registry.Offer{}
	}
	if s.Consumer != nil {
		limit = p.limitIn(s.Consumer.Entry, s.Type, name)
	}
	o := p.Best(s.Type, name, limit)
	if o.Entry != nil && byType.Entry != nil && byType.Kind == registry.Mocked && p.Rank(byType.Entry) > p.Rank(o.Entry) {
		return registry.Offer{}
	}
	return o
}

// implementer returns the registered concrete type, or wider mock, that implements the slot's interface.
func (p *Plan) implementer(s *Slot, isDefault bool) choice {
	var found []registry.Offer
	var passedOver registry.Offer
	for _, t := range p.MayImplement(s.Type) {
		if t == s.Type || !t.Implements(s.Type) {
			continue
		}
		switch o := p.Best(t, "", registry.NoLimit); {
		case o.Entry == nil || o.Entry == p.Subject || o.Default != isDefault:
		case t.Kind() == reflect.Interface && (o.Kind != registry.Mocked || t.NumMethod() == s.Type.NumMethod()):
		case o.Kind == registry.Mockgen && p.Types.Likeness(t, s.Type) == 0:
		case s.Role == Result && o.DrawsOn(s.Type):
		case p.needsPlanned(o.Entry, map[*registry.Entry]bool{}):
			passedOver = o
		default:
			found = append(found, o)
		}
	}
	c := p.oneOf(found, s.Type)
	c.passedOver = passedOver
	return c
}

func (p *Plan) oneOf(offers []registry.Offer, iface reflect.Type) choice {
	// Each of mockgen's mocks says the same, that the slot gets a mock, so only the likeliest is a rival.
	var best registry.Offer
	for _, o := range offers {
		if o.Kind == registry.Mockgen && (best.Entry == nil || p.Types.Likeness(o.Out.Type, iface) > p.Types.Likeness(best.Out.Type, iface)) {
			best = o
		}
	}
	offers = slices.DeleteFunc(offers, func(o registry.Offer) bool { return o.Kind == registry.Mockgen && o != best })
	if len(offers) == 1 {
		return choice{Offer: offers[0]}
	}
	slices.SortFunc(offers, func(a, b registry.Offer) int { return strings.Compare(a.Out.Type.String(), b.Out.Type.String()) })
	return choice{rivals: offers}
}

// needsPlanned reports whether e is a constructor that is being planned, or needs by exact type one that is, or
// such a stand-in.
func (p *Plan) needsPlanned(e *registry.Entry, seen map[*registry.Entry]bool) bool {
	if e == nil || !e.Constructs() {
		return false
	}
	if state := p.stateOf(e); state.planning || state.node != nil || seen[e] {
		return state.planning
	}
	seen[e] = true
	return slices.ContainsFunc(e.Sig.Needs, func(t reflect.Type) bool {
		needed := p.Best(t, "", p.limitIn(e, t, "")).Entry
		return p.needsPlanned(needed, seen) || needed == nil && registry.LayoutOf(t) == nil && p.planningStandIn(t)
	})
}

// group returns what was offered to the slot's dig group. Defaults count only if nothing else was.
func (p *Plan) group(s *Slot) (offers []registry.Offer) {
	if s.Tags == nil || s.Tags.Group == "" || s.Type.Kind() != reflect.Slice {
		return nil
	}
	for _, isDefault := range [...]bool{false, true} {
		for _, o := range p.Offers(s.Type.Elem()) {
			if o.Out.Group == s.Tags.Group && o.Default == isDefault {
				offers = append(offers, o)
			}
		}
		if offers != nil {
			break
		}
	}
	return offers
}

package graph

import (
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// A choice is what the registrations say of a slot: one offer, several that it cannot choose between,
// or nothing.
type choice struct {
	offer
	rivals []offer
	// passedOver implements the slot's interface, but needs the slot's own constructor.
	passedOver *reg
}

func (c choice) made() bool { return c.reg != nil || c.rivals != nil }

// choose applies the rules that go by what was registered: without the defaults first.
func (p *plan) choose(s *slot) (c choice) {
	if len(p.regs) == 0 || len(p.regs) == 1 && p.subject != nil && p.offers.find(s.typ) < 0 {
		return c
	}
	limit := p.limitFor(s)
	exact := p.exact(s.typ, "", limit)
	named := p.named(s, exact)
	// In production a dig name, or a group, is filled only by its own kind.
	byType := s.tags == nil || s.tags.plain() || !p.verifying && !p.hasGroup(s)
	var passedOver *reg
	for _, isDefault := range [...]bool{false, true} {
		inTier := func(o offer) bool { return o.reg != nil && o.isDefault == isDefault }
		switch c = p.fromAt(s, isDefault); {
		case c.made():
			return c
		case inTier(named):
			return choice{offer: named}
		case inTier(exact) && byType:
			return choice{offer: exact}
		case s.typ.Kind() == reflect.Interface && s.typ.NumMethod() > 0 && byType:
			c = p.implementer(s, isDefault)
		case isCollection(s.typ):
			for _, r := range p.members.get(s.typ.Elem()) {
				if r.isDefault == isDefault && !p.stateOf(r).planning {
					c.offer = offer{r, &r.outs[0]}
				}
			}
		}
		if c.made() {
			return c
		}
		if c.passedOver != nil {
			passedOver = c.passedOver
		}
	}
	return choice{passedOver: passedOver}
}

// limitFor returns the rank that a registration must be below to fill s. A decorator gets only what was
// registered before it.
func (p *plan) limitFor(s *slot) int {
	limit := math.MaxInt
	if s.role == resultRole && method.Mockable(s.typ) {
		// A dependency that answered with the value it was given to would have that call itself.
		for _, o := range p.offers.get(s.typ) {
			if o.reg == p.subject && s.ofMethod || o.drawsOn(s.typ) {
				limit = min(limit, p.rank(o.reg))
			}
		}
		return limit
	}
	for at := s; at != nil && at.consumer != nil; at = at.decorated() {
		if r := at.consumer.reg; r.scope == nil && r.offersType(s.typ) {
			limit = min(limit, p.rank(r))
		}
	}
	return limit
}

// named returns the offer under the slot's dig name, unless the offer for its type is a later Mocked.
func (p *plan) named(s *slot, byType offer) offer {
	name, limit := s.digName(), math.MaxInt
	if name == "" && s.asked != nil {
		name = s.asked.name
	}
	if name == "" {
		return offer{}
	}
	// A constructor that offers that name itself is a decorator.
	if n := s.consumer; n != nil && slices.ContainsFunc(n.reg.outs, func(out output) bool { return out.typ == s.typ && out.name == name }) {
		limit = p.rank(n.reg)
	}
	o := p.exact(s.typ, name, limit)
	if o.reg != nil && byType.reg != nil && byType.kind == mockedReg && p.rank(byType.reg) > p.rank(o.reg) {
		return offer{}
	}
	return o
}

func isCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
}

// fromAt returns the latest registration for the slot itself. One for all of a constructor's slots is
// taken as it would be anywhere: for its exact type, or as the one implementation.
func (p *plan) fromAt(s *slot, isDefault bool) (c choice) {
	var implementers []offer
	for _, r := range p.scoped {
		if r.isDefault != isDefault || !p.mayFill(r, s) {
			continue
		}
		fit := r.scope.fit(s)
		for i := range r.outs {
			switch o := (offer{r, &r.outs[i]}); {
			case fit == noFit || !o.suits(s.typ, fit):
			case r.kind == membersReg || o.out.typ == s.typ:
				c.offer = o
			case fit == itself:
				if c.reg != r {
					c.offer = o
				}
			default:
				implementers = slices.DeleteFunc(implementers, func(other offer) bool { return other.out.typ == o.out.typ })
				implementers = append(implementers, o)
			}
		}
	}
	if c.made() {
		return c
	}
	return oneOf(implementers, s.typ)
}

// mayFill keeps a registration in At from filling the slots that it needs itself, and a decorator from
// getting what was registered after it.
func (p *plan) mayFill(r *reg, s *slot) bool {
	if p.stateOf(r).planning {
		return false
	}
	if outer := s.decorated(); outer != nil && s.consumer.reg.scope != nil && r.scope.has(outer) {
		return p.rank(r) < p.rank(s.consumer.reg)
	}
	return true
}

// suits reports whether an offer in At can fill a slot of type t that the name fits in this way.
func (o offer) suits(t reflect.Type, f fit) bool {
	offered := o.out.typ
	switch {
	case o.kind == membersReg:
		return isCollection(t) && t.Elem() == offered
	case offered == t:
		return o.out.group == ""
	case o.mocks():
		return t.Kind() == reflect.Interface && t.NumMethod() > 0 && offered.Implements(t)
	}
	return o.out.group == "" && offered.AssignableTo(t) && (f == itself || t.Kind() == reflect.Interface && t.NumMethod() > 0)
}

// implementer returns the registered concrete type, or wider mock, that implements the slot's interface.
func (p *plan) implementer(s *slot, isDefault bool) choice {
	var found []offer
	var passedOver *reg
	for _, t := range p.mayImplement(s.typ) {
		if t == s.typ || !t.Implements(s.typ) {
			continue
		}
		switch o := p.exact(t, "", math.MaxInt); {
		case o.reg == nil || o.reg == p.subject || o.isDefault != isDefault:
		case t.Kind() == reflect.Interface && (o.kind != mockedReg || t.NumMethod() == s.typ.NumMethod()):
		case o.kind == foreignReg && likeness(t, s.typ) == implementsOnly:
		case s.role == resultRole && o.drawsOn(s.typ):
		case o.constructs() && p.needsPlanned(o.reg, map[*reg]bool{}):
			passedOver = o.reg
		default:
			found = append(found, o)
		}
	}
	c := oneOf(found, s.typ)
	c.passedOver = passedOver
	return c
}

func oneOf(offers []offer, iface reflect.Type) choice {
	// Each of mockgen's mocks says the same, that the slot gets a mock. Which stands behind it is
	// settled later.
	if best := bestForeign(offers, iface); best != nil {
		offers = slices.DeleteFunc(offers, func(o offer) bool { return o.kind == foreignReg && o.reg != best })
	}
	switch len(offers) {
	case 0:
		return choice{}
	case 1:
		return choice{offer: offers[0]}
	}
	slices.SortFunc(offers, func(a, b offer) int { return strings.Compare(a.out.typ.String(), b.out.typ.String()) })
	return choice{rivals: offers}
}

func bestForeign(offers []offer, iface reflect.Type) (best *reg) {
	for _, o := range offers {
		if o.kind == foreignReg && (best == nil || likeness(o.out.typ, iface) > likeness(best.outs[0].typ, iface)) {
			best = o.reg
		}
	}
	return best
}

// needsPlanned reports whether r is being planned, or needs by exact type a constructor that is.
func (p *plan) needsPlanned(r *reg, seen map[*reg]bool) bool {
	if state := p.stateOf(r); state.planning || state.node != nil || seen[r] {
		return state.planning
	}
	seen[r] = true
	for _, t := range r.sig.needs {
		limit := math.MaxInt
		if r.offersType(t) {
			limit = p.rank(r)
		}
		if o := p.exact(t, "", limit); o.reg != nil && o.constructs() && p.needsPlanned(o.reg, seen) {
			return true
		}
	}
	return false
}

// group returns what was offered to the slot's dig group. Defaults count only if nothing else was.
func (p *plan) group(s *slot) (offers []offer) {
	if s.tags == nil || s.tags.group == "" || s.typ.Kind() != reflect.Slice {
		return nil
	}
	for _, isDefault := range [...]bool{false, true} {
		for _, o := range p.offers.get(s.typ.Elem()) {
			if o.out.group == s.tags.group && o.isDefault == isDefault {
				offers = append(offers, o)
			}
		}
		if offers != nil {
			break
		}
	}
	return offers
}

func (p *plan) hasGroup(s *slot) bool { return p.group(s) != nil }

package plan

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// PlanEverything plans each constructor that is in force, and then the set-ups.
func (p *Plan) PlanEverything(setups []*registry.Entry) {
	// The latest first, since those tend to be the top of the graph, and paths then start there.
	for _, e := range slices.Backward(p.Entries) {
		if e.Constructs() && e.Scope == nil && p.stateOf(e).node == nil && !p.stateOf(e).used && p.inForce(e) {
			p.planRoot(e.Offer(0))
		}
	}
	for _, e := range setups {
		p.Add(e)
		p.planRoot(registry.Offer{Entry: e, Out: &registry.Output{Type: reflect.TypeFor[error]()}})
	}
}

// planRoot plans a constructor for its own sake.
func (p *Plan) planRoot(o registry.Offer) {
	p.planConstructor(p.addRoot(&Slot{Type: o.Out.Type, Role: Asked, Offer: o}), nil)
}

// planForProduction takes the place of the rules from 4 on, where only what dig would fill is filled.
func (p *Plan) planForProduction(s *Slot, passedOver registry.Offer) {
	variadic := s.Role == Param && s.Index == len(s.Consumer.Params)-1 && s.Consumer.Entry.Value.Type().IsVariadic()
	switch {
	// A constructor whose result only happens to fit its own parameter, as gzip.NewWriter's does, lacks a value.
	case passedOver.Entry != nil && (s.Consumer == nil || passedOver.Entry != s.Consumer.Entry):
		p.raise(s, Cycle, passedOver)
	case p.group(s) != nil:
		p.planMembers(s, nil)
	case variadic, s.Tags != nil && (s.Tags.Optional || s.Tags.Group != ""):
	case p.holdsDependencies(s):
		p.planStruct(s)
	default:
		p.raise(s, Missing)
	}
}

// holdsDependencies tells a struct of parameters from one that is a value, and needs providing as a whole.
func (p *Plan) holdsDependencies(s *Slot) bool {
	l := registry.LayoutOf(s.Type)
	if l == nil || s.insideItsOwnType() || s.Type.Kind() == reflect.Pointer && s.Role == Field {
		return false
	}
	return l.IsIn || !site.IsStandard(Indirect(s.Type).PkgPath()) && slices.ContainsFunc(l.Fields, func(f registry.Field) bool {
		part := s.field(f)
		return f.Settable && (f.Type.Kind() == reflect.Interface && method.Mockable(f.Type) ||
			f.Type.Kind() == reflect.Pointer && p.choose(&part).made() || f.Embedded && p.holdsDependencies(&part))
	})
}

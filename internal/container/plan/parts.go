package plan

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

// accept gives the slot what was registered.
func (p *Plan) accept(s *Slot, o registry.Offer) {
	s.Offer = o
	p.stateOf(o.Entry).used = p.stateOf(o.Entry).used || !s.Quiet
	switch {
	case o.Kind == registry.Value:
		s.Source = Value
		p.spyOn(s)
	case o.Kind == registry.Members:
		p.planMembers(s, o.Entry)
	case o.Kind == registry.Mockgen && o.Out.Type == s.Type:
		s.Source = MockType
	case o.Kind == registry.Mockgen:
		p.planMock(s, s.Type)
	case o.Kind == registry.Mocked:
		p.planMock(s, o.Out.Type)
	default:
		p.planConstructor(s, nil)
	}
}

// planConstructor gives the slot a result of its offer.
func (p *Plan) planConstructor(s *Slot, f *Factory) {
	if !p.planNode(s, s.Offer.Entry, f) {
		return
	}
	if s.Source = Constructor; s.inner() != nil {
		p.touchBehind(s)
	} else {
		p.spyOn(s)
	}
}

// planNode plans a call of e for s, unless one was planned before and serves every slot. It is false for a cycle.
func (p *Plan) planNode(s *Slot, e *registry.Entry, f *Factory) bool {
	if p.stateOf(e).planning {
		p.raise(s, Cycle, registry.Offer{Entry: e})
		return false
	}
	n := p.stateOf(e).node
	if n == nil || f != nil {
		n = &Node{ID: p.nodes, Entry: e, first: s, Factory: f, Fresh: f != nil || e.Kind == registry.Transient}
		p.nodes++
		if e.Struct {
			n.Params = p.standInFields(e.Outs[0].Type, s, n)
		} else {
			n.Params = make([]Slot, len(e.Sig.Params))
			for i, t := range e.Sig.Params {
				param := &n.Params[i] // set in place, since a copy is slow while the collector runs
				param.Type, param.Parent, param.Consumer, param.Index, param.Role, param.twin = t, s, n, i, Param, e.Sig.Twins[i]
			}
		}
		n.takes = make([]*Slot, 0, len(n.Params))
		p.stateOf(e).planning = true
		n.problem = p.planAll(n.Params)
		p.stateOf(e).planning = false
		if !n.Fresh {
			p.stateOf(e).node = n
		}
	}
	s.Node, s.Problem = n, n.problem
	if !s.ByTest() {
		n.Users = append(n.Users, s)
	}
	return true
}

// planAll plans those of the slots that have no source yet, and returns their first problem.
func (p *Plan) planAll(slots []Slot) (first *Problem) {
	for i := range slots {
		p.waiting = len(slots) - i
		switch s := &slots[i]; {
		case s.Source == Kept:
			p.kept = append(p.kept, s)
		case s.Source == InPlace:
			p.planInPlace(s)
		case s.Offer.Entry != nil:
			p.accept(s, s.Offer)
			p.note(s)
		default:
			p.planSlot(s)
		}
		if first == nil {
			first = slots[i].Problem
		}
	}
	return first
}

func (p *Plan) planStruct(s *Slot) {
	for _, f := range registry.LayoutOf(s.Type).Fields {
		if f.Settable {
			s.Parts = append(s.Parts, s.field(f))
		}
	}
	s.Source = NewStruct
	s.Problem = p.planAll(s.Parts)
}

// planMembers plans a collection: what was offered to its dig group, then the members that e names.
func (p *Plan) planMembers(s *Slot, e *registry.Entry) {
	for _, o := range p.group(s) {
		member := s.part(s.Type.Elem(), Member, "")
		if member.Offer = o; o.Out.Flatten {
			member.Type = reflect.SliceOf(member.Type)
		}
		s.Parts = append(s.Parts, member)
	}
	if e != nil {
		for _, name := range e.Names {
			s.Parts = append(s.Parts, s.part(s.Type.Elem(), Member, name))
		}
		p.stateOf(e).planning = true
		defer func() { p.stateOf(e).planning = false }()
	}
	s.Source = Collection
	s.Problem = p.planAll(s.Parts)
}

// Fill plans the fields of the struct that target points to, except those that are set.
func (p *Plan) Fill(target reflect.Value, from *registry.Scope) *Slot {
	s := p.addRoot(&Slot{Type: target.Type(), Role: Filled, asked: from, Target: &target})
	p.planInPlace(s)
	return s
}

// planInPlace plans the fields of s.Target: a struct, or a pointer to one that may be nil.
func (p *Plan) planInPlace(s *Slot) {
	v := reflect.Indirect(*s.Target)
	if !v.IsValid() {
		v = reflect.New(s.Type.Elem()).Elem()
	}
	// Unexported fields are filled in the target and what it embeds, and in its own package's structs.
	home := s.Root().Type.Elem().PkgPath()
	all := v.Type().PkgPath() == home || v.Type().Name() == "" || Indirect(s.Parent.Type).Field(s.Index).Anonymous
	for _, f := range registry.LayoutOf(v.Type()).Fields {
		if !f.Settable && !all {
			continue
		}
		part, value := s.field(f), FieldOf(v, f.Index)
		if isFilledInPlace(f, value, home) && !part.insideItsOwnType() {
			part.Target = &value
		}
		switch {
		case value.IsZero():
			if part.Target == nil && f.Type.Kind() == reflect.Struct && !p.choose(&part).made() {
				continue // a mutex, say
			}
		case part.Target != nil:
			part.Source = InPlace
		default:
			part.Source, part.keptReal = Kept, f.Type.Kind() == reflect.Interface && !mockid.Is(value.Elem().Type())
		}
		s.Parts = append(s.Parts, part)
	}
	s.Source = InPlace
	s.Problem = p.planAll(s.Parts)
}

// isFilledInPlace reports whether Fill goes into a field: a struct, or an embedded pointer to one.
func isFilledInPlace(f registry.Field, value reflect.Value, home string) bool {
	t := f.Type
	if f.Embedded {
		t = Indirect(t)
	}
	if t.Kind() != reflect.Struct || t.PkgPath() == home {
		return t.Kind() == reflect.Struct
	}
	// Only its constructor knows how to make another package's struct that has unexported fields.
	return !site.IsStandard(t.PkgPath()) && (t == f.Type || !value.IsNil() || registry.LayoutOf(t).AllExported)
}

// FieldOf returns a field of an addressable struct, settable even if it is not exported. The pointer keeps the
// field's own type, so the collector sees what it always did (see NewAt in reflect/value.go).
func FieldOf(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	if f.CanSet() {
		return f
	}
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

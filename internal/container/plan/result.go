package plan

import (
	"maps"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A Factory is a mocked func whose arguments go to a constructor.
type Factory struct {
	params []reflect.Type
	taken  []bool
}

// A productKey names one result of a func type.
type productKey struct {
	fn     reflect.Type
	result int
}

// ResultOf returns the slot that serves every default answer for one result of m.
func (p *Plan) ResultOf(m *method.Method, i int) *Slot {
	if m.Name != "" {
		return p.MethodResult(m.Out[i])
	}
	key := productKey{m.Owner, i}
	if p.products[key] == nil {
		s := &Slot{Type: m.Out[i], Role: Result}
		if !p.planProduct(s, m.In) {
			p.planSlot(s)
		}
		if p.products == nil {
			p.products = map[productKey]*Slot{}
		}
		p.products[key] = p.keepResult(s)
	}
	return p.products[key]
}

// MethodResult returns the slot that serves every method that returns a t.
func (p *Plan) MethodResult(t reflect.Type) *Slot {
	state := p.typeOf(t).more()
	if state.result == nil {
		state.result = &Slot{Type: t, Role: Result, ofMethod: true}
		p.planSlot(state.result)
		p.keepResult(state.result)
	}
	return state.result
}

func (p *Plan) keepResult(s *Slot) *Slot {
	if s.Source != Zero {
		p.addRoot(s)
	}
	return s
}

// forgetEmptyResults lets a new registration serve results that the container had nothing for.
func (p *Plan) forgetEmptyResults() {
	for _, e := range p.types.Entries {
		if state := e.Value.extra; state != nil && state.result != nil && state.result.Source == Zero {
			state.result = nil
		}
	}
	maps.DeleteFunc(p.products, func(_ productKey, s *Slot) bool { return s.Source == Zero })
}

// planProduct plans s to be built at each call of a factory, if its constructor, or one that it decorates,
// takes any of the factory's arguments.
func (p *Plan) planProduct(s *Slot, params []reflect.Type) bool {
	takesOne := func(e *registry.Entry) bool {
		return e.Constructs() && slices.ContainsFunc(e.Sig.Needs, func(t reflect.Type) bool {
			return slices.ContainsFunc(params, func(arg reflect.Type) bool { return Serves(arg, t) })
		})
	}
	behind := func(e *registry.Entry) bool {
		return e != p.Subject && takesOne(e) && slices.ContainsFunc(e.Outs, func(out registry.Output) bool { return Serves(out.Type, s.Type) })
	}
	c := p.choose(s)
	if c.Entry == nil || !c.Constructs() {
		return false
	}
	if decorates := slices.Contains(c.Sig.Needs, s.Type); !takesOne(c.Entry) && (!decorates || !slices.ContainsFunc(p.Entries, behind)) {
		return false
	}
	s.Offer, p.stateOf(c.Entry).used = c.Offer, true
	p.planConstructor(s, &Factory{params: params, taken: make([]bool, len(params))})
	p.note(s)
	return true
}

// planInFactory gives a slot of a factory's constructor the first argument that fits and is still free, or else
// passes the arguments on to what the constructor decorates.
func (p *Plan) planInFactory(s *Slot) bool {
	if s.Consumer == nil || s.Consumer.Factory == nil {
		return false
	}
	f, found := s.Consumer.Factory, -1
	for i, arg := range slices.Backward(f.params) {
		exact := found >= 0 && f.params[found] == s.Type
		if !f.taken[i] && (arg == s.Type || !exact && Serves(arg, s.Type) && !slices.Contains(s.Consumer.Entry.Sig.Needs, arg)) {
			found = i
		}
	}
	if found < 0 {
		return s.outer() != nil && p.planProduct(s, f.params)
	}
	s.Source, s.Argument, f.taken[found] = FactoryArgument, uint8(found), true //nolint:gosec // reflect allows a func 128 parameters
	return true
}
